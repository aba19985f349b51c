using System.Text.Json.Nodes;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Tests.Support;
using VecComp.Workbench.Simulate;

namespace VecComp.Tests.Workbench.Simulate;

public class RehearsalTests
{
    // Faults are late beacons, overflows, late bursts and nodes' overflows.
    [Theory]
    [InlineData("", 1000, 0.8, "0 0 20 0", "^keeps up")]
    [InlineData("", 49, 0.8, "0 0 0 0", "^too short")]
    [InlineData("", 1000, 0.3, "0 0 0 0", "air idle.*--sample-rate 3.84MS/s")]
    [InlineData("turnaround=50ms", 1000, 0.3, "0 0 0 0", "air idle.*--turnaround")]
    [InlineData("", 1000, 0.8, "1 10 1 10", "^does not keep up: radios overflowed.*--sample-rate")]
    [InlineData("", 1000, 0.8, "1 0 20 0", "^does not keep up: bursts were late.*ulimit")]
    [InlineData("turnaround=1ms", 1000, 0.8, "0 0 21 0", "^does not keep up.*Leave out --turnaround")]
    public void The_verdict_says_what_to_change(string keys, int rounds, double air, string faults, string verdict)
    {
        Plan plan = Jobs.Plan($"nodes=2 mode=mmse {keys}");
        var time = new RealTimeTally(5, air, 3e-3, 4, rounds, [.. faults.Split(' ').Select(int.Parse)]);
        Assert.Matches(verdict, HostVerdict.Of(plan, plan.Format, time));
    }

    /// <summary>
    /// How well the host does is the benchmark's to say. However it does, no row may be wrong and ok.
    /// </summary>
    [Fact]
    public void The_real_programs_run_in_real_time_and_end_with_a_verdict()
    {
        using var folder = new Scratch();
        folder.Write("in.csv", string.Join('\n', Enumerable.Range(0, 3000).Select(row => $"{row % 16},{row % 5}")));
        Outcome outcome = Programs.VecComp(
            folder,
            "simulate --input in.csv --functions mean,max --front-end wallclock --sample-rate 250e3 " +
            "--frame-symbols 8 --report report.json").AssertCompleted();
        JsonNode report = JsonNode.Parse(File.ReadAllText(folder.PathOf("report.json")))!;
        Assert.Equal((3000, 0), ((int)report["rows"]!, (int)report["wrong_and_ok_rows"]!));
        Assert.InRange((int)report["ok_rows"]!, 1, 3000);
        Assert.InRange((double)report["real_time"]!["air_share"]!, 1e-6, 1);
        Assert.Matches(@"\n  real time .*turnaround.*\n  host ", outcome.Error);
    }
}
