using VecComp.Link.Mac;
using VecComp.Simulator;
using VecComp.Tests.Support;

namespace VecComp.Tests.Transceiver.ComputationPoint;

/// <summary>The real-time schedule, in virtual time with injected delays. A sample is a microsecond.</summary>
public class PipelineTests
{
    private const long Never = int.MaxValue;

    [Theory]
    [InlineData("mmse spread=2", 0)]
    [InlineData("mmse spread=2", 100)]
    [InlineData("aligned", 0)]
    [InlineData("aligned", 20)]
    [InlineData("aligned", 100)]
    public void Frames_fill_the_air_whatever_the_control_links_delay(string mode, double milliseconds)
    {
        using var rig = new DelayedTestbed($"mode={mode}", frames: 60) { ControlMilliseconds = milliseconds };
        rig.Run();
        Assert.Equal((0, 0), (rig.RowsNotOk, rig.Runner.Tally.RepeatedFrames));
        Assert.InRange(rig.AirShare, 0.55, 1);
    }

    [Fact]
    public void A_node_that_takes_no_grants_ahead_gets_one_round_at_a_time_at_the_planned_turnaround()
    {
        using var rig = new DelayedTestbed("mode=aligned", frames: 6)
        {
            ControlMilliseconds = 20,
            Reported = report => report with { TakesGrantsAhead = false, ProcessingSamples = null },
        };
        Assert.Equal(0, rig.Run().RowsNotOk);
        Assert.Equal(rig.Plan.Link.TurnaroundSamples, rig.Runner.Scheduler.Schedule.TurnaroundSamples);
        Assert.All(
            rig.Frames.Zip(rig.Frames.Skip(1)), pair => Assert.True(pair.Second.Start - pair.First.Start > 40_000));
    }

    [Theory]
    [InlineData("aligned", 0, 5)]
    [InlineData("aligned", 1, 5)]
    [InlineData("aligned", 2, 1)]
    [InlineData("aligned", 10, 2)]
    [InlineData("aligned", 20, 5)]
    [InlineData("mmse spread=2", 0, 5)]
    [InlineData("mmse spread=2", 7, 5)]
    public void Late_bursts_are_named_and_repeated_and_never_count_against_the_channel(string mode, int from, int count)
    {
        using var rig = new DelayedTestbed($"mode={mode}", frames: 20);
        (MemoryNode node, HashSet<long> rounds) = (rig.Testbed.Nodes[1], []);
        long usual = node.Radio.LeadSamples;
        rig.BeforeRead = () =>
        {
            if (node.Node.LastBurst is { } burst)
                rounds.Add(burst.Round);
            node.Radio.LeadSamples = rounds.Count >= from && rounds.Count < from + count ? Never : usual;
        };
        Assert.Equal(0, rig.Run().RowsNotOk);
        Assert.Equal(count, rig.Runner.Scheduler.Faults.CountOf(HostFaultKind.LateBurst));
        Assert.All(rig.Frames, frame => Assert.Equal(rig.Plan.Format.Spreading, frame.Format.Spreading));
        Assert.InRange(rig.Runner.Tally.Soundings, 0, from == 1 ? 1 + count : 1);
    }

    [Theory]
    [InlineData(0, 1_000, 5_000)]
    [InlineData(12_000, 12_000, 36_000)]
    public void The_turnaround_follows_what_the_slowest_node_needs(long leadSamples, int least, int most)
    {
        using var rig = new DelayedTestbed("mode=mmse spread=2", frames: 20);
        rig.Testbed.Nodes[2].Radio.LeadSamples += leadSamples;
        Assert.Equal(0, rig.Run().RowsNotOk);
        Assert.InRange(rig.Runner.Scheduler.Schedule.TurnaroundSamples, least, most - 1);
    }

    [Fact]
    public void A_turnaround_that_the_job_fixes_stays_and_the_rows_that_it_costs_name_the_late_node()
    {
        using var rig = new DelayedTestbed("mode=mmse spread=2 turnaround=6ms", frames: 4);
        rig.BeforeRead = () => rig.Testbed.Nodes[2].Radio.LeadSamples = rig.Frames.Count > 0 ? 12_000 : 0;
        Assert.InRange(rig.Run().RowsNotOk, 1, rig.Rows);
        Assert.Equal(6_000, rig.Runner.Scheduler.Schedule.TurnaroundSamples);
        Assert.Equal(new HostFault(HostFaultKind.LateBurst, "node3"), rig.Frames[^1].Fault);
    }

    [Fact]
    public void Late_beacons_are_named_and_get_more_lead()
    {
        using var rig = new DelayedTestbed("mode=aligned", frames: 10);
        rig.Testbed.Radio.LeadSamples = 10_000;
        Assert.Equal(0, rig.Run().RowsNotOk);
        Assert.InRange(rig.Runner.Scheduler.Faults.CountOf(HostFaultKind.LateBeacon), 1, 6);
    }

    [Fact]
    public void The_first_round_follows_the_pause_for_a_radio_that_is_starting()
    {
        int reports = 0;
        using var rig = new DelayedTestbed("mode=aligned", frames: 2)
        {
            Reported = report => report with { RadioStarting = reports++ < 3 },
        };
        Assert.Equal((0, 0), (rig.Run().RowsNotOk, rig.Runner.Tally.RealTime!.Faults.Sum()));
    }

    [Fact]
    public void The_open_frames_are_sent_again_when_the_control_plane_has_lost_every_node_for_a_while()
    {
        int reports = 0;
        using var rig = new DelayedTestbed("mode=mmse spread=2", frames: 20)
        {
            ControlMilliseconds = 20,
            Reported = report => reports++ is >= 30 and < 60 ? null : report,
        };
        Assert.Equal(0, rig.Run().RowsNotOk);
        Assert.InRange(rig.Runner.Tally.RepeatedFrames, 2, 10);
    }

    [Fact]
    public void Frames_that_an_overflow_takes_are_repeated()
    {
        using var rig = new DelayedTestbed("mode=aligned", frames: 12);
        rig.BeforeRead = () =>
        {
            if (rig.Frames.Count < 4)
                return;
            rig.Lose(20_000);
            rig.BeforeRead = null;
        };
        Assert.Equal((0, 1), (rig.Run().RowsNotOk, rig.Runner.Tally.Soundings));
        Assert.InRange(rig.Runner.Tally.DroppedRounds, 1, 3);
    }

    [Fact]
    public void A_frame_that_fades_is_repeated_while_later_ones_go_on()
    {
        using var rig = new DelayedTestbed("mode=mmse spread=2", frames: 30) { ControlMilliseconds = 20 };
        int reads = 0;
        rig.BeforeRead = () => rig.Testbed.World.CommonLossDb = rig.Frames.Count >= 5 && reads++ < 8 ? 80 : 0;
        Assert.Equal(0, rig.Run().RowsNotOk);
        Assert.InRange(rig.Runner.Tally.RepeatedFrames, 1, 2);
        Assert.Contains(rig.Frames.Zip(rig.Frames.Skip(1)), pair => pair.Second.Start < pair.First.Start);
    }
}
