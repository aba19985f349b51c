using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Serilog;
using VecComp.Files.Results;
using VecComp.Protocol.Control;

namespace VecComp.Transceiver.Results;

/// <summary>Where a node's copy of the results goes.</summary>
internal interface IResultListener
{
    /// <summary>Called once, before the first row.</summary>
    void Begin(IReadOnlyList<string> columns);

    /// <param name="row">Counted from 1.</param>
    void Take(long row, ReadOnlySpan<double> values, int nodes, RowStatus status);

    void Flush();
}

/// <summary>
/// A node's copy of the results. Every row reaches the listener once and in order, as
/// <see cref="RowStatus.Missed"/> if it did not reach the node. A thread of its own does that, so a slow listener
/// cannot make a burst late. If it falls too far behind, it misses rows.
/// </summary>
internal sealed class ResultInbox : IDisposable
{
    private const int MostWaiting = 4096;

    private readonly BlockingCollection<Action> work = [];
    private readonly IResultListener listener;
    private readonly Thread thread;
    private volatile ExceptionDispatchInfo? failure;
    private IReadOnlyList<string>? columns;
    private long? nextRow;
    private long missed;

    /// <param name="fromNow">The rows from before the node's joining are left out, and not called missed.</param>
    public ResultInbox(IResultListener listener, bool fromNow)
    {
        (this.listener, nextRow) = (listener, fromNow ? null : 0);
        (thread = new Thread(Work) { Name = "results", IsBackground = true }).Start();
    }

    /// <summary>Called with each job that the node is given.</summary>
    public void Begin(IReadOnlyList<string> given)
    {
        if (columns?.SequenceEqual(given) == false)
        {
            throw new RunException(
                "the computation point now computes other functions than the results so far hold. Start this node " +
                "again.");
        }
        if (columns is null)
            work.Add(() => listener.Begin(given));
        columns = given;
    }

    /// <summary>The node takes part from this row on, counted from 0.</summary>
    public void Join(long row) => work.Add(() => nextRow ??= row);

    public void Take(byte[] packed)
    {
        if (work.Count < MostWaiting)
            work.Add(() => Deliver(ResultBatch.Unpack(packed, columns!.Count)));
    }

    /// <summary>The job is done, with so many rows.</summary>
    public void End(long rows) => work.Add(() => MissBefore(rows));

    public void ThrowIfFailed() => failure?.Throw();

    /// <summary>Waits until the listener has every row so far.</summary>
    public void Dispose()
    {
        if (work.IsAddingCompleted)
            return;
        work.CompleteAdding();
        thread.Join();
        if (missed > 0)
            Log.Warning("{Count:N0} rows of results did not reach this node, and are marked as missed.", missed);
    }

    private void Work()
    {
        try
        {
            foreach (Action step in work.GetConsumingEnumerable())
            {
                step();
                listener.Flush();
            }
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    /// <summary>Rows that a restarted computation point sends again are not passed on twice.</summary>
    private void Deliver(ResultRows? batch)
    {
        if (batch is null)
            return;
        MissBefore(batch.FirstRow);
        double[] values = new double[batch.Columns.Count];
        for (long row = nextRow!.Value - batch.FirstRow; row < batch.Statuses.Length; row++)
        {
            for (int column = 0; column < values.Length; column++)
                values[column] = batch.Columns[column].Values[(int)batch.Columns[column].Picks[(int)row]];
            listener.Take((++nextRow).Value, values, (int)batch.Nodes[(int)row], (RowStatus)batch.Statuses[(int)row]);
        }
    }

    private void MissBefore(long row)
    {
        double[] none = [.. columns!.Select(_ => double.NaN)];
        for (nextRow ??= row; nextRow < row; missed++)
            listener.Take((++nextRow).Value, none, 0, RowStatus.Missed);
    }
}
