using VecComp.Air;
using VecComp.Files.Readings;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Simulator;

/// <summary>A whole job in this process: the same nodes and computation point as on radios, in simulated air.</summary>
/// <param name="OpenReadings">Called twice: the nodes read one copy, and the scorecard the other.</param>
internal sealed record MemoryRun(Plan Plan, Func<IReadings> OpenReadings)
{
    /// <summary>By default, the job's true conditions.</summary>
    public WorldSettings World { get; init; } = WorldFor(Plan);

    public bool PerfectCsi { get; init; }

    public IReadOnlyList<IResultSink> Sinks { get; init; } = [];

    public static WorldSettings WorldFor(Plan plan) => new(plan.Job.TrueConditions) { LoadNodes = plan.Job.Nodes };

    public SimulationResult Run(Action<ScoredRow>? take, CancellationToken cancel)
    {
        TestbedFootprint.Require(Plan);
        using IReadings forNodes = OpenReadings(), forScoring = OpenReadings();
        var testbed =
            new MemoryTestbed(Plan.Link, World, forNodes) { RowIntervalSeconds = Plan.Job.RowIntervalSeconds };
        var runner = RoundRunner.InVirtualTime(
            Plan, testbed.Radio, testbed, World.Latency, PerfectCsi ? new TrueChannels(testbed) : null);
        var score = new Scorecard(Plan.Link.Code, forScoring, take);
        runner.Run([score, .. Sinks], cancel);
        return new SimulationResult(Plan, World, score, runner.Tally);
    }
}
