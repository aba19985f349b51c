using VecComp.Common;
using VecComp.Link.Planning;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Workbench.Sweep;

namespace VecComp.Tests.Link.Planning;

public class PlannerTests
{
    [Theory]
    [InlineData("nodes=12", "aligned")]
    [InlineData("nodes=12 doppler=20", "mmse")]
    [InlineData("nodes=12 spread=4", "reciprocal")]
    [InlineData("nodes=12 scenario=room", "reciprocal")]
    [InlineData("nodes=30 doppler=50 functions=min,max missing=false", "noncoherent")]
    public void Auto_aligns_only_where_that_pays_and_holds(string keys, string mode)
    {
        Plan plan = Jobs.Plan(keys);
        Assert.Equal(mode, plan.Format.Scheme.Name);
        Assert.Contains("predicted", plan.Reason);
    }

    [Fact]
    public void Mmse_gets_a_dimension_for_every_node_and_more_as_the_snr_falls()
    {
        int[] spreads = [.. ((int[])[30, 15, 5]).Select(snr =>
            Jobs.Plan($"nodes=12 mode=mmse streams=1 snr={snr}").Chosen.Format.Spread)];
        Assert.InRange(spreads[0], 3, 5);
        Assert.True(spreads[0] < spreads[1] && spreads[1] < spreads[2], string.Join(' ', spreads));
    }

    [Fact]
    public void Power_control_makes_the_papers_method_exact_on_two_antennas_and_the_planner_knows_it()
    {
        Plan plan =
            Jobs.Plan("nodes=4 mode=paper coding=designed levels=4 functions=max rx=2 spread=208 missing=false");
        Assert.Null(plan.Warning);
        Scorecard score = new MemoryRun(plan, SweepReadings.Synthetic(plan.Job, 300, SyntheticReadings.Uniform).Open)
            .Run(null, default).Score;
        Assert.Equal((300, 300), (score.ExactRows, score.Statuses.Ok));
    }

    /// <summary>Each row has a centre, and the nodes scatter about it. Both are rms shares of the range.</summary>
    [Theory]
    [InlineData("nodes=12 functions=mean,variance levels=1024 range=0:1", 0.25, 0.1, 0.07)]
    [InlineData("nodes=10 functions=mean levels=255 range=0:1", 0.5, 0, 0.02)]
    public void Readings_that_agree_keep_to_the_plan(string keys, double centre, double wander, double scatter)
    {
        const int Rows = 6000;
        var random = new SeededRandom(1);
        Plan plan = Jobs.Plan(keys, Rows);
        double[][] readings = [.. Enumerable.Range(0, Rows).Select(_ => centre + (wander * random.NextGaussian()))
            .Select(mean => plan.Job.NodeNames.Select(_ => mean + (scatter * random.NextGaussian())).ToArray())];
        SimulationResult result = Jobs.Memory(plan, readings).Run(null, default);
        Assert.InRange(result.Score.Statuses.Ok, 0.999 * Rows, Rows);
        Assert.InRange(result.Airtime.AllIn, 0, 1.5 * Rows * plan.Chosen.AllInPerRow);
    }
}
