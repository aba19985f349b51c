using VecComp.Air;
using VecComp.ComputationPoint.Rounds;
using VecComp.Node;
using VecComp.Protocol.Control;
using VecComp.Protocol.Frames;
using VecComp.Protocol.Readings;

namespace VecComp.Workbench.Memory;

/// <summary>One node of a <see cref="MemoryTestbed"/>.</summary>
internal sealed record MemoryNode(SensorNode Node, MemoryRadio Radio, ReadingQueue Readings);

/// <summary>
/// A world, its nodes and their control plane on one thread. The computation point drives it: whenever it waits for
/// samples, the nodes first listen up to that time.
/// </summary>
internal sealed class MemoryTestbed : IControlPlane
{
    private readonly IReadings readings;
    private readonly int capacity;
    private readonly double[] row;
    private long rowsFed;
    private long now;

    public MemoryTestbed(LinkPlan link, WorldSettings settings, IReadings readings)
    {
        (this.readings, capacity, row) = (readings, SensorNode.QueueCapacity(link), new double[link.Nodes]);
        World = new World(settings);
        Radio = Attach("cp", link.ReceiveAntennas, isNode: false);
        Nodes = [.. Enumerable.Range(0, link.Nodes).Select(index =>
        {
            MemoryRadio radio = Attach(World.NodeName(index), link.TransmitAntennas, isNode: true);
            var queue = new ReadingQueue(capacity);
            return new MemoryNode(new SensorNode(link, index, radio, queue), radio, queue);
        })];
    }

    public World World { get; }

    /// <summary>The computation point's.</summary>
    public MemoryRadio Radio { get; }

    public IReadOnlyList<MemoryNode> Nodes { get; }

    public IReadOnlyList<Reply?> Exchange(IReadOnlyList<Order> orders, CancellationToken cancel)
    {
        Feed(orders[0].FirstRow, cancel);
        return [.. Nodes.Select((node, index) => node.Node.Obey(orders[index]))];
    }

    private MemoryRadio Attach(string name, int channels, bool isNode) =>
        new(World.Attach(name, channels, isNode), World.Settings, () => now, Advance);

    /// <summary>Deals each node its own column.</summary>
    private void Feed(long firstWanted, CancellationToken cancel)
    {
        foreach (MemoryNode node in Nodes)
            node.Readings.ForgetBefore(firstWanted);
        for (; rowsFed < firstWanted + capacity && readings.Read(row, []); rowsFed++)
        {
            for (int index = 0; index < row.Length; index++)
                Nodes[index].Readings.Add(row[index], cancel);
        }
        for (int index = 0; rowsFed < firstWanted + capacity && index < row.Length; index++)
            Nodes[index].Readings.End();
    }

    private void Advance(long from, long to)
    {
        World.Forget(Math.Min(from, now));
        now = Math.Max(now, to);
        foreach (MemoryNode node in Nodes)
        {
            while (node.Node.Listen(TimeSpan.Zero))
            {
            }
        }
    }
}
