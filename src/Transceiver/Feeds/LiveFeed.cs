using System.Runtime.ExceptionServices;
using Serilog;
using VecComp.Coding;
using VecComp.Files;
using VecComp.Transceiver.Node;

namespace VecComp.Transceiver.Feeds;

/// <summary>
/// Readings from standard input or a pipe, taken on a thread of their own as they come. They can be read only once.
/// </summary>
internal sealed class LiveFeed : IFeed
{
    /// <summary>Also room for the rows that come while the computation point is away.</summary>
    private const int LeastCapacity = 1 << 16;

    private readonly string source;
    private readonly bool fromNow;
    private readonly Func<IColumn> open;
    private readonly TaskCompletionSource<string> heading = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<ReadingQueue> queue = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource ended = new();
    private volatile ExceptionDispatchInfo? failure;
    private volatile Quantiser? quantiser;
    private volatile bool granted;
    private int capacity;
    private bool justJoined;

    public LiveFeed(NodeInput input)
        : this(InputFile.NameOf(input.Path), input.FromNow, () => new OwnColumn(input))
    {
    }

    /// <param name="source">What messages call the input.</param>
    public LiveFeed(string source, bool fromNow, Func<IColumn> open)
    {
        (this.source, this.fromNow, this.open) = (source, fromNow, open);
        new Thread(Read) { Name = "input", IsBackground = true }.Start();
    }

    public CancellationToken Failed => ended.Token;

    public bool IsLive => true;

    public bool AwaitsFirstRow => fromNow && !granted;

    public string Heading(CancellationToken cancel)
    {
        if (Task.WaitAny([heading.Task], 1000, cancel) < 0)
        {
            Log.Information(
                "Waiting for the first row of {Input}. With --name, a node joins before it has one.", source);
        }
        Task.WaitAny([heading.Task], cancel);
        ThrowIfFailed();
        return heading.Task.Result;
    }

    public ReadingQueue Open(LinkPlan link)
    {
        ThrowIfFailed();
        (quantiser, justJoined) = (link.Code.Quantiser, true);
        if (capacity == 0)
            queue.SetResult(new ReadingQueue(capacity = Math.Max(LeastCapacity, SensorNode.QueueCapacity(link))));
        return capacity >= SensorNode.QueueCapacity(link)
            ? queue.Task.Result
            : throw new RunException(
                "the computation point now runs a job with larger frames than before. Start this node again.");
    }

    public void Prepare(long firstRow, long rowsWanted)
    {
        if (!granted)
            Begin(firstRow);
        queue.Task.Result.Reserve(rowsWanted);
        long firstHeld = queue.Task.Result.FirstHeld;
        if (justJoined && firstRow < firstHeld)
        {
            Log.Warning(
                "Row {Row} is asked for, but {Input} cannot be read again, and rows before {Held} are gone. " +
                "Restart the computation point with --resume.",
                firstRow + 1, source, firstHeld + 1);
        }
        justJoined = false;
    }

    public void ThrowIfFailed() => failure?.Throw();

    // A read of standard input cannot be interrupted, so the thread may outlive this, and needs its token.
    public void Dispose() => ended.Cancel();

    private void Begin(long firstRow)
    {
        if (fromNow)
            queue.Task.Result.StartAt(firstRow);
        granted = true;
        if (fromNow)
        {
            Log.Information("The next reading belongs to row {Row}.", firstRow + 1);
        }
        else if (firstRow > queue.Task.Result.Progress.RowsRead)
        {
            Log.Warning(
                "The run is at row {Row}, and {Input} is taken to start at row 1, so this node is left out until it " +
                "has caught up. If its readings are live, add --from-now.",
                firstRow + 1, source);
        }
    }

    private void Read()
    {
        try
        {
            using IColumn column = open();
            heading.SetResult(column.Heading);
            if (!fromNow)
                queue.Task.Wait(ended.Token);
            while (column.Read(out double reading))
            {
                if (fromNow && !granted)
                    continue;
                column.WarnIfClamped(reading, quantiser!);
                queue.Task.Result.Add(reading, ended.Token);
            }
            queue.Task.Wait(ended.Token);
            queue.Task.Result.End();
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
            heading.TrySetResult("");
            ended.Cancel();
        }
    }
}
