using System.Diagnostics;
using Serilog;
using VecComp.Protocol.Control;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Control;

/// <summary>The gRPC control plane as the scheduler sees it, while nodes join and leave at any time.</summary>
/// <param name="replyWithin">A slower node is passed over until it has answered.</param>
internal sealed class SessionManager(LinkPlan link, IReadOnlyList<string> names, TimeSpan replyWithin) : IControlPlane
{
    private static readonly TimeSpan WaitStep = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FirstReminder = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LaterReminders = TimeSpan.FromSeconds(30);

    private readonly object gate = new();
    private readonly Admission admission = new(link, names);
    private readonly Session?[] sessions = new Session?[names.Count];
    private ulong joins;
    private bool finished;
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
                WaitForNews(cancel);
            }
        }
    }

    public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        lock (gate)
        {
            Session?[] asked = [.. sessions.Select(one => one is { Tuned: true, Overdue: false } ? one : null)];

            // A grant made before a node rejoined rests on what was known of its radio then.
            foreach (Session session in asked.OfType<Session>())
                session.Send(session.Status is null ? grants[session.Index].AsPoll() : grants[session.Index]);
            for (TimeSpan waited = TimeSpan.Zero; waited < replyWithin && asked.Any(Owes);)
                waited += WaitForNews(cancel);

            foreach (Session session in asked.Where(Owes).OfType<Session>())
            {
                Log.Warning("{Node} has not answered for {Seconds} s. Going on without it.", session.Name,
                    replyWithin.TotalSeconds);
                session.Overdue = true;

                // Takes the grant back, or a node that woke just now would send a burst that nobody expects.
                session.Send(grants[session.Index].AsPoll());
            }
            return [.. asked.Select(session => Holds(session) && !session!.Overdue ? session.Status : null)];
        }
    }

    /// <summary>Whether a node has joined and answers in time. Known before the first grants too.</summary>
    public bool IsConnected(int node) => Volatile.Read(ref sessions[node]) is { Tuned: true, Overdue: false };

    /// <summary>Ends every call. Unless the job is done, the nodes will try to join again.</summary>
    public void Close(bool jobDone)
    {
        lock (gate)
        {
            (closed, finished) = (true, finished || jobDone);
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
            Session session = sessions[index] = new Session(index, names[index], peer, join.Instance, ++joins);
            if (closed)
                EndCall(session);
            Monitor.PulseAll(gate);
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
            Monitor.PulseAll(gate);
        }
    }

    public void Take(Session session, Reply reply)
    {
        lock (gate)
        {
            if (session.ReportsOwed == 0)
                throw Admission.Refusal("the node answered no grant. Run the same release on every host.");
            StatusReport report = Wire.Decode(reply, session.Incarnation);
            if (report.Health?.LateBursts > 0 && !(session.Status?.Health?.LateBursts > 0))
            {
                Log.Warning(
                    "{Node} was too late with a burst. If this goes on, raise the job's --turnaround.", session.Name);
            }
            session.Status = report;
            if (--session.ReportsOwed == 0 && session.Overdue)
            {
                session.Overdue = false;
                Log.Information("{Node} answers again.", session.Name);
            }
            Monitor.PulseAll(gate);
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
            Monitor.PulseAll(gate);
            if (closed || why is null)
                return;
            Log.Warning("{Node} has left: {Why}.", session.Name, why);
            if (sessions.All(other => other is null))
                Log.Information("Waiting for {Nodes}.", NodeContext.NamesOf(names));
        }
    }

    private string[] Absent() => [.. names.Where((_, node) => sessions[node] is not { Tuned: true })];

    private bool Holds(Session? session) => session is not null && sessions[session.Index] == session;

    private bool Owes(Session? session) => Holds(session) && session!.ReportsOwed > 0;

    private void EndCall(Session session)
    {
        if (finished)
            session.Outbox.Writer.TryWrite(new ToNode { Finish = new Finish() });
        session.Outbox.Writer.TryComplete();
    }

    /// <summary>
    /// Returns how long it waited, less any time that this process spent suspended: that is no node's fault.
    /// </summary>
    private TimeSpan WaitForNews(CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        long since = Stopwatch.GetTimestamp();
        Monitor.Wait(gate, WaitStep);
        return TimeSpan.FromTicks(Math.Min(Stopwatch.GetElapsedTime(since).Ticks, WaitStep.Ticks));
    }
}
