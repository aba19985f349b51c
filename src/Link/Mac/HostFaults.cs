using Serilog;

namespace VecComp.Link.Mac;

/// <summary>A way for a host, and not the channel, to spoil a round.</summary>
internal enum HostFaultKind
{
    LateBeacon,
    Overflow,
    LateBurst,
    NodeOverflow,
}

/// <param name="Nodes">Those at fault; empty if it was the computation point.</param>
internal sealed record HostFault(HostFaultKind Kind, string Nodes = "")
{
    public override string ToString() => Kind switch
    {
        HostFaultKind.LateBeacon => "the computation point's host was late with a beacon",
        HostFaultKind.Overflow => "the computation point's radio overflowed, and samples were lost",
        HostFaultKind.LateBurst => $"the host of {Nodes} was late with a burst",
        _ => $"the radio of {Nodes} overflowed, and samples were lost",
    };
}

/// <summary>
/// Tells a host's fault from the channel's, and counts them. A node's counters show its fault only in a later status
/// report, so a round that may have been spoilt is held until the nodes have answered a grant that was issued after it.
/// </summary>
internal sealed class HostFaults(IReadOnlyList<NodeContext> nodes)
{
    private readonly Queue<(Round Round, long LaterRound, Action<HostFault?> Conclude)> held = [];
    private readonly int[] counts = new int[Enum.GetValues<HostFaultKind>().Length];

    /// <summary>The round whose reports the newest held one waits for; 0 if none is held.</summary>
    public long AwaitedRound { get; private set; }

    /// <summary>Rounds that were spoilt in this way.</summary>
    public int CountOf(HostFaultKind kind) => counts[(int)kind];

    public void Hold(Round round, long laterRound, Action<HostFault?> conclude)
    {
        held.Enqueue((round, laterRound, conclude));
        AwaitedRound = laterRound;
    }

    /// <summary>Concludes the rounds that waited for these reports, which the nodes' contexts have taken.</summary>
    public void TakeReports(long answeredRound)
    {
        while (held.TryPeek(out var oldest) && oldest.LaterRound <= answeredRound)
            held.Dequeue().Conclude(FaultSince(oldest.Round));
        AwaitedRound = held.Count > 0 ? AwaitedRound : 0;
    }

    /// <summary>Logs the first of each kind, the tenth, the hundredth and so on.</summary>
    public void Count(HostFault fault)
    {
        int count = ++counts[(int)fault.Kind];
        if (double.IsInteger(Math.Log10(count)))
            Log.Warning("A round is repeated, because {Fault} ({Count:N0} so far).", $"{fault}", count);
    }

    private HostFault? FaultSince(Round round)
    {
        HostFault? Blame(HostFaultKind kind, Func<NodeHealth, long> counter) =>
            nodes.Where(node => round.Reports[node.Index] is { Ready: true, Health: { } before }
                && node.Status.Health is { } now && counter(now) > counter(before)).ToArray() is [_, ..] found
            ? new HostFault(kind, NodeContext.NamesOf(found))
            : null;
        return Blame(HostFaultKind.NodeOverflow, health => health.Overflows)
            ?? Blame(HostFaultKind.LateBurst, health => health.LateBursts + health.Underflows);
    }
}
