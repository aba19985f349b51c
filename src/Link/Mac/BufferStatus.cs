using Serilog;

namespace VecComp.Link.Mac;

/// <summary>
/// Decides from the nodes' buffer status which rows can be sent. Once one node has a row, the others get the job's
/// patience to catch up, and then sit it out. Nodes with live readings announce them; only the others are polled.
/// </summary>
internal sealed class BufferStatus(IReadOnlyList<NodeContext> nodes, TimeSpan patience, LinkTuning tuning)
{
    private TimeSpan? waitingSince;
    private TimeSpan? nextPollAt;
    private bool membershipChanged = true;

    /// <summary>When the patience runs out, or the next poll is due.</summary>
    public TimeSpan? WakeAt { get; private set; }

    /// <inheritdoc cref="RunTally.Batches"/>
    public long Batches { get; private set; }

    /// <summary>Takes the control plane's newest knowledge of each node: null for one that is not connected.</summary>
    public void TakeLatest(IReadOnlyList<StatusReport?> latest)
    {
        membershipChanged = false;
        foreach (NodeContext node in nodes)
            membershipChanged |= !node.TakeProgress(latest[node.Index]);
    }

    /// <summary>
    /// Whether every node that would be waited for is known to have so many rows, or all that it ever will.
    /// </summary>
    public bool Offers(long row, int rows) => nodes.Any(node => node.Has(row + 1))
        && nodes.All(node => node.Has(row + rows) || node.Status.InputEnded || !IsAwaited(node, row));

    /// <summary>
    /// How many rows from this one on can be sent: at most <paramref name="wanted"/>, 0 when every input has ended, and
    /// null if they must be waited for.
    /// </summary>
    public int? RowsToSend(long row, int wanted, TimeSpan now)
    {
        NodeContext[] open = [.. nodes.Where(node => !node.EndsBefore(row))];
        NodeContext[] ready = [.. open.Where(node => node.Has(row + 1))];
        NodeContext[] late = [.. open.Except(ready).Where(node => IsAwaited(node, row))];
        bool ending = open.Length < nodes.Count && !open.Any(node => node.Joined);
        waitingSince ??= ready.Length > 0 || ending ? now : null;
        WakeAt = waitingSince + patience;

        long rows = ready.Length == 0 ? 0 : ready.Min(node => node.Status.RowsRead) - row;
        bool heardAgain = nextPollAt is not null || !NeedsPoll(row, wanted);
        bool upToDate = heardAgain || rows >= wanted || ready.All(node => node.Status.InputEnded && rows > 0);
        if (!((rows > 0 || ending) && upToDate && (late.Length == 0 || (heardAgain && now >= WakeAt))))
            return null;
        GoOnWithout(late, ready, row);
        (nextPollAt, waitingSince, WakeAt) = (null, null, null);
        Batches += rows > 0 && rows < wanted && ready.Any(node => node.Status.Announces) ? 1 : 0;
        return (int)Math.Min(rows, wanted);
    }

    /// <summary>Whether to poll the nodes now, for rows that must be waited for.</summary>
    public bool TakePoll(long row, int wanted, TimeSpan now)
    {
        if (!NeedsPoll(row, wanted))
            return false;
        bool due = !(now < nextPollAt);
        WakeAt = nextPollAt = due ? now + tuning.PollInterval : nextPollAt;
        return due;
    }

    /// <summary>A node that has every earlier row has caught up, even if it reads just after the others.</summary>
    private static bool IsAwaited(NodeContext node, long row) => !node.Lagging || node.Has(row);

    private static void GoOnWithout(NodeContext[] late, NodeContext[] ready, long row)
    {
        if (late.Any(node => !node.Lagging) && ready.Length > 0)
        {
            Log.Warning(
                "Going on from row {Row} without {Nodes}: no readings came in time.", row + 1,
                NodeContext.NamesOf(late));
        }
        if (ready.Where(node => node.Lagging).ToArray() is [_, ..] back)
            Log.Information("Taking part again from row {Row}: {Nodes}.", row + 1, NodeContext.NamesOf(back));
        Array.ForEach(late, node => node.Lagging = true);
        Array.ForEach(ready, node => node.Lagging = false);
    }

    private bool NeedsPoll(long row, int wanted) => membershipChanged || nodes.Any(node =>
        node is { Joined: true, Status: { Announces: false, InputEnded: false } } && !node.Has(row + wanted));
}
