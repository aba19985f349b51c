using VecComp.Files.Readings;
using VecComp.Transceiver.Node;

namespace VecComp.Simulator;

/// <summary>
/// Reads a table once, and gives each node its own column as the rows are wanted and their time comes.
/// </summary>
internal sealed class ReadingsDealer(LinkPlan link, IReadings readings)
{
    private readonly double[] row = new double[link.Nodes];
    private bool? hasNextRow;

    public IReadOnlyList<ReadingQueue> Queues { get; } =
        [.. Enumerable.Range(0, link.Nodes).Select(_ => new ReadingQueue(SensorNode.QueueCapacity(link)))];

    /// <summary>How many rows the nodes read before they are wanted; at most what their queues hold.</summary>
    public int RowsAhead { get; set => field = Math.Min(value, SensorNode.QueueCapacity(link)); } =
        SensorNode.QueueCapacity(link);

    /// <summary>If given, rows come one at a time on the world's clock.</summary>
    public double? RowIntervalSeconds { get; set; }

    /// <summary>The first row that is still wanted, and how far to read ahead.</summary>
    public (long First, long Rows) Wanted { get; set; }

    public long RowsDealt { get; private set; }

    /// <summary>When the next row is read, in samples.</summary>
    public long NextAt => (long)(RowsDealt * (RowIntervalSeconds ?? 0) * link.SampleRateHz);

    public void Deal(long now, CancellationToken cancel)
    {
        long end = Math.Max(Wanted.First + RowsAhead, Wanted.Rows);
        foreach (ReadingQueue queue in Queues)
        {
            queue.ForgetBefore(Wanted.First);
            end = Math.Min(end, queue.Reserve(Wanted.Rows));
        }
        for (; RowsDealt < end && (hasNextRow ??= readings.Read(row, [])) && NextAt <= now; RowsDealt++)
        {
            hasNextRow = null;
            for (int index = 0; index < row.Length; index++)
                Queues[index].Add(row[index], cancel);
        }
        for (int index = 0; hasNextRow == false && index < row.Length; index++)
            Queues[index].End();
    }
}
