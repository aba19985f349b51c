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
    private readonly StatusReport?[] latest;
    private readonly IReadings readings;
    private readonly ControlMeter meter;
    private readonly ReadingsDealer dealer;
    private bool mayAnnounce;
    private long now;

    public MemoryTestbed(LinkPlan link, WorldSettings settings, IReadings readings)
    {
        (this.link, this.readings, dealer) = (link, readings, new ReadingsDealer(link, readings));
        (World, meter, latest) = (new World(settings), new ControlMeter(link), new StatusReport?[link.Nodes]);
        Radio = Attach("cp", link.ReceiveAntennas, isNode: false);
        nodes = [.. dealer.Queues.Select((queue, index) => Start(index, queue))];
    }

    /// <summary>A node has handed its radio a burst.</summary>
    public event Action<int, SentBurst>? Sent;

    public World World { get; }

    /// <summary>The computation point's.</summary>
    public MemoryRadio Radio { get; }

    public IReadOnlyList<MemoryNode> Nodes => nodes;

    /// <inheritdoc cref="ReadingsDealer.RowsAhead"/>
    public int RowsAhead { get => dealer.RowsAhead; set => dealer.RowsAhead = value; }

    /// <summary>If given, rows come one at a time on the world's clock, and the nodes announce them.</summary>
    public double? RowIntervalSeconds { get => dealer.RowIntervalSeconds; init => dealer.RowIntervalSeconds = value; }

    public long ControlBytes => meter.Bytes;

    public IReadOnlyList<StatusReport?>? Latest
    {
        get
        {
            if (RowIntervalSeconds is null || !latest.Any(report => report is not null))
                return null;
            dealer.Deal(now, default);
            for (int index = 0; index < nodes.Length; index++)
            {
                (long rowsRead, bool ended) = nodes[index].Readings.Progress;
                if (latest[index] is not { } told || (told.RowsRead, told.InputEnded) == (rowsRead, ended))
                    continue;
                latest[index] = told with { RowsRead = rowsRead, InputEnded = ended };
                if (mayAnnounce)
                    meter.CountAnnouncement(latest[index]!);
            }

            // A node announces again only after a grant has taken the rows that it told of.
            mayAnnounce &= dealer.RowsDealt == dealer.Wanted.First;
            return latest;
        }
    }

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
        dealer.Wanted = (grants[0].AcknowledgedRows ?? grants[0].FirstRow, grants[0].RowsWanted);
        dealer.Deal(now, cancel);
        for (int index = 0; index < nodes.Length; index++)
        {
            if ((latest[index] = nodes[index].Accept(grants[index])) is not { } report)
                continue;
            bool announces = RowIntervalSeconds is not null && !nodes[index].Readings.IsFull;
            meter.CountRound(grants[index], latest[index] = report with { Announces = announces });
        }
        mayAnnounce |= grants[0].Kind == GrantKind.Data;
        return [.. latest];
    }

    /// <summary>Nothing is on the air until then, so no radio needs those samples.</summary>
    public bool SkipToNextReading()
    {
        if (RowIntervalSeconds is null || dealer.NextAt <= now)
            return false;
        now = dealer.NextAt;
        foreach (MemoryRadio radio in nodes.Select(node => node.Radio).Append(Radio))
            radio.SkipTo(radio.Station.SampleAt(now));
        return true;
    }

    private MemoryNode Start(int index, ReadingQueue queue)
    {
        MemoryRadio radio = Attach(World.NodeName(index), link.TransmitAntennas, isNode: true);
        meter.CountSession(index, readings.NodeNames[index]);
        return new MemoryNode(new SensorNode(link, index, radio, queue), radio, queue);
    }

    private MemoryRadio Attach(string name, int channels, bool isNode) =>
        new(World.Attach(name, channels, isNode), World.Settings, () => now, Advance);

    private void Advance(long from, long to)
    {
        World.Forget(Math.Min(from, now));
        now = Math.Max(now, to);
        for (int index = 0; index < nodes.Length; index++)
        {
            SensorNode node = nodes[index].Node;
            SentBurst? before = node.LastBurst;
            while (nodes[index].IsOn && node.Listen(TimeSpan.Zero))
            {
                if (node.LastBurst is { } burst && burst != before)
                    Sent?.Invoke(index, before = burst);
            }
        }
    }
}
