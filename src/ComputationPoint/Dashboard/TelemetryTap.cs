using System.Diagnostics;
using System.Threading.Channels;
using VecComp.Coding;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>A run that the dashboard may read from, and never changes.</summary>
internal sealed record ObservedRun(Plan Plan, RoundRunner Runner)
{
    public Func<NodeContext, bool> IsConnected { get; init; } = node => node.Joined;
}

/// <summary>
/// The dashboard's only part on the receiver's thread. It counts every row, and takes a few frame snapshots a second.
/// It never waits: snapshots that are not collected in time are dropped.
/// </summary>
/// <param name="rowsBefore">The rows that an earlier run has done.</param>
internal sealed class TelemetryTap(ObservedRun run, long rowsBefore = 0) : IResultSink
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly Channel<FrameSnapshot> snapshots = Channel.CreateBounded<FrameSnapshot>(
        new BoundedChannelOptions(8) { FullMode = BoundedChannelFullMode.DropOldest });

    private long? lastSnapshotAt;

    /// <summary>Another may take its place between frames. The rows are then numbered on.</summary>
    public ObservedRun Run { get; set; } = run;

    public RowCounts Rows { get; private set; }

    public ChannelReader<FrameSnapshot> Snapshots => snapshots.Reader;

    public void Accept(Reception reception)
    {
        for (int row = 0; row < reception.Round.Rows; row++)
            Rows = Rows.Plus(reception.StatusOf(row), reception.Rows.IsChecked[row]);
        if (lastSnapshotAt is long last && Stopwatch.GetElapsedTime(last) < Interval)
            return;
        lastSnapshotAt = Stopwatch.GetTimestamp();
        snapshots.Writer.TryWrite(new FrameSnapshot(Run, reception, Rows, rowsBefore + Rows.All));
    }
}
