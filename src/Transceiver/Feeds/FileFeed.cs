using System.Diagnostics;
using VecComp.Coding;
using VecComp.Transceiver.Node;

namespace VecComp.Transceiver.Feeds;

/// <summary>
/// Readings from a file, read on the caller's thread as they are wanted. Each join opens the file again, so a restarted
/// computation point may ask for any row.
/// </summary>
internal sealed class FileFeed : IFeed
{
    /// <summary>A node that is far behind catches up over several rounds rather than be late with a report.</summary>
    private static readonly TimeSpan LongestRead = TimeSpan.FromMilliseconds(400);

    private readonly NodeInput input;
    private readonly string heading;
    private (OwnColumn Column, ReadingQueue Queue, int Capacity, Quantiser Quantiser)? open;

    /// <summary>
    /// Reads the whole file once, so that a fault in it is found before the run rather than during it.
    /// </summary>
    public FileFeed(NodeInput input, CancellationToken cancel)
    {
        using var column = new OwnColumn(input);
        (this.input, heading) = (input, column.Heading);
        for (TotalRows = 0; column.Read(out _); TotalRows++)
            cancel.ThrowIfCancellationRequested();
    }

    public CancellationToken Failed => CancellationToken.None;

    public bool IsLive => false;

    public long? TotalRows { get; }

    public string Heading(CancellationToken cancel) => heading;

    public ReadingQueue Open(LinkPlan link)
    {
        Dispose();
        int capacity = SensorNode.QueueCapacity(link);
        open = (new OwnColumn(input), new ReadingQueue(capacity), capacity, link.Code.Quantiser);
        return open.Value.Queue;
    }

    public void Prepare(long firstRow, long rowsWanted)
    {
        (OwnColumn column, ReadingQueue queue, int capacity, Quantiser quantiser) = open!.Value;
        queue.ForgetBefore(firstRow);
        long end = Math.Min(
            Math.Max(firstRow + Math.Min(capacity, long.MaxValue - firstRow), rowsWanted), queue.Reserve(rowsWanted));
        long since = Stopwatch.GetTimestamp();
        Span<double> batch = stackalloc double[1024];
        for ((long row, bool ended) = queue.Progress; !ended && row < end;)
        {
            int count = 0;
            for (; count < batch.Length && row < end && !(ended = !column.Read(out batch[count])); count++)
            {
                if (row++ >= firstRow)
                    column.WarnIfClamped(batch[count], quantiser);
            }
            queue.AddReserved(batch[..count]);
            if (ended)
                queue.End();
            if (row < firstRow && Stopwatch.GetElapsedTime(since) > LongestRead)
                return;
        }
    }

    public void ThrowIfFailed()
    {
    }

    public void Dispose()
    {
        open?.Column.Dispose();
        open = null;
    }
}
