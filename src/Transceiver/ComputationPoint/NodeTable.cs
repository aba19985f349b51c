using System.Diagnostics;
using Serilog;
using VecComp.Link.Jobs;
using VecComp.Protocol.Control;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>The nodes as the control plane shows them: who is there, and which rows they have.</summary>
internal sealed class NodeTable(Job job, IControlPlane control)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(5);

    public IReadOnlyList<NodeContext> Nodes { get; } =
        [.. job.NodeNames.Select((name, index) => new NodeContext(index, name))];

    /// <summary>Of the latest orders, counted from 1.</summary>
    public long Round { get; private set; }

    /// <summary>The first row that is still to be sent, counted from 0.</summary>
    public long Row { get; set; }

    public bool SomeFrequencyUnsure => Nodes.Any(node => node is { Joined: true, LastReply.FrequencyUnsure: true });

    public static string NamesOf(IEnumerable<NodeContext> nodes) => NamesOf([.. nodes.Select(node => node.Name)]);

    public static string NamesOf(IReadOnlyList<string> names)
    {
        const int Shown = 12;
        return string.Join(", ", names.Take(Shown)) + (names.Count > Shown ? $" and {names.Count - Shown} more" : "");
    }

    /// <summary>Opens a round. Returns, for each node, whether it is ready to answer the beacon.</summary>
    /// <param name="orderFor">Null lets a node rest.</param>
    public bool[] Order(Func<NodeContext, Order?> orderFor, CancellationToken cancel)
    {
        Round++;
        Order[] orders = [.. Nodes.Select(node => orderFor(node) ?? new Order())];
        foreach (Order order in orders)
            (order.Round, order.FirstRow) = (Round, Row);
        IReadOnlyList<Reply?> replies = control.Exchange(orders, cancel);
        foreach (NodeContext node in Nodes)
            node.Take(replies[node.Index]);
        return [.. replies.Select(reply => reply is { Ready: true })];
    }

    /// <summary>Whether every node that would be waited for is known to have read so many rows.</summary>
    public bool Offers(long rows) =>
        Nodes.Any(node => node.Has(rows))
        && Nodes.All(node => node.Has(rows) || !node.IsAwaited(Row) || node.EndsBefore(Row));

    /// <summary>
    /// Waits until there are rows to send, and says how many, at most <paramref name="wanted"/>; 0 when every input has
    /// ended. Once one node has a row, the others get the job's patience to catch up, and then sit it out.
    /// </summary>
    public int AwaitRows(int wanted, CancellationToken cancel)
    {
        Stopwatch? waiting = null;
        for (int polls = 0; ; polls++)
        {
            cancel.ThrowIfCancellationRequested();
            NodeContext[] open = [.. Nodes.Where(node => !node.EndsBefore(Row))],
                ready = [.. open.Where(node => node.Has(Row + 1))];
            NodeContext[] late = [.. open.Except(ready).Where(node => node.IsAwaited(Row))];
            bool ending = open.Length < Nodes.Count && !open.Any(node => node.Joined);
            waiting ??= ready.Length > 0 || ending ? Stopwatch.StartNew() : null;

            long rows = ready.Length == 0 ? 0 : ready.Min(node => node.LastReply.RowsRead) - Row;
            bool fresh = polls > 0 || rows >= wanted;
            if ((rows > 0 || ending) && fresh && (late.Length == 0 || (polls > 0 && waiting!.Elapsed >= job.Patience)))
            {
                GiveUpOn(late, ready);
                return (int)Math.Min(rows, wanted);
            }
            if (polls > 0)
                cancel.WaitHandle.WaitOne(PollInterval);
            Order(_ => null, cancel);
        }
    }

    private void GiveUpOn(NodeContext[] late, NodeContext[] ready)
    {
        if (late.Any(node => !node.Lagging) && ready.Length > 0)
            Log.Warning("Going on from row {Row} without {Nodes}: no readings came in time.", Row + 1, NamesOf(late));
        if (ready.Any(node => node.Lagging))
        {
            Log.Information(
                "Taking part again from row {Row}: {Nodes}.", Row + 1, NamesOf(ready.Where(node => node.Lagging)));
        }

        Array.ForEach(late, node => node.Lagging = true);
        Array.ForEach(ready, node => node.Lagging = false);
    }
}
