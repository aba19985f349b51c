using VecComp.Common;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Simulator;
using VecComp.Tests.Support;

namespace VecComp.Tests.Simulator;

/// <summary>Whole runs outside the lab, with a planner that may have been misled.</summary>
public class ScenarioTests
{
    [Theory]
    [InlineData("scenario=room")]
    [InlineData("scenario=walking")]
    [InlineData("scenario=room path_loss=0,0,15")]
    public void Rows_are_exact_and_ok_with_people_about(string keys) =>
        Assert.InRange(Jobs.Run($"nodes=6 {keys}", 3000).ExactAndOk, 0.99, 1);

    [Fact]
    public void Perfect_CSI_follows_each_frame_although_rounds_overlap()
    {
        Checked run =
            Jobs.Run("nodes=3 scenario=walking mode=mmse spread=8", 2000, run => run with { PerfectCsi = true });
        Assert.Equal(1, run.ExactAndOk);
    }

    [Theory]
    [InlineData("snr=10 assume=snr=20")]
    [InlineData("snr=20 assume=snr=10")]
    [InlineData("doppler=10 assume=doppler=0,people=0")]
    [InlineData("assume=doppler=10")]
    [InlineData("assume=clocks=shared")]
    [InlineData("assume=clocks=ideal")]
    [InlineData("clocks=shared assume=clocks=ideal")]
    [InlineData("assume=scenario=lab")]
    public void A_misled_planner_passes_no_wrong_row_as_ok(string keys) =>
        Assert.Equal(0, Jobs.Run($"nodes=6 scenario=room {keys}", 2000).Result.Score.WrongAndOkRows);

    [Theory]
    [InlineData("path_loss=0,9", new[] { 0.0, 9 })]
    [InlineData("path_loss=0,9 scenario=room", new double[0])]
    [InlineData("path_loss=0,9 scenario=room assume=path_loss=1,8,snr=20", new[] { 1.0, 8 })]
    public void Outside_the_lab_the_planner_is_told_no_path_loss_unless_it_is_assumed(string keys, double[] told)
    {
        var job = Job.Read(Jobs.Settings($"nodes=2 {keys}"));
        Assert.Equal(told, job.Conditions.PathLossDb);
        Assert.Equal([0.0, 9], job.TrueConditions.PathLossDb);
    }

    [Theory]
    [InlineData("assume=snr", "not a condition and its value")]
    [InlineData("assume=seed=2", "The conditions are scenario, snr")]
    [InlineData("assume=snr=loud", "--assume snr: snr must be a number")]
    [InlineData("people=8", "from 0 to 7")]
    [InlineData("channel=room.csv", "a file that ends in .npz")]
    public void A_wrong_condition_is_refused_with_the_cause(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Job.Read(Jobs.Settings($"nodes=2 {keys}"))).Message);

    /// <summary>A ranging and a sounding come before the frame, and a poll before those.</summary>
    [Theory]
    [InlineData("control_delay=12ms", 4 * 2 * 10)]
    [InlineData("result_delay=13ms", 2 * 10)]
    public void Every_control_message_and_every_result_takes_its_time(string key, double moreMilliseconds)
    {
        static double FirstFrame(string keys) => FrameSeconds($"mode=aligned scenario=room {keys}", 16)[0];
        Assert.Equal(moreMilliseconds, 1e3 * (FirstFrame(key) - FirstFrame("")), 3.0);
    }

    [Theory]
    [InlineData("lab")]
    [InlineData("room")]
    public void Live_readings_each_get_a_round_on_both_sides_of_the_comparison(string scenario)
    {
        string keys = $"scenario={scenario} mode=mmse row_interval=10s";
        double[] times = FrameSeconds(keys, 20);
        Assert.All(times.Skip(2).Zip(times.Skip(1)), pair => Assert.Equal(10, pair.First - pair.Second, 0.005));

        Checked run = Jobs.Run($"nodes=3 {keys}", 20);
        Assert.Equal(1, run.ExactAndOk);
        Assert.Equal(20 * 208 * (8 + 2 + 1), run.Result.Airtime.Collecting);
        Assert.Equal(1, run.Result.Airtime.AllIn / (20 * run.Result.Plan.Chosen.AllInPerRow), 0.1);
    }

    [Theory]
    [InlineData("mode=mmse")]
    [InlineData("mode=aligned")]
    [InlineData("mode=paper clocks=shared rx=64 frame_symbols=8 levels=2 functions=max")]
    [InlineData("mode=mmse scenario=room")]
    [InlineData("mode=mmse row_interval=1ms")]
    public void Predicted_and_measured_airtime_are_the_same_quantity(string keys)
    {
        Plan plan = Jobs.Plan($"nodes=5 {keys}", 1500);
        SimulationResult result = Jobs.Memory(plan, Jobs.Clustered(5, 1500)).Run(null, default);
        Assert.Equal(1, result.Airtime.AllIn / (1500 * plan.Chosen.AllInPerRow), 0.1);
        Assert.Equal(1, result.Tally.Airtime.Total / (1500 * plan.Chosen.AirPerRow), 0.1);
    }

    private static double[] FrameSeconds(string keys, int rows)
    {
        var sink = new FrameTimes();
        _ = (Jobs.Memory(Jobs.Plan($"nodes=3 {keys}", rows), Jobs.Clustered(3, rows)) with { Sinks = [sink] }).Run(
            null, default);
        return [.. sink.Seconds];
    }

    private sealed class FrameTimes : IResultSink
    {
        public List<double> Seconds { get; } = [];

        public void Accept(Reception reception) => Seconds.Add(reception.Capture!.Value.StartSample / 7.68e6);
    }
}
