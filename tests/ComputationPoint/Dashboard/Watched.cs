using VecComp.ComputationPoint.Dashboard;
using VecComp.ComputationPoint.Rounds;
using VecComp.Protocol.Planning;
using VecComp.Protocol.Readings;
using VecComp.Tests.Support;
using VecComp.Workbench.Memory;

namespace VecComp.Tests.ComputationPoint.Dashboard;

/// <summary>A run in memory with a lookout on it, ready to start.</summary>
internal sealed class Watched
{
    private readonly Conductor conductor;

    public Watched(string keys, double[][] readings, double[][]? truth = null, double? loadNodes = null)
    {
        Plan = Jobs.Plan(keys, readings.Length);
        var world = MemoryRun.WorldFor(Plan) with { LoadNodes = loadNodes ?? Plan.Job.Nodes };
        Testbed = new MemoryTestbed(Plan.Link, world, new ReadingsTable(Plan.Job.NodeNames, readings));
        conductor = new Conductor(Plan, Testbed.Radio, Testbed);
        Lookout = new Lookout(new ObservedRun(Plan, conductor));
        Observer = new Observer(Lookout, true, new Truth(new ReadingsTable(Plan.Job.NodeNames, truth ?? readings)));
    }

    public Plan Plan { get; }

    public MemoryTestbed Testbed { get; }

    public Lookout Lookout { get; }

    public Observer Observer { get; }

    public Watched Run()
    {
        conductor.Run([Lookout], default);
        return this;
    }
}
