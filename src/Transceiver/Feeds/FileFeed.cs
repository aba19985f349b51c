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
        while (column.Read(out _))
            cancel.ThrowIfCancellationRequested();
    }

    public CancellationToken Failed => CancellationToken.None;

    public string Heading(CancellationToken cancel) => heading;

    public ReadingQueue Open(LinkPlan link)
    {
        Dispose();
        int capacity = SensorNode.QueueCapacity(link);
        open = (new OwnColumn(input), new ReadingQueue(capacity), capacity, link.Code.Quantiser);
        return open.Value.Queue;
    }

    public void Prepare(long firstRow)
    {
        (OwnColumn column, ReadingQueue queue, int capacity, Quantiser quantiser) = open!.Value;
        queue.ForgetBefore(firstRow);
        long since = Stopwatch.GetTimestamp();
        for ((long row, bool ended) = queue.Progress; !ended && row - capacity < firstRow; row++)
        {
            if (!column.Read(out double reading))
            {
                queue.End();
                return;
            }
            queue.Add(reading, CancellationToken.None);
            if (row >= firstRow)
                column.WarnIfClamped(reading, quantiser);
            else if (Stopwatch.GetElapsedTime(since) > LongestRead)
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
