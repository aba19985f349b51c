using System.Runtime.ExceptionServices;

namespace VecComp.Link.Receiver;

/// <summary>
/// A ring of captured frames. Workers receive them in any order; the one thread that adds them takes them back
/// in the order they came. A slot is made when it is first needed and the warmest is reused, so a host that keeps up
/// has one.
/// </summary>
internal sealed class FrameRing : IDisposable
{
    private readonly object gate = new();
    private readonly LinkPlan link;
    private readonly IChannelOracle? oracle;
    private readonly Thread[] workers;
    private readonly Stack<Slot> free = [];
    private readonly Queue<Slot> unclaimed = [];
    private readonly Queue<Slot> inOrder = [];
    private readonly List<Slot> held = [];
    private readonly Action? wake;
    private FrameReceiver? callers;
    private Slot? filling;
    private bool closed;

    /// <param name="workers">With none, a frame is received by the thread that takes it.</param>
    /// <param name="wake">Called by a worker that has received a frame.</param>
    public FrameRing(LinkPlan link, int workers, IChannelOracle? oracle = null, Action? wake = null)
    {
        (this.link, this.oracle, this.wake) = (link, oracle, wake);
        Capacity = Math.Min(2 * (workers + 1), Footprint.Widest(link).FramesThatFit);
        InstructionSet set = Lanes.Active;
        this.workers = [.. Enumerable.Range(0, workers).Select(_ => new Thread(() => Work(set)) { Name = "receiver" })];
        Array.ForEach(this.workers, worker => worker.Start());
    }

    /// <summary>
    /// A worker for every core but the caller's. Beyond eight, the one thread that writes results is the limit.
    /// </summary>
    public static int SpareCores => Math.Min(Environment.ProcessorCount - 1, 8);

    /// <summary>How many frames keep the workers busy, within the memory that there is.</summary>
    public int Capacity { get; }

    public bool IsFull => inOrder.Count >= Capacity;

    /// <summary>Rounds that were added and not yet taken.</summary>
    public int Count => inOrder.Count;

    /// <summary>Where the next frame's samples go.</summary>
    public SampleBlock NextBlock(int samples)
    {
        filling ??= free.TryPop(out Slot? slot) ? slot : new Slot(link);
        if (filling.Block.Capacity < samples)
            filling.Block = new SampleBlock(filling.Block.Channels, samples);
        return filling.Block;
    }

    /// <param name="capture">Must stay as it is until the frame is taken. Null makes the round's rows lost.</param>
    public void Add(DataRound round, Capture? capture)
    {
        NextBlock(0);
        (Slot slot, filling) = (filling!, null);
        (slot.Round, slot.Capture, slot.Done) = (round, capture, false);
        inOrder.Enqueue(slot);
        lock (gate)
        {
            unclaimed.Enqueue(slot);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Whether <see cref="Take"/> has a frame that it would not wait for a worker to finish.</summary>
    public bool CanTake => inOrder.TryPeek(out Slot? oldest) && (workers.Length == 0 || oldest.Done);

    /// <summary>The oldest round. Rather than wait for it, the caller joins the workers.</summary>
    /// <param name="hold">Keeps it valid until it is released, and not just until the ring is next used.</param>
    public Reception Take(bool hold = false)
    {
        Slot slot = inOrder.Dequeue();
        while (Claim(until: slot) is { } claimed)
            Receive(claimed, ref callers);
        if (hold)
            held.Add(slot);
        else
            free.Push(slot);
        slot.Failure?.Throw();
        return slot.Reception;
    }

    public void Release(Reception reception)
    {
        Slot slot = held.Find(one => ReferenceEquals(one.Round, reception.Round))!;
        held.Remove(slot);
        free.Push(slot);
    }

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
        }
        Array.ForEach(workers, worker => worker.Join());
    }

    private void Work(InstructionSet set)
    {
        using Lanes.Forced likeTheOwner = Lanes.Force(set);
        for (FrameReceiver? receiver = null; Claim(until: null) is { } claimed;)
            Receive(claimed, ref receiver);
    }

    /// <summary>
    /// Waits for a frame that nobody works on. Null once the ring is closed or <paramref name="until"/> is done.
    /// </summary>
    private Slot? Claim(Slot? until)
    {
        lock (gate)
        {
            while (!closed && until is not { Done: true })
            {
                if (unclaimed.TryDequeue(out Slot? slot))
                    return slot;
                Monitor.Wait(gate);
            }
            return null;
        }
    }

    private void Receive(Slot slot, ref FrameReceiver? receiver)
    {
        try
        {
            receiver ??= new FrameReceiver(link, oracle);
            (slot.Reception, slot.Failure) = (receiver.Receive(slot.Round!, slot.Capture, slot.Buffers), null);
        }
        catch (Exception error)
        {
            slot.Failure = ExceptionDispatchInfo.Capture(error);
        }
        lock (gate)
        {
            slot.Done = true;
            Monitor.PulseAll(gate);
        }
        wake?.Invoke();
    }

    private sealed class Slot(LinkPlan link)
    {
        public FrameBuffers Buffers { get; } = new(link);

        public SampleBlock Block { get; set; } = new(link.ReceiveAntennas, 0);

        public DataRound? Round { get; set; }

        public Capture? Capture { get; set; }

        public Reception Reception { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }

        public bool Done { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }
    }
}
