using CsCheck;
using VecComp.Dsp.Sync;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Mac;

public class TddTests
{
    private static readonly LinkPlan Link = Jobs.Plan("nodes=2 mode=mmse streams=1 spread=1").Link;

    [Fact]
    public void No_beacon_or_answer_ever_meets_another()
    {
        var runs = Gen.Select(Gen.Int[2_000, 60_000], Gen.Int[4_000, 200_000], Gen.Int[0, 3]).Array[1, 40];
        foreach ((int, int, int)[] rounds in runs.Cases(200))
        {
            var timeline = new TddTimeline(Link);
            List<(long Start, long End)> busy = [];
            foreach ((int capture, int turnaround, int leads) in rounds)
            {
                (long beacon, long answer) = timeline.Reserve(0, leads * Beacon.Samples, RoundOf(capture, turnaround));
                busy.AddRange([(beacon, beacon + ((leads + 1) * Beacon.Samples)), (answer, answer + capture)]);
            }
            busy.Sort();
            Assert.All(busy.Zip(busy.Skip(1)), pair => Assert.True(pair.First.End <= pair.Second.Start));
        }
    }

    [Theory]
    [InlineData(10_000, 38_400)]
    [InlineData(30_000, 38_400)]
    [InlineData(50_000, 20_000)]
    public void Equal_rounds_keep_a_steady_beat(int capture, int turnaround)
    {
        (TddTimeline timeline, Round round) = (new(Link), RoundOf(capture, turnaround));
        long[] beacons = [.. Enumerable.Range(0, 12).Select(_ => timeline.Reserve(0, 0, round).Beacon)];
        Assert.Equal(Enumerable.Range(0, 12).Select(count => (long)count * round.Schedule.PeriodSamples), beacons);
    }

    [Fact]
    public void A_turnaround_that_may_grow_is_stretched_to_put_frames_back_to_back()
    {
        var schedule = TddSchedule.For(Link, 20_000, least: 15_000, most: 40_000);
        Assert.Equal(schedule.PeriodSamples, schedule.TurnaroundSamples);
        Assert.InRange(schedule.PeriodSamples - 20_000 - Beacon.Samples, 0, 0.3e-3 * Link.SampleRateHz);
    }

    [Fact]
    public void Rows_are_acknowledged_up_to_the_first_that_is_in_flight_or_waits_for_a_repeat()
    {
        var window = new RowWindow(100);
        RowSpan[] frames = [.. Enumerable.Range(0, 3).Select(_ => window.Grant(new RowSpan(window.Next, 50), 10))];
        window.Settle(frames[0], null);
        window.Settle(frames[1], frames[1] with { Attempt = 2 });
        window.Settle(frames[2], null);
        Assert.Equal((110, 130), (window.Acknowledged, window.Next));

        // A more robust format holds fewer rows.
        window.Settle(window.Grant(window.FirstRepeat!.Value, 4), null);
        Assert.Equal((114, new RowSpan(114, 6)), (window.Acknowledged, window.FirstRepeat));
    }

    private static Round RoundOf(int capture, int turnaround) => new(1, GrantKind.Data, [], 0)
    {
        CaptureSamples = capture,
        Schedule = TddSchedule.For(Link, capture, turnaround, turnaround),
    };
}
