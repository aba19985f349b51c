using VecComp.Files.Results;
using VecComp.Link.Schemes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.Aligned;

public class AlignedLinkTests
{
    [Theory]
    [InlineData("nodes=12 clocks=free frame_symbols=8", 3000)]
    [InlineData("nodes=12 clocks=free channel=flat", 2000)]
    [InlineData("nodes=4 rx=1 tx=2 clocks=shared snr=30", 1000)]
    [InlineData("nodes=50 clocks=shared", 5000)]
    public void One_sounding_keeps_a_still_channel_exact_at_the_airtime_of_one_node(string keys, int rows)
    {
        Checked run = Jobs.Run($"mode=aligned {keys}", rows);
        Assert.InRange(run.ExactAndOk, 0.99, 1);
        Assert.Equal(0, run.WrongAndOk);
        Assert.Equal(1, run.Result.Tally.Soundings);
        Assert.InRange((double)run.Result.Tally.Airtime.Data / rows, 4, 10);
    }

    [Fact]
    public void Symbols_sent_real_valued_shed_the_error_of_free_oscillators()
    {
        // At 40 dB the error is mostly the nodes' phase walk: 1° per 5 ms is an NMSE of 3e-4 and more.
        double Nmse(int spread) =>
            Jobs.Run($"nodes=12 mode=aligned snr=40 streams=1 spread={spread}", 1600).Result.Score.SymbolNmse;
        Assert.InRange(Nmse(1), 3e-4, 2e-3);
        Assert.InRange(Nmse(2), 0, 1.5e-4);
    }

    [Fact]
    public void An_alignment_that_is_noisier_than_planned_takes_a_more_robust_format()
    {
        Checked run =
            Jobs.Run("nodes=12 mode=aligned", 4000, run => run with { World = run.World with { SnrDb = 7 } });
        Assert.True(run.Result.Format.PerSymbol < run.Result.Plan.Format.PerSymbol);
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Theory]
    [InlineData(0.3, 0.99, 1)]
    [InlineData(1, 0.9, 1)]
    [InlineData(2, 0.2, 1)]
    [InlineData(5, 0, 1)]
    [InlineData(10, 0, 0.99)]
    [InlineData(50, 0, 0.01)]
    public void Status_stays_honest_when_the_channel_moves_unannounced(
        double dopplerHz, double leastOk, double mostExact)
    {
        Checked run = Moving("mode=aligned", dopplerHz);
        Assert.InRange(run.WrongAndOk, 0, 1);

        // Slow motion must leave rows to trust, and fast motion wrong ones to catch.
        Assert.InRange(run.ExactAndOk, leastOk, 1);
        Assert.InRange(run.Exact, 0, mostExact);
    }

    [Fact]
    public void A_slowly_moving_channel_is_sounded_again_before_rows_are_lost()
    {
        Checked run = Moving("mode=aligned streams=1", 0.3);
        Assert.InRange(run.Result.Tally.Soundings, 2, 8);
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Fact]
    public void Auto_falls_back_to_mmse_when_alignment_stops_working()
    {
        Checked run = Moving("mode=auto", 20);
        Assert.Equal((SchemeList.Aligned, SchemeList.Mmse), (run.Result.Plan.Format.Scheme, run.Result.Format.Scheme));
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Fact]
    public void A_node_too_weak_to_align_is_reported_absent_and_biases_nothing()
    {
        var plan = Jobs.Plan("nodes=8 mode=aligned");
        double[][] readings = Jobs.Clustered(8, 2000);
        var run = Jobs.Memory(plan, readings);
        int covered = 0;
        (run with { World = run.World with { PathLossDb = [24] } }).Run(
            row => covered += row.Status == RowStatus.Ok
                && Jobs.IsExact(readings[row.Number - 1].Skip(1), row.Values, row.Nodes) ? 1 : 0,
            default);
        Assert.InRange(covered, 1990, 2000);
    }

    [Fact]
    public void In_auto_a_weak_node_is_served_by_spreading_instead()
    {
        Checked run = Jobs.Run("nodes=8", 1500, run => run with { World = run.World with { PathLossDb = [24] } });
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    private static Checked Moving(string keys, double dopplerHz) =>
        Jobs.Run($"nodes=12 frame_symbols=24 {keys}", 6000,
            run => run with { World = run.World with { DopplerHz = dopplerHz } });
}
