using VecComp.Dsp.Estimation;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Mac;

/// <summary>The scheduler with scripted nodes and made-up measurements.</summary>
public class RoundSchedulerTests
{
    // Rounds: P poll, R ranging, S sounding, or a frame's number. Outcomes of frames are those of Reports.Of.
    [Theory]
    [InlineData("mode=mmse", "...", "P R 1 2 3")]
    [InlineData("mode=paper", "...", "P R S 1 2 3")]
    [InlineData("mode=paper clocks=ideal", "...", "P R 1 2 3")]
    [InlineData("mode=aligned", "...", "P R S 1 2 3")]
    [InlineData("mode=mmse", ".x..", "P R 1 2 2 3")]
    [InlineData("mode=mmse", "xxxx", "P R 1 1 2 3")]
    [InlineData("mode=mmse", "ccc...", "P R 1 1 1 1 2 3")]
    [InlineData("mode=mmse", "uu...", "P R 1 1 R 1 2 3")]
    [InlineData("mode=aligned", ".u..", "P R S 1 2 S 2 3")]
    public void Nodes_are_ranged_and_sounded_before_their_rows_and_failed_frames_repeated(
        string keys, string outcomes, string rounds)
    {
        var cell = new Cell(keys, frames: 3);
        Assert.Equal(rounds, cell.Run(outcomes));
        Assert.Equal(SchedulerState.Finished, cell.Scheduler.State);
    }

    [Fact]
    public void An_unreachable_node_is_ranged_three_times_and_then_before_every_fourth_frame()
    {
        var cell = new Cell("mode=mmse", frames: 9) { Unreachable = 1 };
        Assert.Equal("P R R R 1 2 3 4 R 5 6 7 8 R 9", cell.Run("........."));
        Assert.All(cell.Rounds, round => Assert.NotEqual(true, round.Data?.Complete));
    }

    [Theory]
    [InlineData("mode=aligned", "P R S 1 1 S 1 S 2", "Sounding")]
    [InlineData("mode=mmse", "P R 1 1 1 R 2", "Ranging")]
    public void Ranging_and_soundings_go_out_at_the_back_off_for_clipping(string keys, string rounds, string kind)
    {
        var cell = new Cell(keys, frames: 2);
        Assert.Equal(rounds, cell.Run("cuu."));
        Assert.Equal(-3, cell.Rounds.Last(round => $"{round.Kind}" == kind).Grants[0].GainDb);
    }

    [Fact]
    public void Frames_that_were_granted_before_a_correction_do_not_have_it_made_again()
    {
        var cell = new Cell("mode=mmse", frames: 4, pipelined: true);
        Round[] ahead = [cell.NextFrame()!, cell.NextFrame()!, cell.NextFrame()!];
        foreach (Round round in ahead)
            cell.Scheduler.Review(Reports.Of(round, 'c', offsetSamples: 2), (stands, _) => Assert.False(stands));
        cell.Answer(cell.Scheduler.Next(TimeSpan.Zero)!);

        Round again = cell.NextFrame()!;
        Assert.Equal(ahead[0].Rows with { Attempt = 2 }, again.Rows);
        Assert.Equal((3, 101), (again.BackOffDb, again.Grants[0].TimingAdvanceSamples));
    }

    [Fact]
    public void A_failed_frame_is_followed_by_a_random_back_off_unless_the_run_is_a_simulation()
    {
        double[] Pauses(int runId)
        {
            var cell = new Cell("mode=mmse", frames: 2, runId);
            Assert.Equal("P R 1 1 2", cell.Run("x.."));
            return [.. cell.Rounds.Select(round => round.PauseSeconds)];
        }
        Assert.Equal([false, false, false, true, false], Pauses(1).Select(pause => pause > 0));
        Assert.NotEqual(Pauses(1), Pauses(2));
        Assert.Equal(0, Pauses(0).Sum());
    }

    private sealed class Cell
    {
        private readonly Plan plan;
        private readonly int frameRows, rows;

        public Cell(string keys, int frames, int runId = 0, bool pipelined = false)
        {
            plan = Jobs.Plan($"nodes=2 streams=1 spread=1 snr=40 frame_symbols=8 functions=sum levels=2 rx=8 {keys}");
            Scheduler = new RoundScheduler(plan with { Link = plan.Link with { RunId = runId } }, 0, pipelined);
            frameRows = plan.Link.RowsPerFrame(plan.Format);
            rows = frames * frameRows;
        }

        public RoundScheduler Scheduler { get; }

        public List<Round> Rounds { get; } = [];

        public int? Unreachable { get; init; }

        public string Run(string outcomes)
        {
            foreach (char outcome in outcomes)
                Scheduler.Review(Reports.Of(NextFrame()!, outcome), (_, _) => { });
            Assert.Null(NextFrame());
            return string.Join(' ', Rounds.Select(round =>
                round.Data is { } data ? $"{(data.FirstRow / frameRows) + 1}" : $"{round.Kind}"[..1]));
        }

        public Round? NextFrame()
        {
            while (Scheduler.Next(TimeSpan.Zero) is { } round)
            {
                if (Answer(round) is { Kind: GrantKind.Data } frame)
                    return frame;
            }
            return null;
        }

        public Round Answer(Round round)
        {
            StatusReport ReportOn(Grant grant) =>
                new(rows, true, grant.Kind != GrantKind.Poll) { TakesGrantsAhead = true };
            Rounds.Add(round = Scheduler.TakeReports(round, [.. round.Grants.Select(ReportOn)], TimeSpan.Zero));
            if (round.Kind == GrantKind.Ranging)
            {
                Scheduler.TakeRanging(
                    round, [.. round.Senders.Select((_, node) => node == Unreachable ? null : (int?)100)]);
            }

            if (round.Kind == GrantKind.Sounding)
            {
                ChannelState channels = new ChannelDraws(plan.Job, 40).Draw(0, null);
                Scheduler.TakeSounding(round, new Sounding(channels, Reports.Of(round, '.').Nodes));
            }
            return round;
        }
    }
}
