using VecComp.Files.Results;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Schemes;
using VecComp.Simulator;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.Reciprocal;

public class ReciprocalLinkTests
{
    [Theory]
    [InlineData("nodes=12 scenario=room")]
    [InlineData("nodes=12 scenario=walking")]
    [InlineData("nodes=6 scenario=room tx=1")]
    [InlineData("nodes=6 scenario=room path_loss=0,0,15")]
    [InlineData("nodes=6 snr=10")]
    public void Rows_are_exact_and_ok_on_few_soundings(string keys)
    {
        Checked run = Jobs.Run($"mode=reciprocal {keys}", 3000);
        Assert.InRange(run.ExactAndOk, 0.99, 1);
        Assert.Equal(0, run.WrongAndOk);
        Assert.InRange(run.Result.Tally.Soundings, 1, 3);
    }

    [Theory]
    [InlineData(15)]
    [InlineData(60)]
    public void Status_stays_honest_when_the_channel_outruns_the_predictor(double dopplerHz)
    {
        Checked run = Jobs.Run(
            "nodes=8 mode=reciprocal spread=4 streams=1", 3000,
            run => run with { World = run.World with { DopplerHz = dopplerHz } });
        Assert.InRange(run.Exact, 0, 0.999);
        Assert.Equal(0, run.WrongAndOk);
    }

    [Fact]
    public void A_codeword_of_one_real_number_takes_half_a_symbol()
    {
        double[][] readings =
            [.. Jobs.Clustered(4, 4000).Select(row => row.Select(one => one >= 0 ? one : 0).ToArray())];
        Plan plan = Jobs.Plan(
            "nodes=4 functions=sum missing=false coding=pam mode=reciprocal streams=1 spread=4 snr=35", 4000);
        List<(double, RowStatus)> rows = [];
        SimulationResult result =
            Jobs.Memory(plan, readings).Run(row => rows.Add((row.Values[0], row.Status)), default);
        Assert.Equal(readings.Select(row => (row.Sum(), RowStatus.Ok)), rows);
        Assert.InRange(result.Tally.Airtime.Data / 4000.0, 2, 3);
    }

    [Fact]
    public void Auto_keeps_it_when_rounds_go_one_at_a_time()
    {
        Checked run = Jobs.Run(
            "nodes=12 scenario=room", 6000,
            run => run with { Plan = run.Plan with { Tuning = new LinkTuning { MostOpenRounds = 1 } } });
        Assert.All(run.Result.Score.RowsByFormat.Keys, format => Assert.Same(SchemeList.Reciprocal, format.Scheme));
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Fact]
    public void Auto_tries_it_when_the_motion_that_was_planned_for_is_not_there()
    {
        Checked run = Jobs.Run("nodes=12 scenario=room assume=doppler=40 frame_symbols=16", 8000);
        Assert.Equal(
            (SchemeList.Mmse, SchemeList.Reciprocal), (run.Result.Plan.Format.Scheme, run.Result.Format.Scheme));
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Fact]
    public void Auto_leaves_it_for_aligned_mode_when_the_nodes_find_the_room_still()
    {
        Checked run = Jobs.Run("nodes=16 clocks=shared assume=doppler=4 frame_symbols=16", 15_000);
        Assert.Equal(
            (SchemeList.Reciprocal, SchemeList.Aligned), (run.Result.Plan.Format.Scheme, run.Result.Format.Scheme));
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }

    [Fact]
    public void Auto_takes_it_when_people_enter_a_room_that_was_planned_as_still()
    {
        Checked run = Jobs.Run("nodes=16 scenario=room assume=scenario=lab", 15_000);
        Assert.Equal(
            (SchemeList.Aligned, SchemeList.Reciprocal), (run.Result.Plan.Format.Scheme, run.Result.Format.Scheme));
        Assert.InRange(run.ExactAndOk, 0.99, 1);
    }
}
