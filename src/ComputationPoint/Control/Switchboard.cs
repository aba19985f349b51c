using System.Diagnostics;
using Serilog;
using VecComp.Link.Frames;
using VecComp.Protocol.Control;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Control;

/// <summary>Stands between the conductor's thread and the calls of the nodes, which come and go at any time.</summary>
/// <param name="replyWithin">A slower node is passed over until it has answered.</param>
internal sealed class Switchboard(LinkPlan link, IReadOnlyList<string> names, TimeSpan replyWithin) : IControlPlane
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FirstReminder = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LaterReminders = TimeSpan.FromSeconds(30);

    private readonly object gate = new();
    private readonly Admission admission = new(link, names);
    private readonly Seat?[] seats = new Seat?[names.Count];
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
                string list = Roster.NamesOf(absent);
                if (waited.Elapsed >= atMost && absent.Length < seats.Length)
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
                Doze(cancel);
            }
        }
    }

    public IReadOnlyList<Reply?> Exchange(IReadOnlyList<Order> orders, CancellationToken cancel)
    {
        lock (gate)
        {
            Seat?[] asked = [.. seats.Select(seat => seat is { Tuned: true, Overdue: false } ? seat : null)];

            // An order made before a node rejoined rests on what was known of its radio then.
            foreach (Seat seat in asked.OfType<Seat>())
                seat.Send(seat.LastReply is null ? Rest(orders[seat.Index]) : orders[seat.Index]);
            for (TimeSpan waited = TimeSpan.Zero; waited < replyWithin && asked.Any(Owes);)
                waited += Doze(cancel);

            foreach (Seat seat in asked.Where(Owes).OfType<Seat>())
            {
                Log.Warning("{Node} has not answered for {Seconds} s. Going on without it.", seat.Name,
                    replyWithin.TotalSeconds);
                seat.Overdue = true;

                // Takes the order back, or a node that woke just now would send a burst that nobody expects.
                seat.Send(Rest(orders[seat.Index]));
            }
            return [.. asked.Select(seat => Holds(seat) && !seat!.Overdue ? seat.LastReply : null)];
        }
    }

    /// <summary>Whether a node has joined and answers in time. Known before the first orders too.</summary>
    public bool IsConnected(int node) => Volatile.Read(ref seats[node]) is { Tuned: true, Overdue: false };

    /// <summary>Ends every call. Unless the job is done, the nodes will try to join again.</summary>
    public void Close(bool jobDone)
    {
        lock (gate)
        {
            (closed, finished) = (true, finished || jobDone);
            foreach (Seat seat in seats.OfType<Seat>())
                Dismiss(seat);
        }
    }

    public Seat Admit(Join join, string peer)
    {
        lock (gate)
        {
            int index = admission.Place(join, seats);
            seats[index]?.Outbox.Writer.TryComplete();
            Seat seat = seats[index] = new Seat(index, names[index], peer, join.Instance, ++joins);
            if (closed)
                Dismiss(seat);
            Monitor.PulseAll(gate);
            return seat;
        }
    }

    public void Take(Seat seat, Tuned radio)
    {
        admission.Check(radio);
        Log.Information("{Node} has joined from {Peer}.", seat.Name, seat.Peer);
        lock (gate)
        {
            seat.Tuned = true;
            Monitor.PulseAll(gate);
        }
    }

    public void Take(Seat seat, Reply reply)
    {
        lock (gate)
        {
            if (seat.RepliesOwed == 0)
                throw Admission.Refusal("the node replied to no order. Run the same release on every host.");
            (reply.Incarnation, reply.Health) = (seat.Incarnation, reply.Health ?? new Health());
            if (reply.Health.LateBursts > 0 && !(seat.LastReply?.Health.LateBursts > 0))
            {
                Log.Warning(
                    "{Node} was too late with a burst. If this goes on, raise the job's --turnaround.", seat.Name);
            }
            seat.LastReply = reply;
            if (--seat.RepliesOwed == 0 && seat.Overdue)
            {
                seat.Overdue = false;
                Log.Information("{Node} answers again.", seat.Name);
            }
            Monitor.PulseAll(gate);
        }
    }

    /// <param name="why">Null if that has been logged already.</param>
    public void Vacate(Seat seat, string? why)
    {
        lock (gate)
        {
            if (!Holds(seat))
                return;
            seats[seat.Index] = null;
            Monitor.PulseAll(gate);
            if (closed || why is null)
                return;
            Log.Warning("{Node} has left: {Why}.", seat.Name, why);
            if (seats.All(other => other is null))
                Log.Information("Waiting for {Nodes}.", Roster.NamesOf(names));
        }
    }

    private static Order Rest(Order order) => new() { Round = order.Round, FirstRow = order.FirstRow };

    private string[] Absent() => [.. names.Where((_, node) => seats[node] is not { Tuned: true })];

    private bool Holds(Seat? seat) => seat is not null && seats[seat.Index] == seat;

    private bool Owes(Seat? seat) => Holds(seat) && seat!.RepliesOwed > 0;

    private void Dismiss(Seat seat)
    {
        if (finished)
            seat.Outbox.Writer.TryWrite(new ToNode { Finish = new Finish() });
        seat.Outbox.Writer.TryComplete();
    }

    /// <summary>
    /// Returns how long it waited, less any time that this process spent suspended: that is no node's fault.
    /// </summary>
    private TimeSpan Doze(CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        long since = Stopwatch.GetTimestamp();
        Monitor.Wait(gate, Glance);
        return TimeSpan.FromTicks(Math.Min(Stopwatch.GetElapsedTime(since).Ticks, Glance.Ticks));
    }
}
