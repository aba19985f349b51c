using System.Threading.Channels;
using VecComp.Coding;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>A run that the dashboard may read from, and never changes.</summary>
internal sealed record ObservedRun(Plan Plan, RoundRunner Runner)
{
    public Func<NodeContext, bool> IsConnected { get; init; } = node => node.Joined;

    /// <summary>How many move about in a simulated room, for the page alone. Null if that is not known.</summary>
    public Func<int?> People { get; init; } = () => null;
}

/// <summary>
/// The dashboard's only part on the receiver's thread. It counts every row, and takes a few frame snapshots a second.
/// It never waits: snapshots that are not collected in time are dropped.
/// </summary>
/// <param name="rowsBefore">The rows that an earlier run has done.</param>
internal sealed class TelemetryTap(ObservedRun run, long rowsBefore = 0, TimeProvider? clock = null) : IResultSink
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly Channel<FrameSnapshot> snapshots = Channel.CreateBounded<FrameSnapshot>(
        new BoundedChannelOptions(8) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly TimeProvider clock = clock ?? TimeProvider.System;
    private readonly long startedAt = (clock ?? TimeProvider.System).GetTimestamp();
    private double lastSnapshotAt = double.NegativeInfinity;

    /// <summary>The latest. Its view is made once, when a snapshot first needs it.</summary>
    private (Sounding? Result, double Seconds, ChannelsView? View) sounding;

    /// <summary>Another may take its place between frames. The rows are then numbered on.</summary>
    public ObservedRun Run { get; set; } = run;

    public RowCounts Rows { get; private set; }

    /// <summary>The page's time: since this was made, on the host's steady clock.</summary>
    public double Seconds => Math.Round(clock.GetElapsedTime(startedAt).TotalSeconds, 3);

    public ChannelReader<FrameSnapshot> Snapshots => snapshots.Reader;

    public void Accept(Reception reception)
    {
        for (int row = 0; row < reception.Round.Rows; row++)
            Rows = Rows.Plus(reception.StatusOf(row), reception.Rows.IsChecked[row]);
        double now = Seconds;
        if (!ReferenceEquals(Run.Runner.LatestSounding, sounding.Result))
            sounding = (Run.Runner.LatestSounding, now, null);
        if (now - lastSnapshotAt < Interval.TotalSeconds)
            return;
        lastSnapshotAt = now;
        snapshots.Writer.TryWrite(new FrameSnapshot(Run, reception, Rows, rowsBefore + Rows.All)
        {
            Seconds = now,
            Channels = ChannelsBehind(reception, now),
        });
    }

    /// <summary>A combiner that the round was given comes from a sounding.</summary>
    private ChannelsView ChannelsBehind(Reception reception, double now) =>
        !reception.Round.Format.Scheme.FormsSums ? new(ChannelSource.None, now, [])
        : reception.Round.Combiner is null ? ChannelsView.Of(ChannelSource.Pilots, now, reception.Channels)
        : sounding.View ??= ChannelsView.Of(ChannelSource.Sounding, sounding.Seconds, sounding.Result?.Channels);
}
