using System.Numerics;
using System.Text.Json.Nodes;
using VecComp.Coding;
using VecComp.ComputationPoint.Commands;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Files.Results;
using VecComp.Link.Planning;
using VecComp.Link.Schemes;
using VecComp.Simd;
using VecComp.Simulator;
using VecComp.Tests.Support;

namespace VecComp.Tests.ComputationPoint.Dashboard;

public sealed class ObserverTests
{
    private static readonly double[][] Steady = [.. Enumerable.Repeat<double[]>([1, 3, 3, 2], 32)];

    [Theory]
    [InlineData("missing=true")]
    [InlineData("missing=false")]
    public void The_histogram_has_the_number_of_nodes_at_each_level(string missing)
    {
        Snapshot snapshot = new Watched($"nodes=4 levels=4 coding=histogram snr=35 {missing}", Steady).Run()
            .Observer.Look();
        var picture = Assert.IsType<HistogramPicture>(snapshot.Picture);
        Assert.Equal([0, 1, 1, 2], picture.TrueCounts!);
        Assert.All(picture.Counts.Zip([0, 1, 1, 2]), pair => Assert.Equal(pair.Second, pair.First, 0.3));
        Assert.Equal([2.25, 3, 1, 2.5], snapshot.History[^1].Truth!);
        Assert.Equal(new RowCounts(32, 0, 0) { Checked = 32 }, snapshot.Rows);
        Assert.Empty(snapshot.Findings);
    }

    [Fact]
    public void The_page_and_the_report_both_give_the_nodes_carrier_less_the_computation_points()
    {
        Watched run = new Watched("nodes=4 levels=4 mode=mmse", Steady).Run();
        var writer = ResultWriter.Create(ResultFormat.Csv, Stream.Null, [], ["mean"]);
        var results = new ResultPrinter(writer, run.Plan.Link.Code);
        JsonObject report = new RunReport(run.Plan, run.Tap.Run.Runner, results, 0, true, true).ToJson();
        double Hertz(MemoryRadio radio) =>
            (radio.Station.Oscillator.Phase(radio.SampleRateHz) - radio.Station.Oscillator.Phase(0)) / Math.Tau;
        for (int node = 0; node < 4; node++)
        {
            double offsetHz = Hertz(run.Testbed.Nodes[node].Radio) - Hertz(run.Testbed.Radio);
            Assert.True(Math.Abs(offsetHz) > 50);
            Assert.Equal(offsetHz, run.Observer.Look().Nodes[node].CarrierOffsetHz!.Value, 10.0);
            Assert.Equal(offsetHz, (double)report["node_health"]![node]!["carrier_offset_hz"]!, 10.0);
        }
    }

    [Fact]
    public void Digits_lie_at_the_count_and_the_sum_of_the_levels()
    {
        Snapshot snapshot = new Watched("nodes=4 levels=4 functions=sum coding=pam snr=35", Steady).Run()
            .Observer.Look();
        float[][] points = Assert.IsType<LatticePicture>(snapshot.Picture).Points;
        Assert.Equal(32, points.Length);
        Assert.All(points, point => Assert.Equal((4, 9), (Math.Round(point[0]), Math.Round(point[1]))));
    }

    [Fact]
    public void Received_sums_lie_in_a_cell_with_the_functions_value()
    {
        const string Job = "nodes=4 levels=4 functions=min coding=designed slots=1 snr=45 clocks=ideal";
        var picture = Assert.IsType<ConstellationPicture>(new Watched(Job, Steady).Run().Observer.Look().Picture);
        static bool Holds(float[][] cell, float[] point) => cell.Zip([.. cell[1..], cell[0]]).All(edge =>
            (edge.Second[0] - edge.First[0]) * (point[1] - edge.First[1])
            >= (edge.Second[1] - edge.First[1]) * (point[0] - edge.First[0]));
        Assert.Equal(32, picture.Points.Length);
        Assert.All(
            picture.Points, point => Assert.Equal(1, picture.Sites.First(site => Holds(site.Cell, point)).Value));
    }

    [Fact]
    public void The_constellation_builds_up_over_frames_and_then_drops_the_oldest()
    {
        // Levels 0 and 1 make one bin, and 2 and 3 the other. After the first frame, a node moves from 3 to 0.
        const string Job = "nodes=4 levels=4 coding=histogram mode=mmse streams=1 spread=13 frame_symbols=4 snr=35";
        List<Snapshot> seen = new Watched(Job, [.. Steady, .. Enumerable.Repeat<double[]>([1, 0, 3, 2], 32 * 45)])
            .Follow();
        static (int, int)[] Cells(Snapshot snapshot) => [.. snapshot.Picture!.Points
            .Select(point => ((int)Math.Round(point[0]), (int)Math.Round(point[1]))).Distinct()];
        Assert.Equal([(0, 1), (1, 2)], Cells(seen[0]));
        Assert.Equal([(1, 1), (0, 1), (1, 2)], Cells(seen[9]));
        Assert.Equal([(1, 1)], Cells(seen[^1]));
        Assert.Equal(
            seen.Select((_, frame) => Math.Min(frame + 1, DecoderPictureBuilder.KeptFrames)),
            seen.Select(snapshot => snapshot.Picture!.Frames.Length));
    }

    [Theory]
    [InlineData("mean,min,max,median,sum,std", true)]
    [InlineData("quantile(0.9),range,majority,geomean,count=avg", true)]
    [InlineData("variance,product,sumsq,count(>1),any(>1),mean=s1*s2*s3*s4", false)]
    public void Only_functions_that_have_the_readings_unit_are_shown_with_it(string functions, bool hasUnit)
    {
        Plan plan = Jobs.Plan($"nodes=4 levels=4 mode=mmse unit=m/s functions={functions}", 32);
        Assert.Equal(
            functions.Split(',').Select(_ => hasUnit ? "m/s" : null), LinkView.Of(plan, plan.Format, true).Units);
    }

    [Fact]
    public void Auto_leaves_aligned_mode_while_there_are_people_in_the_room()
    {
        double[] levels = [.. Enumerable.Range(2, 12).Select(level => (double)level)];
        var run = new Watched("nodes=12 levels=16", [.. Enumerable.Repeat(levels, 90000)]);
        run.BeforeRound = row => run.Testbed.World.SetPeople(row is >= 6000 and < 20000 ? 7 : 0);
        (int?, string)[] shown =
            [.. run.Follow().Select(snapshot => (snapshot.History[^1].People, snapshot.History[^1].Mode))];
        Assert.Equal(
            [(0, "aligned"), (7, "reciprocal"), (0, "reciprocal"), (0, "aligned")],
            shown.Where((now, frame) => now != (7, "aligned") && now != shown.ElementAtOrDefault(frame - 1)));
    }

    [Fact]
    public void Only_a_change_to_a_more_robust_mode_is_a_problem()
    {
        var run = new Watched("nodes=4 levels=4 mode=reciprocal", Steady);
        Snapshot well = run.Run().Observer.Look();
        IEnumerable<string> ProblemsIn(IScheme scheme) => new Diagnosis()
            .Of(well, new Symptoms(run.Plan, run.Plan.Format with { Scheme = scheme }, TimeSpan.Zero, false, 0))
            .Select(finding => finding.Problem);
        Assert.Empty(ProblemsIn(SchemeList.Aligned));
        Assert.Equal(["Mode reciprocal does not hold."], ProblemsIn(SchemeList.Mmse));
    }

    [Fact]
    public void A_tone_shows_at_its_frequency_and_level()
    {
        Iq16[] tone = [.. Enumerable.Range(0, 1024)
            .Select(sample => Complex.FromPolarCoordinates(0.1 * Iq16.FullScale, Math.Tau * sample * -64 / 256))
            .Select(value => new Iq16((short)Math.Round(value.Real), (short)Math.Round(value.Imaginary)))];
        AntennaView view = Spectra.Of([new AntennaSnapshot(0.1, 0, tone)])[0];
        Assert.Equal(-20, view.LevelDbfs, 0.01);
        Assert.Equal(view.SpectrumDbfs.Length / 4, view.SpectrumDbfs.IndexOf(view.SpectrumDbfs.Max()));
        Assert.Equal(0.01, view.SpectrumDbfs.Sum(dbfs => 2 * Math.Pow(10, dbfs / 10)), 2e-4);
    }

    [Theory]
    [InlineData("path_loss=0,0,20", "node3 is far weaker", 2)]
    [InlineData("patience=0", "node2 is absent", 1)]
    public void The_node_at_fault_is_named(string keys, string words, int node)
    {
        var run = new Watched($"nodes=4 levels=4 mode=mmse snr=35 {keys}", Steady);
        run.Testbed.Switch(1, on: node != 1);
        Finding finding = Assert.Single(run.Run().Observer.Look().Findings, finding => finding.Nodes.Count > 0);
        Assert.StartsWith(words, finding.Problem);
        Assert.Equal([node], finding.Nodes);
    }

    [Fact]
    public void Too_much_receive_gain_is_reported() => Assert.Contains(
        new Watched("nodes=4 levels=4", Steady, loadNodes: 0.1).Run().Observer.Look().Findings,
        finding => finding.Remedy.Contains("Lower --rx-gain"));

    [Fact]
    public void Truth_that_is_not_what_the_nodes_sent_is_reported()
    {
        double[][] other = [.. Steady.Select(row => (double[])[0, .. row[1..]])];
        Snapshot snapshot = new Watched("nodes=4 levels=4", Steady, other).Run().Observer.Look();
        Assert.Equal([false, true, false, true], snapshot.History[^1].Exact!);
        Assert.Contains("--truth", Assert.Single(snapshot.Findings).Remedy);
    }

    [Fact]
    public void The_truth_leaves_out_a_connected_node_that_has_no_readings()
    {
        Snapshot snapshot = new Watched("nodes=4 levels=4 missing=true patience=0", Steady) { Starved = 0 }.Run()
            .Observer.Look();
        Assert.Equal((3, RowStatus.Ok), (snapshot.History[^1].Nodes, snapshot.History[^1].Status));
        Assert.Equal([8.0 / 3, 3, 2, 3], snapshot.History[^1].Truth!);
        Assert.DoesNotContain(snapshot.Findings, finding => finding.Remedy.Contains("--truth"));
    }

    [Fact]
    public void Nodes_that_no_longer_hear_the_beacon_are_not_shown_with_their_last_measurements()
    {
        double[][] readings = [.. Enumerable.Repeat(Steady[0], 400)];
        var run = new Watched("nodes=4 levels=4 mode=mmse frame_symbols=1", readings);
        List<Snapshot> seen = [];
        run.BeforeRound = row =>
        {
            seen.Add(run.Observer.Look());
            run.Testbed.World.NoiseRiseDb = row > 0 ? 50 : 0;
        };
        run.Run();
        Assert.Contains(seen, snapshot => snapshot.Nodes.Count(node => node.BeaconSnrDb > 15) == 4);
        Assert.Equal(4, seen[^1].Nodes.Count(node => node.BeaconSnrDb is null));
        Assert.Contains(
            "4 nodes do not hear the beacon.",
            seen.SelectMany(snapshot => snapshot.Findings).Select(finding => finding.Problem));
    }

    [Fact]
    public void A_dead_antenna_a_silent_node_and_late_bursts_are_each_blamed()
    {
        var run = new Watched("nodes=4 levels=4", Steady);
        Snapshot well = run.Run().Observer.Look();
        Snapshot ill = well with
        {
            Antennas = [.. well.Antennas.SkipLast(1), well.Antennas[^1] with { LevelDbfs = -60 }],
            Nodes = [well.Nodes[0] with { State = NodeState.Unheard }, well.Nodes[1] with { LateBursts = 2 }],
        };
        Assert.Equal(
            [
                "node1 is connected but not heard on the air.", "node2 was late with a burst.",
                "Antenna 4 hears far less than the others.",
            ],
            new Diagnosis().Of(ill, new Symptoms(run.Plan, run.Plan.Format, TimeSpan.Zero, false, 0))
                .Select(finding => finding.Problem));
    }

    [Fact]
    public void Truth_is_refused_without_a_dashboard_or_with_other_columns()
    {
        using var testbed = new Testbed();
        testbed.Folder.Write("truth.csv", "a,b,c\n1,2,3\n");
        testbed.Cp("--truth truth.csv").AwaitEnd().AssertRefused("Add --dashboard");
        testbed.Cp("--dashboard --truth truth.csv").AwaitEnd().AssertRefused("3 numeric columns for 2 nodes");
        testbed.Cp("--dashboard --truth truth.csv --output truth.csv --force").AwaitEnd().AssertRefused("truth.csv");
    }
}
