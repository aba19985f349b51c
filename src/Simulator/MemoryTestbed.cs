using VecComp.Air;
using VecComp.Files.Readings;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.Node;

namespace VecComp.Simulator;

/// <summary>One node of a <see cref="MemoryTestbed"/>.</summary>
internal sealed record MemoryNode(SensorNode Node, MemoryRadio Radio, ReadingQueue Readings)
{
    public bool IsOn { get; init; } = true;

    /// <summary>How often it has been switched on again.</summary>
    public ulong Restarts { get; init; }

    public StatusReport? Accept(Grant grant) => IsOn ? Node.Accept(grant) with { Incarnation = Restarts } : null;
}

/// <summary>
/// A world, its nodes and their control plane on one thread. The computation point drives it: whenever it waits for
/// samples, the nodes first listen up to that time.
/// </summary>
internal sealed class MemoryTestbed : IInstantControlPlane
{
    private readonly LinkPlan link;
    private readonly MemoryNode[] nodes;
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
        (this.link, RowsAhead) = (link, capacity);
        nodes = [.. Enumerable.Range(0, link.Nodes).Select(index => Start(index, new ReadingQueue(capacity)))];
    }

    public World World { get; }

    /// <summary>The computation point's.</summary>
    public MemoryRadio Radio { get; }

    public IReadOnlyList<MemoryNode> Nodes => nodes;

    /// <summary>How many rows the nodes read before they are wanted; at most what their queues hold.</summary>
    public int RowsAhead { get; set => field = Math.Min(value, capacity); }

    /// <summary>A node that is off neither reports nor listens. It restarts with no state and new phases.</summary>
    public void Switch(int index, bool on)
    {
        MemoryNode node = nodes[index];
        if (!on)
            nodes[index] = node with { IsOn = false };
        else if (!node.IsOn)
            nodes[index] = Start(index, node.Readings) with { Restarts = node.Restarts + 1 };
    }

    public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        Feed(grants[0].AcknowledgedRows ?? grants[0].FirstRow, grants[0].RowsWanted, cancel);
        return [.. Nodes.Select((node, index) => node.Accept(grants[index]))];
    }

    private MemoryNode Start(int index, ReadingQueue queue)
    {
        MemoryRadio radio = Attach(World.NodeName(index), link.TransmitAntennas, isNode: true);
        return new MemoryNode(new SensorNode(link, index, radio, queue), radio, queue);
    }

    private MemoryRadio Attach(string name, int channels, bool isNode) =>
        new(World.Attach(name, channels, isNode), World.Settings, () => now, Advance);

    /// <summary>Gives each node its own column.</summary>
    private void Feed(long firstWanted, long rowsWanted, CancellationToken cancel)
    {
        long end = Math.Max(firstWanted + RowsAhead, rowsWanted);
        foreach (MemoryNode node in Nodes)
        {
            node.Readings.ForgetBefore(firstWanted);
            end = Math.Min(end, node.Readings.Reserve(rowsWanted));
        }
        for (; rowsFed < end && readings.Read(row, []); rowsFed++)
        {
            for (int index = 0; index < row.Length; index++)
                Nodes[index].Readings.Add(row[index], cancel);
        }
        for (int index = 0; rowsFed < end && index < row.Length; index++)
            Nodes[index].Readings.End();
    }

    private void Advance(long from, long to)
    {
        World.Forget(Math.Min(from, now));
        now = Math.Max(now, to);
        foreach (MemoryNode node in Nodes)
        {
            while (node.IsOn && node.Node.Listen(TimeSpan.Zero))
            {
            }
        }
    }
}
