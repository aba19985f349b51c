using VecComp.Air;
using VecComp.Files.Readings;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.InBand.ComputationPoint;

namespace VecComp.Simulator;

/// <summary>A whole job in this process: the same nodes and computation point as on radios, in simulated air.</summary>
/// <param name="OpenReadings">The nodes read one copy, and the scorecard another.</param>
internal sealed record MemoryRun(Plan Plan, Func<IReadings> OpenReadings)
{
    private static readonly TimeSpan LongestJoining = TimeSpan.FromSeconds(5);

    /// <summary>By default, the job's true conditions.</summary>
    public WorldSettings World { get; init; } = WorldFor(Plan);

    public bool PerfectCsi { get; init; }

    public IReadOnlyList<IResultSink> Sinks { get; init; } = [];

    public static WorldSettings WorldFor(Plan plan) => new(plan.Job.TrueConditions) { LoadNodes = plan.Job.Nodes };

    public SimulationResult Run(Action<ScoredRow>? take, CancellationToken cancel)
    {
        TestbedFootprint.Require(Plan);
        using IReadings forNodes = OpenReadings(), forScoring = OpenReadings();
        RoundRunner runner = Plan.Job.Control == ControlPath.Air ? OverTheAir(forNodes) : WithNetwork(forNodes);
        var score = new Scorecard(Plan.Link.Code, forScoring, take);
        runner.Run([score, .. Sinks], cancel);
        return new SimulationResult(Plan, World, score, runner.Tally);
    }

    private RoundRunner WithNetwork(IReadings readings)
    {
        var testbed =
            new MemoryTestbed(Plan.Link, World, readings) { RowIntervalSeconds = Plan.Job.RowIntervalSeconds };
        return RoundRunner.InVirtualTime(
            Plan, testbed.Radio, testbed, World.Latency, PerfectCsi ? new TrueChannels(testbed) : null);
    }

    private RoundRunner OverTheAir(IReadings readings)
    {
        if (PerfectCsi)
            throw new InputException("--csi perfect does not go with --control air. Leave out one of the two.");
        long? rows = Plan.Job.RowIntervalSeconds is null ? CountRows() : null;
        var testbed = new InBandTestbed(Plan, World, readings, rows);
        for (int node = 0; node < Plan.Job.Nodes; node++)
            testbed.Start(node);

        // A node that the air cannot reach must not hold the start up for ever.
        var control = new InBandControlPlane(Plan, InBandTestbed.PublicKeys, run: 0) { Wait = LongestJoining };
        testbed.Tick = () =>
        {
            if (testbed.Now > 2 * LongestJoining && !Enumerable.Range(0, Plan.Job.Nodes).Any(control.IsConnected))
                throw new RunException("no node can join over the air: the SNR is too low. Use --control grpc.");
        };
        return RoundRunner.InVirtualTime(Plan, testbed.Radio, control, World.Latency);
    }

    /// <summary>As a node does with its file, before it joins.</summary>
    private long CountRows()
    {
        using IReadings readings = OpenReadings();
        long rows = 0;
        for (double[] row = new double[Plan.Job.Nodes]; readings.Read(row, []);)
            rows++;
        return rows;
    }
}
