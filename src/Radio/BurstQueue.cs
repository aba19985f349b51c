namespace VecComp.Radio;

/// <summary>Where a waiting burst lies in a block, and when it is to start.</summary>
internal readonly record struct QueuedBurst(SampleBlock Samples, int Offset, int Length, long StartSample)
{
    public long EndSample => StartSample + Length;

    public Span<Iq16> this[int channel] => Samples[channel].Slice(Offset, Length);
}

/// <summary>
/// Bursts that wait their turn, in a ring buffer that is allocated and touched beforehand, so that a burst with a
/// deadline pays for no allocation and no page fault. The ring grows only if the waiting bursts do not fit.
/// </summary>
internal sealed class BurstQueue
{
    /// <summary>Over all channels: 137 ms of two at 7.68 MS/s.</summary>
    public const int UsualSamples = 1 << 21;

    private const int MostBursts = 64;

    private readonly QueuedBurst[] bursts = new QueuedBurst[MostBursts];
    private SampleBlock ring;
    private int oldest;

    public BurstQueue(int channels, int capacity)
    {
        ring = new SampleBlock(channels, capacity);
        ring.Clear();
    }

    public int Count { get; private set; }

    /// <param name="index">0 is the oldest.</param>
    public QueuedBurst this[int index] => bursts[(oldest + index) % MostBursts];

    /// <summary>Reserves room for a burst. The caller writes all of its samples.</summary>
    public QueuedBurst Enqueue(int length, long startSample)
    {
        if (Count == MostBursts)
            throw new RunException("the radio has stopped taking bursts. Check its cable and power.");
        if (FreeOffset(length) is not { } offset)
            (ring, offset) = (new SampleBlock(ring.Channels, 2 * Math.Max(length, ring.Capacity)), 0);
        return bursts[(oldest + Count++) % MostBursts] = new QueuedBurst(ring, offset, length, startSample);
    }

    public void Dequeue() => (oldest, Count) = ((oldest + 1) % MostBursts, Count - 1);

    private int? FreeOffset(int length)
    {
        // Bursts from before the ring grew lie in the old one.
        int first = 0;
        while (first < Count && this[first].Samples != ring)
            first++;
        if (first == Count)
            return length <= ring.Capacity ? 0 : null;

        int head = this[first].Offset, tail = this[Count - 1].Offset + this[Count - 1].Length;
        bool wrapped = this[Count - 1].Offset < head;
        if (tail + length <= (wrapped ? head : ring.Capacity))
            return tail;
        return !wrapped && length <= head ? 0 : null;
    }
}
