using VecComp.ComputationPoint.Dashboard;
using VecComp.Files.Readings;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.ComputationPoint.Dashboard;

/// <summary>A run in memory with a tap on it, ready to start. On the tap's clock, each round takes a second.</summary>
internal sealed class Watched : IInstantControlPlane
{
    private readonly RoundRunner runner;
    private readonly RoundClock clock = new();

    public Watched(string keys, double[][] readings, double[][]? truth = null, double? loadNodes = null)
    {
        Plan = Jobs.Plan(keys, readings.Length);
        var world = MemoryRun.WorldFor(Plan) with { LoadNodes = loadNodes ?? Plan.Job.Nodes };
        Testbed = new MemoryTestbed(Plan.Link, world, new ReadingsTable(Plan.Job.NodeNames, readings));
        runner = new RoundRunner(Plan, Testbed.Radio, this);
        Tap = new TelemetryTap(
            new ObservedRun(Plan, runner) { People = () => Testbed.World.Settings.People }, clock: clock);
        Observer = new Observer(Tap, true, new Truth(new ReadingsTable(Plan.Job.NodeNames, truth ?? readings)));
    }

    public Plan Plan { get; }

    public MemoryTestbed Testbed { get; }

    public TelemetryTap Tap { get; }

    public Observer Observer { get; }

    /// <summary>A node that answers, but whose readings never come.</summary>
    public int? Starved { get; init; }

    /// <summary>It is given the first row that is still to be sent.</summary>
    public Action<long>? BeforeRound { get; set; }

    public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        clock.Rounds++;
        BeforeRound?.Invoke(grants[0].FirstRow);
        StatusReport?[] reports = [.. Testbed.Exchange(grants, cancel)];
        if (Starved is int node)
            reports[node] = reports[node]! with { RowsRead = 0 };
        return reports;
    }

    public Watched Run()
    {
        runner.Run([Tap], default);
        return this;
    }

    /// <summary>Runs, and takes a snapshot after every frame.</summary>
    public List<Snapshot> Follow(Action<Reception>? afterFrame = null)
    {
        List<Snapshot> seen = [];
        void Take(Reception reception)
        {
            seen.Add(Observer.Look());
            afterFrame?.Invoke(reception);
        }
        runner.Run([Tap, new Sink(Take)], default);
        return seen;
    }

    private sealed class Sink(Action<Reception> accept) : IResultSink
    {
        public void Accept(Reception reception) => accept(reception);
    }

    private sealed class RoundClock : TimeProvider
    {
        public long Rounds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Rounds;
    }
}
