using VecComp.Common;
using VecComp.Files.Results;
using VecComp.Simulator;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.OpenLoop;

public class OpenLoopLinkTests
{
    public static TheoryData<string> Sets => Signals.InstructionSets;

    [Theory]
    [MemberData(nameof(Sets))]
    public void Every_instruction_set_carries_a_job_without_cables(string set)
    {
        using var forced = Signals.Force(set);
        Assert.Equal(1, Jobs.Run("nodes=5 mode=mmse", 500).ExactAndOk);
    }

    [Theory]
    [InlineData("channel=awgn clocks=ideal")]
    [InlineData("channel=flat clocks=shared")]
    [InlineData("channel=tdl-b beamformer=gaussian")]
    [InlineData("channel=tdl-c delay_spread=300ns")]
    [InlineData("channel=tdl-d rx=1 tx=1")]
    [InlineData("channel=tdl-e rx=8 streams=2")]
    [InlineData("doppler=50")]
    [InlineData("path_loss=0,12,3,6")]
    [InlineData("snr=0")]
    [InlineData("snr=70")]
    [InlineData("sample_rate=1.92e6 frequency=915e6 frame_symbols=8")]
    public void Mmse_is_exact_in_every_kind_of_world(string keys) =>
        Assert.InRange(Jobs.Run($"nodes=6 mode=mmse {keys}", 400).ExactAndOk, 0.995, 1);

    [Theory]
    [InlineData("mode=mmse spread=4 clocks=ideal", 0.99)]
    [InlineData("mode=mmse spread=3", 0.5)]
    [InlineData("mode=paper rx=16 spread=8 clocks=shared", 0)] // A fifth of its rows are wrong even at 30 dB.
    [InlineData("mode=paper rx=16 spread=8 clocks=shared nodes=3", 0.9)]
    public void No_row_is_ok_and_wrong_on_the_way_from_all_wrong_to_mostly_exact(string keys, double leastOk)
    {
        Checked[] runs = [.. Enumerable.Range(0, 10).Select(step => (5 * step) - 15).Select(snr =>
            Jobs.Run($"nodes=12 coding=histogram streams=1 snr={snr} seed={snr + 20} {keys}", 400))];
        Assert.All(runs, run => Assert.Equal(0, run.WrongAndOk));
        Assert.InRange(runs[0].Exact, 0, 0.01);
        Assert.InRange(runs[^1].Exact, 0.5, 1);
        Assert.InRange(runs[^1].ExactAndOk, leastOk, 1);
    }

    [Theory]
    [InlineData(16, 24)]
    [InlineData(64, 8)]
    [InlineData(256, 3)]
    public void The_papers_combiner_has_the_error_of_the_closed_form(int antennas, int seeds)
    {
        const int Nodes = 4, Streams = 2;
        double expected = ((Nodes * Streams) + (Streams / Decibels.ToPower(5))) / antennas;
        double measured = Enumerable.Range(1, seeds).Average(seed =>
        {
            var plan = Jobs.Plan(
                $"nodes={Nodes} streams={Streams} rx={antennas} snr=5 mode=paper clocks=ideal coding=histogram " +
                $"seed={seed}");
            var run = Jobs.Memory(plan, Jobs.Clustered(Nodes, 200)) with { PerfectCsi = true };
            return run.Run(null, default).Score.SymbolNmse;
        });
        Assert.Equal(expected, measured, 0.1 * expected);
    }

    [Fact]
    public void True_channels_and_estimated_ones_give_nearly_the_same_error_with_free_clocks()
    {
        double estimated = Jobs.Run("nodes=4 mode=mmse spread=2 snr=15", 500).Result.Score.SymbolNmse;
        double perfect = Jobs.Run("nodes=4 mode=mmse spread=2 snr=15", 500,
            run => run with { PerfectCsi = true }).Result.Score.SymbolNmse;
        Assert.InRange(estimated / perfect, 1, 1.4);
    }

    [Fact]
    public void Power_control_levels_unknown_path_losses_for_the_papers_combiner()
    {
        const string Keys = "nodes=4 mode=paper rx=64 streams=1 clocks=shared coding=histogram";
        SimulationResult result =
            Jobs.Run(Keys, 300, run => run with { World = run.World with { PathLossDb = [0, 9, 3, 6] } }).Result;
        Assert.Equal(4.0 / 64, result.Score.SymbolNmse, 0.3 * 4 / 64);
    }

    [Fact]
    public void The_spread_grows_when_the_air_is_worse_than_the_job_said()
    {
        Checked run =
            Jobs.Run("nodes=6 mode=mmse snr=30", 1500, run => run with { World = run.World with { SnrDb = 4 } });
        Assert.True(run.Result.Format.PerSymbol < run.Result.Plan.Format.PerSymbol);
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Fact]
    public void Frames_are_shortened_when_the_channel_moves_between_their_pilots()
    {
        static double OkShare(string keys) =>
            Jobs.Run($"nodes=6 mode=mmse {keys}", 1500, run => run with { World = run.World with { DopplerHz = 130 } })
                .ExactAndOk;
        Assert.InRange(OkShare("frame_symbols=64"), 0, 0.5);
        Assert.InRange(OkShare(""), 0.99, 1);
    }

    [Fact]
    public void Nodes_are_turned_down_when_the_receiver_clips()
    {
        Checked run =
            Jobs.Run("nodes=6 mode=mmse", 1500, run => run with { World = run.World with { LoadNodes = 0.1 } });
        Assert.InRange(run.ExactAndOk, 0.99, 1);
        Assert.Equal(0, run.WrongAndOk);
    }

    [Fact]
    public void Rows_that_lack_an_unheard_nodes_reading_cover_the_others_and_are_marked()
    {
        double[][] readings = Jobs.Clustered(4, 300);
        var run = Jobs.Memory(Jobs.Plan("nodes=4 mode=mmse"), readings);
        int covered = 0;
        (run with { World = run.World with { PathLossDb = [80] } }).Run(
            row => covered += row.Status == RowStatus.Uncertain
                && Jobs.IsExact(readings[row.Number - 1].Skip(1), row.Values, row.Nodes) ? 1 : 0,
            default);
        Assert.Equal(300, covered);
    }
}
