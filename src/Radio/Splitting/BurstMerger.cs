namespace VecComp.Radio.Splitting;

/// <summary>
/// Merges the bursts of a split radio's parts, because a device sends one burst at a time, on all of its channels, in
/// order of time. A burst is held until every other part has given one that reaches as far, or has had its chance to.
/// <code>
/// part 0   ....AAAAAAAA..............AA....
/// part 1   .....BBBBBBBB.......................BB..
/// device       |-------|             |-|       |-|
/// </code>
/// </summary>
internal sealed class BurstMerger
{
    /// <summary>Bursts that are closer go as one: devices pad a burst's end, a bladeRF by up to a buffer.</summary>
    private const int MergeGapSamples = 2048;

    /// <summary>How much later a second part may find the same beacon, should it fall across two reads.</summary>
    private const int GraceSamples = 1024;

    private readonly IRadio radio;
    private readonly int width;
    private readonly BurstQueue[] queues;
    private readonly long[] latestEnds;

    /// <summary>How many of each queue's bursts are in the earliest group.</summary>
    private readonly int[] grouped;
    private SampleBlock merged;
    private long sentUntil = long.MinValue;

    public BurstMerger(IRadio radio, int parts)
    {
        (this.radio, width, grouped) = (radio, radio.Channels / parts, new int[parts]);
        int capacity = BurstQueue.UsualSamples / radio.Channels;
        queues = [.. grouped.Select(_ => new BurstQueue(width, capacity))];
        latestEnds = [.. grouped.Select(_ => long.MinValue)];
        merged = new SampleBlock(radio.Channels, capacity);
        merged.Clear();
    }

    /// <summary>The received sample at which the held bursts go regardless; null if none is held.</summary>
    public long? HeldUntil { get; private set; }

    /// <summary>False if the burst is too late. It would take the other parts' bursts down with it.</summary>
    public bool Add(int part, SampleBlock source, int count, long startSample, long presentSample)
    {
        if (startSample < Math.Max(Math.Max(sentUntil, latestEnds[part]), presentSample))
            return false;
        QueuedBurst burst = queues[part].Enqueue(count, startSample);
        for (int channel = 0; channel < width; channel++)
            source[channel][..count].CopyTo(burst[channel]);
        (latestEnds[part], HeldUntil) = (burst.EndSample, presentSample + GraceSamples);
        return true;
    }

    public void Drop(int part)
    {
        while (queues[part].Count > 0)
            queues[part].Dequeue();
        latestEnds[part] = long.MinValue;
    }

    /// <param name="listening">Which parts may yet add a burst.</param>
    /// <param name="heardUntil">Every part has dealt with the samples before this.</param>
    public void SendReady(ReadOnlySpan<bool> listening, long heardUntil)
    {
        while (EarliestGroup(out long start, out long end))
        {
            for (int part = 0; heardUntil < HeldUntil && part < queues.Length; part++)
            {
                if (listening[part] && latestEnds[part] + MergeGapSamples <= end)
                    return;
            }
            Send(start, (int)(end - start));
        }
        HeldUntil = null;
    }

    private bool EarliestGroup(out long start, out long end)
    {
        start = long.MaxValue;
        foreach (BurstQueue queue in queues)
            start = queue.Count > 0 ? Math.Min(start, queue[0].StartSample) : start;
        end = start;
        Array.Clear(grouped);
        for (bool grew = start != long.MaxValue; grew;)
        {
            grew = false;
            for (int part = 0; part < queues.Length; part++)
            {
                BurstQueue queue = queues[part];
                while (grouped[part] < queue.Count && queue[grouped[part]].StartSample < end + MergeGapSamples)
                    (end, grew) = (Math.Max(end, queue[grouped[part]++].EndSample), true);
            }
        }
        return start != long.MaxValue;
    }

    private void Send(long start, int length)
    {
        if (merged.Capacity < length)
            merged = new SampleBlock(radio.Channels, 2 * length);
        for (int channel = 0; channel < radio.Channels; channel++)
            merged[channel][..length].Clear();
        for (int part = 0; part < queues.Length; part++)
        {
            for (; grouped[part] > 0; grouped[part]--, queues[part].Dequeue())
            {
                QueuedBurst burst = queues[part][0];
                for (int channel = 0; channel < width; channel++)
                    burst[channel].CopyTo(merged[(part * width) + channel][(int)(burst.StartSample - start)..]);
            }
        }
        sentUntil = start + length;
        radio.Transmit(merged, length, start);
    }
}
