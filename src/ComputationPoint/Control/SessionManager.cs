using System.Diagnostics;
using Google.Protobuf;
using Serilog;
using VecComp.Protocol.Control;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Control;

/// <summary>The gRPC control plane as the scheduler sees it, while nodes join and leave at any time.</summary>
/// <param name="replyWithin">A slower node is passed over until it has answered.</param>
internal sealed class SessionManager(LinkPlan link, IReadOnlyList<string> names, TimeSpan replyWithin) : IControlPlane
{
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan FirstReminder = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LaterReminders = TimeSpan.FromSeconds(30);

    private readonly object gate = new();
    private readonly Admission admission = new(link, names);
    private readonly Session?[] sessions = new Session?[names.Count];
    private readonly Queue<Exchange> exchanges = [];
    private Action? wake;
    private ulong joins;
    private long controlBytes, resultBytes;
    private long? finishedRows;
    private bool closed;

    /// <summary>Returns when every node is there, or some are and the time is up.</summary>
    public void AwaitNodes(TimeSpan? atMost, CancellationToken cancel)
    {
        var waited = Stopwatch.StartNew();
        (string Names, TimeSpan At)? told = null;
        lock (gate)
        {
            while (Absent() is [_, ..] absent)
            {
                string list = NodeContext.NamesOf(absent);
                if (waited.Elapsed >= atMost && absent.Length < sessions.Length)
                {
                    Log.Warning("Starting without {Nodes}. A node may still join at any time.", list);
                    return;
                }
                if (told is not { } last
                    || waited.Elapsed - last.At >= (last.Names == list ? LaterReminders : FirstReminder))
                {
                    Log.Information("Waiting for {Nodes}.", list);
                    told = (list, waited.Elapsed);
                }
                cancel.ThrowIfCancellationRequested();
                Monitor.Wait(gate, TickInterval);
            }
        }
    }

    public IReadOnlyList<StatusReport?> Latest
    {
        get
        {
            lock (gate)
                return [.. sessions.Select(session => session is { IsAnswering: true } ? session.Latest : null)];
        }
    }

    public long ControlBytes => Interlocked.Read(ref controlBytes);

    public long ResultBytes => Interlocked.Read(ref resultBytes);

    public bool WantsResults => sessions.Any(session => session is { WantsResults: true });

    /// <summary>Counts a message that was sent or received, and returns it.</summary>
    public T Count<T>(T message)
        where T : IMessage
    {
        Interlocked.Add(
            ref message is ToNode { HasResults: true } ? ref resultBytes : ref controlBytes,
            ControlProtocol.BytesOf(message));
        return message;
    }

    /// <summary>A node that does not answer misses them, so that its outbox cannot grow.</summary>
    public void Publish(byte[] results)
    {
        var message = new ToNode { Results = UnsafeByteOperations.UnsafeWrap(results) };
        lock (gate)
        {
            foreach (Session? session in sessions.Where(one => one is { WantsResults: true, IsAnswering: true }))
                session!.Outbox.Writer.TryWrite(message);
        }
    }

    public void OnChange(Action wake) => this.wake = wake;

    public Task<IReadOnlyList<StatusReport?>> ExchangeAsync(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        lock (gate)
        {
            var exchange = new Exchange(grants, [.. sessions.Select(one => one is { IsAnswering: true } ? one : null)]);
            exchanges.Enqueue(exchange);
            foreach (Session session in exchange.Awaited)
            {
                Grant grant = grants[session.Index];
                session.Send(session.MayTake(grant) ? grant : grant.AsPoll(), exchange);
            }
            Changed();
            return exchange.Done.Task;
        }
    }

    /// <summary>
    /// Passes over the nodes that have kept the oldest exchange waiting too long. Time is counted in these calls, so
    /// that any which this process spent suspended is no node's fault.
    /// </summary>
    public void Tick()
    {
        lock (gate)
        {
            foreach (Exchange exchange in exchanges)
                exchange.Waited += TickInterval;
            if (!exchanges.TryPeek(out Exchange? oldest) || oldest.Waited <= replyWithin)
                return;
            foreach (Session session in oldest.Awaited)
            {
                Log.Warning(
                    "{Node} has not answered for {Seconds} s. Going on without it.", session.Name,
                    replyWithin.TotalSeconds);
                session.Overdue = session.IsNew = true;

                // Takes the grants back, or a node that woke just now would send bursts that nobody expects.
                session.Send(exchanges.Last().Grants[session.Index].AsPoll(), null);
            }
            Changed();
        }
    }

    /// <summary>Whether a node has joined and answers in time. Known before the first grants too.</summary>
    public bool IsConnected(int node) => Volatile.Read(ref sessions[node]) is { IsAnswering: true };

    /// <summary>Ends every call. Unless the job is done, the nodes will try to join again.</summary>
    /// <param name="rows">How many the job had, if it is done.</param>
    public void Close(long? rows)
    {
        lock (gate)
        {
            (closed, finishedRows) = (true, finishedRows ?? rows);
            foreach (Session session in sessions.OfType<Session>())
                EndCall(session);
        }
    }

    public Session Admit(Join join, string peer)
    {
        lock (gate)
        {
            int index = admission.Place(join, sessions);
            sessions[index]?.Outbox.Writer.TryComplete();
            Session session = sessions[index] =
                new Session(index, names[index], peer, join.Instance, ++joins) { WantsResults = join.WantsResults };
            if (closed)
                EndCall(session);
            Changed();
            return session;
        }
    }

    public void Take(Session session, Tuned radio)
    {
        admission.Check(radio);
        Log.Information("{Node} has joined from {Peer}.", session.Name, session.Peer);
        lock (gate)
        {
            session.Tuned = true;
            Changed();
        }
    }

    public void Take(Session session, Reply reply)
    {
        lock (gate)
        {
            if (!session.Owed.TryDequeue(out Exchange? exchange))
                throw Admission.Refusal("the node answered no grant. Run the same release on every host.");
            session.Latest = Wire.Decode(reply, session.Latest.Incarnation);
            exchange?.Take(session, session.Latest);
            if (session.Owed.Count == 0 && session.Overdue)
            {
                session.Overdue = false;
                Log.Information("{Node} answers again.", session.Name);
            }
            Changed();
        }
    }

    public void Take(Session session, Announce progress)
    {
        lock (gate)
        {
            session.Latest = session.Latest with { RowsRead = progress.RowsRead, InputEnded = progress.InputEnded };
            Changed();
        }
    }

    /// <param name="why">Null if that has been logged already.</param>
    public void Release(Session session, string? why)
    {
        lock (gate)
        {
            if (!Holds(session))
                return;
            sessions[session.Index] = null;
            Changed();
            if (closed || why is null)
                return;
            Log.Warning("{Node} has left: {Why}.", session.Name, why);
            if (sessions.All(other => other is null))
                Log.Information("Waiting for {Nodes}.", NodeContext.NamesOf(names));
        }
    }

    private string[] Absent() => [.. names.Where((_, node) => sessions[node] is not { Tuned: true })];

    private bool Holds(Session? session) => session is not null && sessions[session.Index] == session;

    /// <summary>Completes, in order, the exchanges that wait for nobody any more.</summary>
    private void Changed()
    {
        while (exchanges.TryPeek(out Exchange? oldest)
            && oldest.TryComplete(session => Holds(session) && !session.Overdue))
        {
            exchanges.Dequeue();
        }

        Monitor.PulseAll(gate);
        wake?.Invoke();
    }

    private void EndCall(Session session)
    {
        if (finishedRows is long rows)
            session.Outbox.Writer.TryWrite(new ToNode { Finish = new() { Rows = session.WantsResults ? rows : 0 } });
        session.Outbox.Writer.TryComplete();
    }
}
