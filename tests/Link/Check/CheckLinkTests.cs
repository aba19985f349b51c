using VecComp.Dsp.Modulation;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Check;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Protocol.Access;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.Node;

namespace VecComp.Tests.Link.Check;

/// <summary>The check on whole links, against what the noise estimate alone cannot see.</summary>
public class CheckLinkTests
{
    private const int Nodes = 4, Rows = 1500;

    /// <summary>So many OFDM symbols hold a whole number of rows, so a splice of them leaves no residual.</summary>
    private const int WholeRows = 16;

    private static readonly AccessToken Token = new("0123456789abcdef", "the test");

    public static TheoryData<string> Modes => ["mmse", "aligned", "reciprocal"];

    [Fact]
    public void Mending_makes_most_rows_ok_on_a_link_where_few_would_be()
    {
        const string Weak = "nodes=12 mode=mmse coding=histogram streams=1 spread=4 snr=7";
        (Checked on, Checked off) = (Jobs.Run(Weak, 3000), Jobs.Run($"{Weak} check=off", 3000));
        Assert.InRange(off.ExactAndOk, 0, 0.8);
        Assert.InRange(on.ExactAndOk, 0.9, 1);
        Assert.Equal((0, on.Result.Score.Statuses.Ok), (on.WrongAndOk, on.Result.Score.Statuses.Checked));
        Assert.Equal(0, off.Result.Score.Statuses.Checked);
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void Symbols_and_frames_from_another_run_or_round_make_no_wrong_row_ok(string mode)
    {
        (Recorded ours, Recorded theirs) = (new(mode, "auto", seed: 1), new(mode, "auto", seed: 2));
        Frame frame = ours.Frames[^2];
        foreach (Frame other in (Frame[])[theirs.Frames[^2], ours.Frames[^3]])
        {
            Assert.Equal(0, ours.Receive(frame.Round, Splice(ours.Link, frame, other, 3)).WrongAndOk);
            Assert.Equal(0, ours.Receive(frame.Round, Splice(ours.Link, frame, other, WholeRows)).WrongAndOk);
            Assert.Equal((0, 0), ours.Receive(frame.Round, Splice(ours.Link, frame, other, null)));
        }
        Assert.Equal((frame.Round.Rows, 0), ours.Receive(frame.Round, frame.Capture));
    }

    [Fact]
    public void Without_the_check_such_symbols_do()
    {
        (Recorded ours, Recorded theirs) = (new("mmse", "off", seed: 1), new("mmse", "off", seed: 2));
        Frame frame = ours.Frames[^2];
        Capture spliced = Splice(ours.Link, frame, theirs.Frames[^2], WholeRows);
        Assert.NotEqual(0, ours.Receive(frame.Round, spliced).WrongAndOk);
    }

    /// <summary>Twice the amplitude counts a node twice, which is a sum that the others could have made.</summary>
    [Theory]
    [InlineData("aligned", 6.02)]
    [InlineData("aligned", -3)]
    [InlineData("reciprocal", 6.02)]
    [InlineData("mmse", 6.02)]
    public void A_node_with_a_wrong_gain_makes_no_wrong_row_ok(string mode, double errorDb)
    {
        Scorecard score = Run(
            $"mode={mode} functions=sum coding=qam missing=false",
            (node, grant) => node.Accept(grant.Rows > 0 ? grant with { GainDb = grant.GainDb + errorDb } : grant));
        Assert.Equal(score.Statuses.Ok, score.Statuses.Checked);
        Assert.Equal(0, score.WrongAndOkRows);
    }

    /// <summary>It reports ready, so only the check can tell.</summary>
    [Theory]
    [MemberData(nameof(Modes))]
    public void A_node_that_sends_other_rows_than_it_was_granted_makes_none_ok(string mode)
    {
        Scorecard score = Run($"mode={mode}", (node, grant) => node.Accept(grant.Rows == 0 ? grant : grant with
        {
            FirstRow = grant.FirstRow + (grant.FirstRow + grant.Rows < Rows ? 1 : 0),
            AcknowledgedRows = grant.AcknowledgedRows ?? grant.FirstRow,
        }));
        Assert.Equal(0, score.WrongAndOkRows);
        Assert.InRange(score.Statuses.Ok, 0, Rows / 2);
    }

    /// <summary>The imitator has all that a node has but the token: its place, its grants and its precoders.</summary>
    [Theory]
    [InlineData("mmse", false)]
    [InlineData("aligned", false)]
    [InlineData("reciprocal", false)]
    [InlineData("mmse", true)]
    public void A_transmitter_without_the_token_makes_no_row_ok(string mode, bool hasToken)
    {
        Scorecard score = Run(
            $"mode={mode}", (node, grant) => node.Accept(grant),
            link => hasToken ? link : new AccessToken("a-guess-at-the-token", "the test").Unlock(link));
        Assert.Equal(hasToken ? Rows : 0, score.Statuses.Ok);
    }

    [Fact]
    public void Beside_a_node_of_release_0_1_0_rows_are_ok_unchecked_and_the_summary_says_why()
    {
        Scorecard score = Run("mode=mmse", (node, grant) =>
            node.Accept(grant with { Blocks = 0 }) with { TakesGrantsAhead = false });
        Assert.Equal((Rows, 0), (score.Statuses.Ok, score.Statuses.Checked));
        Assert.Contains("release 0.1.0", score.Checks.Describe(Jobs.Plan("nodes=4 mode=mmse").Link, score.Statuses));
    }

    [Theory]
    [InlineData("check=off", "had no check")]
    [InlineData("functions=max levels=3 coding=designed", "not whole numbers")]
    [InlineData("nodes=40 functions=mean coding=pam target=quantiser mode=aligned", "need not be exact")]
    [InlineData("mode=noncoherent functions=max", "energy detection")]
    public void Where_no_check_is_possible_the_summary_says_why(string keys, string cause)
    {
        Plan plan = Jobs.Plan($"nodes=3 {keys}", 50);
        Scorecard score = Jobs.Memory(plan, Jobs.Clustered(plan.Job.Nodes, 50)).Run(null, default).Score;
        Assert.Equal(0, score.Statuses.Checked);
        Assert.Contains(cause, score.Checks.Describe(plan.Link, score.Statuses));
    }

    /// <summary>A keyed run in which the first node's place is taken by one that misbehaves.</summary>
    private static Scorecard Run(
        string keys, Func<SensorNode, Grant, StatusReport> accept, Func<LinkPlan, LinkPlan>? itsLink = null)
    {
        Plan plan = Jobs.Plan($"nodes={Nodes} frame_symbols=16 {keys}", Rows);
        plan = plan with { Link = Token.Unlock(plan.Link.WithCheck(new CheckPlan(1, IsKeyed: true))) };
        double[][] readings =
            [.. Jobs.Clustered(Nodes, Rows).Select(row => row.Select(one => one >= 0 ? one : 0).ToArray())];
        ReadingsTable Open() => new(plan.Job.NodeNames, readings);
        var testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), Open());
        MemoryNode first = testbed.Nodes[0];
        var node = new SensorNode(itsLink?.Invoke(plan.Link) ?? plan.Link, 0, first.Radio, first.Readings);
        ((MemoryNode[])testbed.Nodes)[0] = first with { Node = node };
        var score = new Scorecard(plan.Link.Code, Open(), null);
        new RoundRunner(plan, testbed.Radio, new Misbehaving(testbed, grant => accept(node, grant)))
            .Run([score], TestContext.Current.CancellationToken);
        return score;
    }

    /// <param name="symbols">How many data symbols to take from the other frame; null for all of it.</param>
    private static Capture Splice(LinkPlan link, Frame frame, Frame other, int? symbols)
    {
        Capture spliced = frame.Capture.Copy();
        int first = symbols is null ? 0
            : RoundTiming.GuardSamples + (link.Frame(frame.Round).FirstDataSymbol * Ofdm.SymbolSamples);
        int count = (symbols * Ofdm.SymbolSamples) ?? Math.Min(spliced.Count, other.Capture.Count);
        for (int antenna = 0; antenna < link.ReceiveAntennas; antenna++)
            other.Capture.Samples[antenna].Slice(first, count).CopyTo(spliced.Samples[antenna][first..]);
        return spliced;
    }

    private sealed record Frame(DataRound Round, Capture Capture);

    /// <summary>Runs that differ in nothing but their readings and nonces.</summary>
    private sealed class Recorded : IResultSink
    {
        private readonly double[][] readings;

        public Recorded(string mode, string check, ulong seed)
        {
            Plan plan = Jobs.Plan(
                $"nodes={Nodes} mode={mode} rx=8 streams=1 spread=2 clocks=ideal frame_symbols=24 check={check}", Rows);
            (Link, readings) = (plan.Link.WithCheck(new CheckPlan(seed, false)), Jobs.Clustered(Nodes, Rows, seed));
            (Jobs.Memory(plan with { Link = Link }, readings) with { Sinks = [this] }).Run(null, default);
        }

        public LinkPlan Link { get; }

        public List<Frame> Frames { get; } = [];

        public void Accept(Reception reception) =>
            Frames.Add(new Frame(reception.Round, reception.Capture!.Value.Copy()));

        public (int Ok, int WrongAndOk) Receive(DataRound round, Capture capture)
        {
            Reception got = new FrameReceiver(Link).Receive(round, capture);
            int[] ok = [.. Enumerable.Range(0, round.Rows).Where(row => got.StatusOf(row) == RowStatus.Ok)];
            return (ok.Length, ok.Count(row => !Jobs.IsExact(
                readings[round.FirstRow + row], got.Rows.Values.Select(column => column[row]), got.Rows.Nodes[row])));
        }
    }

    /// <summary>The testbed only polls the first node, which then takes its grant in its own way.</summary>
    private sealed class Misbehaving(MemoryTestbed testbed, Func<Grant, StatusReport> accept) : IInstantControlPlane
    {
        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            StatusReport?[] reports = [.. testbed.Exchange([grants[0].AsPoll(), .. grants.Skip(1)], cancel)];
            reports[0] = accept(grants[0]) with { DownlinkCsi = reports[0]!.DownlinkCsi };
            return reports;
        }
    }
}
