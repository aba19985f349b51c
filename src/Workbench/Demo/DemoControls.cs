using VecComp.Channels;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Link.Schemes;

namespace VecComp.Workbench.Demo;

/// <summary>The live demo's controls. Browsers set them, and the simulation reads them before each round.</summary>
internal sealed class DemoControls(Job job) : ISimulationControls
{
    private readonly Lock gate = new();

    private volatile ControlsView view = new(
        new Dial(Math.Min(-10, job.TrueConditions.SnrDb), Math.Max(40, job.TrueConditions.SnrDb), 1),
        job.TrueConditions.SnrDb,
        job.TrueConditions.Trace is null ? new Dial(0, Motion.MostPeople, 1) : null,
        job.TrueConditions.People,
        job.Scheme?.Name ?? SchemeList.Auto,
        new Dial(job.Coding.Quantiser.Low, job.Coding.Quantiser.High, job.Coding.Quantiser.Step),
        [.. job.NodeNames.Select(_ => new NodeControl(On: true, Held: null))]);

    public ControlsView View => view;

    public IScheme? Scheme => SchemeList.Find(view.Mode);

    public void Apply(ControlRequest request)
    {
        lock (gate)
        {
            view = view with
            {
                SnrDb = Within(view.Snr, request.SnrDb, "snrDb") ?? view.SnrDb,
                People = request.People is int people ? PeopleWithin(people) : view.People,
                Mode = request.Mode is null ? view.Mode
                    : SchemeList.OfMode(request.Mode, why => new InputException(why))?.Name ?? SchemeList.Auto,
                Nodes = request is { On: null, Reading: null, Release: null } ? view.Nodes : NodesAfter(request),
            };
        }
    }

    private static double? Within(Dial dial, double? value, string name) => value < dial.Least || value > dial.Most
        ? throw new InputException($"{name} must be from {dial.Least} to {dial.Most}.")
        : value;

    private int PeopleWithin(int people) => view.Crowd is { } crowd
        ? (int)Within(crowd, people, "people")!
        : throw new InputException("people cannot be set: a measured channel has its own motion.");

    private NodeControl[] NodesAfter(ControlRequest request)
    {
        NodeControl[] nodes = [.. view.Nodes];
        if (request.Node is not (>= 1 and int number) || number > nodes.Length)
            throw new InputException($"node must be from 1 to {nodes.Length}.");
        (bool on, double? held) = nodes[number - 1];
        nodes[number - 1] = new NodeControl(
            request.On ?? on,
            request.Release == true ? null : Within(view.Reading, request.Reading, "reading") ?? held);
        return nodes;
    }
}
