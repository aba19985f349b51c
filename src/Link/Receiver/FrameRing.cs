using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace VecComp.Link.Receiver;

/// <summary>
/// A bounded ring of captured frames. Workers receive them in any order; the one thread that adds them takes them back
/// in the order they came. A slot is made when it is first needed and the warmest is reused, so a host that keeps up
/// has one.
/// </summary>
internal sealed class FrameRing : IDisposable
{
    private readonly object gate = new();
    private readonly Func<Slot> newSlot;
    private readonly Thread[] workers;
    private readonly Stack<Slot> free = [];
    private readonly Queue<Slot> unclaimed = [];
    private readonly Queue<(DataRound Round, Slot? Slot)> inOrder = [];
    private Slot? filling;
    private FrameReceiver? forLostFrames;
    private int held;
    private bool closed;

    /// <param name="workers">With none, a frame is received by the thread that takes it.</param>
    public FrameRing(LinkPlan link, int workers, IChannelOracle? oracle = null)
    {
        newSlot = () => new Slot(new FrameReceiver(link, oracle), new SampleBlock(link.ReceiveAntennas, 0));
        Capacity = Math.Min(2 * (workers + 1), Footprint.Widest(link).FramesThatFit);
        InstructionSet set = Lanes.Active;
        this.workers = [.. Enumerable.Range(0, workers).Select(_ => new Thread(() => Work(set)) { Name = "receiver" })];
        Array.ForEach(this.workers, worker => worker.Start());
    }

    /// <summary>
    /// A worker for every core but the caller's. Beyond eight, the one thread that writes results is the limit.
    /// </summary>
    public static int SpareCores => Math.Min(Environment.ProcessorCount - 1, 8);

    /// <summary>How many frames' samples it holds. A round without samples takes no slot.</summary>
    public int Capacity { get; }

    public bool IsFull => held == Capacity;

    /// <summary>Rounds that were added and not yet taken.</summary>
    public int Count => inOrder.Count;

    /// <summary>Where the next frame's samples go. There is always such a block, even in a full ring.</summary>
    public SampleBlock NextBlock(int samples)
    {
        filling ??= free.TryPop(out Slot? slot) ? slot : newSlot();
        if (filling.Block.Capacity < samples)
            filling.Block = new SampleBlock(filling.Block.Channels, samples);
        return filling.Block;
    }

    /// <param name="capture">Must stay as it is until the frame is taken. Null makes the round's rows lost.</param>
    public void Add(DataRound round, Capture? capture)
    {
        if (capture is null)
        {
            inOrder.Enqueue((round, null));
            return;
        }
        if (IsFull)
            throw new InvalidOperationException("The ring is full.");
        NextBlock(0);
        (Slot slot, filling) = (filling!, null);
        (slot.Round, slot.Capture, slot.Done) = (round, capture, false);
        inOrder.Enqueue((round, slot));
        held++;
        lock (gate)
        {
            unclaimed.Enqueue(slot);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Whether the oldest round can be taken without further waiting.</summary>
    public bool AwaitOldest(TimeSpan patience)
    {
        if (!inOrder.TryPeek(out var oldest))
            return false;
        long since = Stopwatch.GetTimestamp();
        lock (gate)
        {
            while (oldest.Slot is { Done: false })
            {
                TimeSpan left = patience - Stopwatch.GetElapsedTime(since);
                if (left <= TimeSpan.Zero)
                    return false;
                Monitor.Wait(gate, (int)Math.Ceiling(left.TotalMilliseconds));
            }
            return true;
        }
    }

    /// <summary>
    /// The oldest round, valid until the ring is next used. Rather than wait for it, the caller joins the workers.
    /// </summary>
    public Reception Take()
    {
        (DataRound round, Slot? slot) = inOrder.Dequeue();
        if (slot is null)
        {
            forLostFrames ??= newSlot().Receiver;
            return forLostFrames.Receive(round, null);
        }
        while (Claim(until: slot) is { } claimed)
            Receive(claimed);
        held--;
        free.Push(slot);
        slot.Failure?.Throw();
        return slot.Reception;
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
        while (Claim(until: null) is { } claimed)
            Receive(claimed);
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

    private void Receive(Slot slot)
    {
        try
        {
            (slot.Reception, slot.Failure) = (slot.Receiver.Receive(slot.Round!, slot.Capture), null);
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
    }

    private sealed class Slot(FrameReceiver receiver, SampleBlock block)
    {
        public FrameReceiver Receiver => receiver;

        public SampleBlock Block { get; set; } = block;

        public DataRound? Round { get; set; }

        public Capture? Capture { get; set; }

        public Reception Reception { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }

        public bool Done { get; set; }
    }
}
