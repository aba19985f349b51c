using Serilog;

namespace VecComp.Link.Mac;

/// <summary>
/// Decides from the nodes' buffer status which rows can be sent. Once one node has a row, the others get the job's
/// patience to catch up, and then sit it out.
/// </summary>
internal sealed class BufferStatus(IReadOnlyList<NodeContext> nodes, TimeSpan patience)
{
    private TimeSpan? waitingSince;

    /// <summary>How often the nodes have had to be polled for the present rows.</summary>
    public int Polls { get; private set; }

    /// <summary>Whether every node that would be waited for at a row is known to have read so many.</summary>
    public bool Offers(long row, long rows) =>
        nodes.Any(node => node.Has(rows))
        && nodes.All(node => node.Has(rows) || !IsAwaited(node, row) || node.EndsBefore(row));

    /// <summary>
    /// How many rows from this one on can be sent: at most <paramref name="wanted"/>, 0 when every input has ended, and
    /// null if the nodes must be polled first.
    /// </summary>
    public int? RowsToSend(long row, int wanted, TimeSpan now)
    {
        NodeContext[] open = [.. nodes.Where(node => !node.EndsBefore(row))];
        NodeContext[] ready = [.. open.Where(node => node.Has(row + 1))];
        NodeContext[] late = [.. open.Except(ready).Where(node => IsAwaited(node, row))];
        bool ending = open.Length < nodes.Count && !open.Any(node => node.Joined);
        waitingSince ??= ready.Length > 0 || ending ? now : null;

        long rows = ready.Length == 0 ? 0 : ready.Min(node => node.Status.RowsRead) - row;
        bool upToDate = Polls > 0 || rows >= wanted, timedOut = Polls > 0 && now - waitingSince >= patience;
        if (!((rows > 0 || ending) && upToDate && (late.Length == 0 || timedOut)))
        {
            Polls++;
            return null;
        }
        GoOnWithout(late, ready, row);
        (Polls, waitingSince) = (0, null);
        return (int)Math.Min(rows, wanted);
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
}
