using VecComp.Common;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Dsp.Modulation;
using VecComp.Files.Results;
using VecComp.Link.Mac;
using VecComp.Tests.Support;
using VecComp.Transceiver.Results;

namespace VecComp.Tests.InBand;

/// <summary>Whole jobs with no network, on a link that has no faults.</summary>
public class InBandLinkTests
{
    [Theory]
    [InlineData("nodes=6 scenario=room mode=reciprocal")]
    [InlineData("nodes=6 scenario=room mode=mmse")]
    [InlineData("nodes=3 mode=mmse clocks=ideal tx=1 rx=8")]
    [InlineData("nodes=3 mode=mmse clocks=shared snr=3")]
    [InlineData("nodes=12")]
    public void A_job_is_exact_and_all_its_control_is_in_the_airtime(string keys)
    {
        Checked run = Jobs.Run($"control=air {keys}", keys.Contains("snr") ? 150 : 2500);
        Assert.InRange(run.ExactAndOk, 0.99, 1);
        Assert.Equal((0, 0), (run.WrongAndOk, run.Result.Tally.ControlBytes));
        Assert.NotEqual("aligned", run.Result.Format.Scheme.Name);
    }

    [Fact]
    public void The_airtime_counts_every_symbol_that_is_sent_and_little_more()
    {
        Field field = new Field("nodes=4 mode=reciprocal", 2000).StartAll().Run();
        long down = field.Beacons.Sum(beacon => beacon.Samples.Capacity) / Ofdm.SymbolSamples;
        long up = Enumerable.Range(1, 4).SelectMany(node => field.BurstsOf($"node{node}"))
            .DistinctBy(burst => Math.Round(burst.Seconds * field.SampleRateHz / Ofdm.SymbolSamples / 2))
            .Sum(burst => burst.Samples / Ofdm.SymbolSamples);
        Assert.InRange(field.Runner.Tally.Airtime.Total / Ofdm.Subcarriers, down + up, 1.1 * (down + up));
    }

    [Fact]
    public void Aligned_mode_is_refused_with_the_reason() => Assert.Contains(
        "kilobytes of precoder",
        Assert.Throws<InputException>(() => Jobs.Plan("nodes=4 control=air mode=aligned")).Message);

    [Fact]
    public void Fifty_nodes_that_are_switched_on_together_join_within_three_seconds()
    {
        RunTally tally = new Field("nodes=50 scenario=room mode=noncoherent", 1).StartAll().Run().Runner.Tally;
        Assert.InRange(tally.JoinedAfter!.Value.TotalSeconds, 0, 3);
    }

    [Fact]
    public void Nodes_without_names_share_out_the_places()
    {
        var field = new Field("nodes=12 mode=mmse", 20);
        for (int node = 0; node < 12; node++)
            field.Testbed.Start(node, adjust: identity => identity with { Name = null });
        field.Run();
        Assert.All(Enumerable.Range(0, 20), row => Assert.True(field.Covers(row)));
    }

    [Fact]
    public void A_live_row_takes_few_symbols_however_many_nodes_there_are()
    {
        double SymbolsPerRow(int nodes)
        {
            Field field = new Field($"nodes={nodes} scenario=room mode=reciprocal row_interval=200ms", 14).StartAll();
            long Used() => field.Runner.Tally.Airtime.Total / Ofdm.Subcarriers;
            (long first, long last) = (0, 0);
            field.AtRow(2, () => first = Used()).AtRow(12, () => last = Used()).Run();
            Assert.All(Enumerable.Range(0, 14), row => Assert.True(field.Covers(row)));
            Assert.Equal(1, field.Runner.Tally.Soundings);
            return (last - first) / 10.0;
        }
        double few = SymbolsPerRow(3);
        Assert.InRange(SymbolsPerRow(30), 20, Math.Min(40, 1.5 * few));
    }

    [Fact]
    public void A_node_holds_the_results_of_the_computation_point_or_knows_which_it_missed()
    {
        var field = new Field("nodes=4 scenario=room mode=reciprocal frame_symbols=24", 3000);
        var copy = new Copy();
        using (var inbox = new ResultInbox(copy, fromNow: false))
        {
            field.StartAll(but: 2).Testbed.Start(2, results: inbox);
            field.AtRow(1000, () => field.IsMuted = true);
            int beacons = 0;
            field.When(() => field.IsMuted && (beacons = beacons > 0 ? beacons : field.Beacons.Count) + 2
                < field.Beacons.Count, () => field.IsMuted = false).Run();
        }
        Assert.Equal(Enumerable.Range(1, 3000).Select(row => (long)row), copy.Rows.Select(row => row.Number));
        Assert.InRange(copy.Rows.Count(row => row.Status == RowStatus.Missed), 1, 1000);
        Assert.All(copy.Rows.Zip(field.Rows).Where(pair => pair.First.Status != RowStatus.Missed), pair =>
        {
            Assert.Equal((pair.Second.Status, pair.Second.Nodes), (pair.First.Status, pair.First.Nodes));
            Assert.Equal(pair.Second.Values, pair.First.Values);
        });
        Assert.True(field.Runner.Tally.Airtime.Results > 0);
    }

    /// <summary>Short batches make beacons follow one another closely.</summary>
    [Fact]
    public void On_a_good_link_a_node_misses_no_result()
    {
        var field = new Field("nodes=3 mode=mmse spread=8 frame_symbols=4", 700);
        var copy = new Copy();
        using (var inbox = new ResultInbox(copy, fromNow: false))
        {
            field.StartAll(but: 2).Testbed.Start(2, results: inbox);
            field.Run();
        }
        Assert.Equal(field.Rows.Select(row => row.Status), copy.Rows.Select(row => row.Status));
    }

    /// <summary>At the most robust rate a block cannot hold their measured gains.</summary>
    [Fact]
    public void One_weak_node_does_not_stop_seventy()
    {
        Field field = new Field(
            "nodes=70 mode=reciprocal tx=1 snr=20 channel=awgn clocks=shared path_loss=20 assume=path_loss=0 " +
            "spread=26 streams=1 frame_symbols=2",
            48).StartAll().Run(waitSeconds: 2);
        field.AssertNoLie();
    }

    [Fact]
    public void The_dashboard_does_not_take_seldom_reports_for_a_missed_beacon()
    {
        Field field = new Field("nodes=3 mode=mmse row_interval=100ms", 40).StartAll();
        Observer? observer = null;
        field.AtRow(1, () =>
        {
            var tap = new TelemetryTap(new ObservedRun(field.Plan, field.Runner));
            (field.Sink, observer) = (tap, new Observer(tap, simulated: true, null));
        });
        List<NodeView> seen = [];
        for (int row = 5; row < 38; row++)
            field.AtRow(row, () => seen.AddRange(observer!.Look().Nodes));
        field.Run();
        Assert.All(seen, node => Assert.Equal(NodeState.Sending, node.State));
        Assert.All(seen[^3..], node => Assert.InRange(node.BeaconSnrDb!.Value, 15, 35));
    }

    private sealed class Copy : IResultListener
    {
        public List<(long Number, double[] Values, int Nodes, RowStatus Status)> Rows { get; } = [];

        public void Begin(IReadOnlyList<string> columns) => Assert.Equal(["mean", "max", "min", "median"], columns);

        public void Take(long row, ReadOnlySpan<double> values, int nodes, RowStatus status) =>
            Rows.Add((row, values.ToArray(), nodes, status));

        public void Flush()
        {
        }
    }
}
