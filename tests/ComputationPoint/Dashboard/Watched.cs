using VecComp.ComputationPoint.Dashboard;
using VecComp.Files.Readings;
using VecComp.Link.Planning;
using VecComp.Protocol.Control;
using VecComp.Simulator;
using VecComp.Tests.Radio.Soapy;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.ComputationPoint.Dashboard;

/// <summary>A run in memory with a tap on it, ready to start.</summary>
internal sealed class Watched : IControlPlane
{
    private readonly RoundRunner runner;

    public Watched(string keys, double[][] readings, double[][]? truth = null, double? loadNodes = null)
    {
        Plan = Jobs.Plan(keys, readings.Length);
        var world = MemoryRun.WorldFor(Plan) with { LoadNodes = loadNodes ?? Plan.Job.Nodes };
        Testbed = new MemoryTestbed(Plan.Link, world, new ReadingsTable(Plan.Job.NodeNames, readings));
        runner = new RoundRunner(Plan, Testbed.Radio, this);
        TelemetryTap = new TelemetryTap(new ObservedRun(Plan, runner));
        Observer = new Observer(TelemetryTap, true, new Truth(new ReadingsTable(Plan.Job.NodeNames, truth ?? readings)));
    }

    public Plan Plan { get; }

    public MemoryTestbed Testbed { get; }

    public TelemetryTap TelemetryTap { get; }

    public Observer Observer { get; }

    /// <summary>A node that answers, but whose readings never come.</summary>
    public int? Starved { get; init; }

    /// <summary>It is given the first row that is still to be sent.</summary>
    public Action<long>? BeforeRound { get; set; }

    public IReadOnlyList<Reply?> Exchange(IReadOnlyList<Order> orders, CancellationToken cancel)
    {
        BeforeRound?.Invoke(orders[0].FirstRow);
        IReadOnlyList<Reply?> replies = Testbed.Exchange(orders, cancel);
        if (Starved is int node)
            replies[node]!.RowsRead = 0;
        return replies;
    }

    public Watched Run()
    {
        runner.Run([TelemetryTap], default);
        return this;
    }
}
