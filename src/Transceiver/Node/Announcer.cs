using VecComp.Protocol.Control;

namespace VecComp.Transceiver.Node;

/// <summary>
/// Writes a node's messages, and tells the computation point of live readings so that it need not poll. After a frame
/// that leaves some of its rows unsent it stays silent, because another grant is coming, whose report will tell.
/// </summary>
internal sealed class Announcer : IDisposable
{
    private readonly Lock gate = new();
    private readonly AutoResetEvent news = new(false);
    private readonly ControlCall call;
    private readonly ReadingQueue readings;
    private readonly CancellationTokenSource ended;
    private readonly Thread? thread;
    private (long RowsRead, bool Ended)? told;
    private long grantedRows;

    /// <param name="announces">False if the readings are not live, or the computation point polls for them.</param>
    public Announcer(ControlCall call, ReadingQueue readings, bool announces, CancellationToken cancel)
    {
        (this.call, this.readings, ended) = (call, readings, CancellationTokenSource.CreateLinkedTokenSource(cancel));
        if (!announces)
            return;
        thread = new Thread(Announce) { Name = "announcer", IsBackground = true };
        thread.Start();
    }

    public void Answer(Grant grant, StatusReport report)
    {
        lock (gate)
        {
            // A node that is only polled may have been passed over, so no grant is sure to come.
            grantedRows = grant.Kind == GrantKind.Data ? grant.FirstRow + grant.Rows : long.MaxValue;
            told = readings.Progress;
            report = report with
            {
                RowsRead = told.Value.RowsRead,
                InputEnded = told.Value.Ended,
                Announces = thread is not null && !readings.IsFull,
            };
            call.Send(new FromNode { Reply = Wire.Encode(report, grant.Round) }, ended.Token);
            news.Set();
        }
    }

    public void Dispose()
    {
        ended.Cancel();
        news.Set();
        thread?.Join();
        readings.SignalOnChange(null, default);
        ended.Dispose();
        news.Dispose();
    }

    private void Announce()
    {
        try
        {
            while (news.WaitOne() && !ended.IsCancellationRequested)
            {
                lock (gate)
                    Tell();
            }
        }
        catch (OperationCanceledException)
        {
            // The session is over.
        }
    }

    private void Tell()
    {
        if (told is not { } before)
            return;
        (long rowsRead, bool inputEnded) now = readings.Progress;
        if (now.inputEnded != before.Ended || (now.rowsRead > before.RowsRead && before.RowsRead <= grantedRows))
        {
            told = before = now;
            var progress = new Announce { RowsRead = now.rowsRead, InputEnded = now.inputEnded };
            call.Send(new FromNode { Announce = progress }, ended.Token);
        }
        readings.SignalOnChange(news, (before.RowsRead <= grantedRows ? before.RowsRead : long.MaxValue, before.Ended));
    }
}
