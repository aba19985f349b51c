using VecComp.ComputationPoint.Commands;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Receiver;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Faults;

/// <summary>Signals that look like the job's own and are not.</summary>
public class StrangerTests
{
    [Fact]
    public void Two_testbeds_with_one_job_seed_and_carrier_that_start_in_step_each_get_their_own_results()
    {
        const int Rows = 3000;
        using var ours = new Testbed();
        using var theirs = new Testbed(ours.Air.Neighbour("other "));
        ours.WriteReadings(Rows);
        theirs.Folder.Write("readings.csv", "east,west\n" + string.Concat(Enumerable.Repeat("0,15\n", Rows)));
        Running[] cps = [ours.Cp("--frame-symbols 8 --run-id 1"), theirs.Cp("--frame-symbols 8 --run-id 2")];
        string[] addresses = [.. cps.Select(Testbed.AddressOf)];
        ours.Nodes(addresses[0]);
        theirs.Nodes(addresses[1]);

        Func<long, string>[] truths = [Testbed.Both, row => $"{row},15,15,2,ok"];
        foreach ((Running cp, Func<long, string> truth) in cps.Zip(truths))
        {
            cp.AwaitEnd().AssertCompleted();
            Assert.Equal(
                Enumerable.Range(1, Rows).Select(row => $"{row}"),
                cp.Output.Skip(1).Select(line => line.Split(',')[0]));
            (int Row, string Line)[] ok = [.. cp.Output.Index().Where(line => line.Item.Contains(",ok"))];
            Assert.All(ok, row => Assert.Equal(truth(row.Row), row.Line));
            Assert.True(ok.Length > 0.7 * Rows, $"{cp}");
        }
    }

    [Fact]
    public void Each_run_has_an_identity_of_its_own_unless_it_is_given_one() => Assert.Distinct(
        [0, .. Enumerable.Range(0, 3).Select(_ => RunSettings.Read(SettingsFile.Empty, SettingsFile.Empty, []).RunId)]);

    [Theory]
    [InlineData("mmse")]
    [InlineData("aligned")]
    [InlineData("reciprocal")]
    public void A_node_that_is_given_up_on_and_still_sends_other_rows_spoils_no_ok_row(string mode)
    {
        var plan = Jobs.Plan($"nodes=3 mode={mode} frame_symbols=8");
        double[][] readings = Jobs.Clustered(3, 6 * plan.Link.RowsPerFrame(plan.Format));
        ReadingsTable Open() => new(plan.Job.NodeNames, readings);
        var testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), Open());
        var control = new LateOnce(testbed);
        int exact = 0;
        var score = new Scorecard(plan.Link.Code, Open(), row => exact +=
            row.Status == RowStatus.Ok && Jobs.IsExact(readings[row.Number - 1], row.Values, row.Nodes) ? 1 : 0);
        new RoundRunner(plan, testbed.Radio, control).Run([score], TestContext.Current.CancellationToken);
        Assert.True(control.Happened);
        Assert.Equal(readings.Length, exact);
    }

    [Theory]
    [InlineData("mmse")]
    [InlineData("aligned")]
    [InlineData("reciprocal")]
    public void A_node_that_sends_without_a_grant_is_recognised_by_its_pilots(string mode)
    {
        var plan = Jobs.Plan($"nodes=5 mode={mode} functions=count(>7) frame_symbols=8");
        var sink = new Disowning(plan.Link);
        (Jobs.Memory(plan, Jobs.Clustered(5, 100)) with { Sinks = [sink] }).Run(null, default);
        Assert.Equal([(true, true, RowStatus.Uncertain)], sink.Seen);
    }

    /// <summary>Receives each frame again, as if the third node had not been granted it.</summary>
    private sealed class Disowning(LinkPlan link) : IResultSink
    {
        public List<(bool Heard, bool OutOfTurn, RowStatus Status)> Seen { get; } = [];

        public void Accept(Reception clean)
        {
            Reception again = new FrameReceiver(link).Receive(
                clean.Round with { Senders = [true, true, false, true, true] }, clean.Capture);
            Seen.Add((again.Heard[2], again.HeardOthers, again.StatusOf(0)));
        }
    }

    /// <summary>In the second frame, the first node's report is lost, and it sends rows that are out by one.</summary>
    private sealed class LateOnce(MemoryTestbed testbed) : IInstantControlPlane
    {
        private StatusReport? forgotten;

        public bool Happened => forgotten is not null;

        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            StatusReport?[] reports = [.. testbed.Exchange(grants, cancel)];
            if (Happened || grants[0] is not { FirstRow: > 0, Rows: > 0 })
                return reports;
            Grant stale = grants[0] with { FirstRow = grants[0].FirstRow + 1 };
            Assert.True(testbed.Nodes[0].Node.Accept(stale).Ready);
            (forgotten, reports[0]) = (reports[0], null);
            return reports;
        }
    }
}
