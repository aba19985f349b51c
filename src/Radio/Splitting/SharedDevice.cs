using System.Diagnostics;

namespace VecComp.Radio.Splitting;

/// <summary>
/// The device behind a split radio. Its parts read in lockstep: the device is read only when every part has dealt with
/// the last block and asks for more, and by the part that asks last. So all the bursts that answer a block are known
/// before time moves on, which virtual time needs, and there is no extra thread to wake, which real time needs.
/// </summary>
internal sealed class SharedDevice(IRadio radio, int parts)
{
    private const int BlockSamples = 4096;

    private readonly object gate = new();
    private readonly SampleBlock block = new(radio.Channels, BlockSamples);
    private readonly BurstMerger merger = new(radio, parts);
    private readonly PartState[] states = new PartState[parts];

    /// <summary>From a part's first read until it leaves. Only these are waited for.</summary>
    private readonly bool[] listening = new bool[parts];
    private Received held = new(long.MinValue, 0);

    /// <summary>While a part is reading the device, outside the lock, no other may touch it.</summary>
    private bool fetching;

    public IRadio Radio => radio;

    public void Join(int part)
    {
        lock (gate)
            states[part] = new PartState { NextSample = long.MinValue };
    }

    public void Leave(int part)
    {
        lock (gate)
        {
            listening[part] = false;
            merger.Drop(part);
            Monitor.PulseAll(gate);
        }
    }

    public Received Read(int part, SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        long began = Stopwatch.GetTimestamp();
        lock (gate)
        {
            ref PartState state = ref states[part];
            listening[part] = true;
            while (Math.Max(state.NextSample, held.StartSample) >= held.EndSample)
            {
                state.WantsMore = true;
                TimeSpan left = timeout - Stopwatch.GetElapsedTime(began);
                bool more = !fetching && WantedFrom() is { } from
                    ? Fetch(from, left > TimeSpan.Zero ? left : TimeSpan.Zero)
                    : Await(left);
                if (!more)
                    return new Received(Math.Max(state.NextSample, held.EndSample), 0);
            }

            long start = Math.Max(state.NextSample, held.StartSample);
            (int first, int width) = ((int)(start - held.StartSample), radio.Channels / parts);
            count = Math.Min(count, held.Count - first);
            for (int channel = 0; channel < width; channel++)
                block[(part * width) + channel].Slice(first, count).CopyTo(destination[channel][offset..]);
            state.NextSample = start + count;
            return new Received(start, count);
        }
    }

    public void SkipTo(int part, long sample)
    {
        lock (gate)
            states[part].NextSample = Math.Max(states[part].NextSample, sample);
    }

    public void Transmit(int part, SampleBlock burst, int count, long startSample)
    {
        lock (gate)
        {
            if (!merger.Add(part, burst, count, startSample, held.EndSample))
                states[part].Faults += new RadioFaults(LateBursts: 1, 0, 0);
            else if (!fetching)
                merger.SendReady(listening, held.StartSample);
        }
    }

    /// <summary>The device cannot say whose burst it was, so its faults count for every part.</summary>
    public RadioFaults TakeFaults(int part)
    {
        lock (gate)
        {
            RadioFaults fresh = fetching ? default : radio.TakeFaults();
            foreach (ref PartState state in states.AsSpan())
                state.Faults += fresh;
            (RadioFaults faults, states[part].Faults) = (states[part].Faults, default);
            return faults;
        }
    }

    /// <summary>The gain is the device's, so a change that one part brings about is told to each.</summary>
    public bool AdjustGain(int part, long startSample, int count)
    {
        lock (gate)
        {
            bool fresh = !fetching && radio.AdjustGain(startSample, count);
            foreach (ref PartState state in states.AsSpan())
                state.GainChanged |= fresh;
            (bool changed, states[part].GainChanged) = (states[part].GainChanged, false);
            return changed;
        }
    }

    /// <summary>The first sample that any part wants; null while one has not asked for more.</summary>
    private long? WantedFrom()
    {
        long from = long.MaxValue;
        for (int part = 0; part < parts; part++)
        {
            if (listening[part] && !states[part].WantsMore)
                return null;
            from = listening[part] ? Math.Min(from, states[part].NextSample) : from;
        }
        return Math.Max(from, held.EndSample);
    }

    private bool Await(TimeSpan left)
    {
        if (left > TimeSpan.Zero)
            Monitor.Wait(gate, (int)Math.Min(Math.Ceiling(left.TotalMilliseconds), int.MaxValue));
        return left > TimeSpan.Zero;
    }

    private bool Fetch(long from, TimeSpan timeout)
    {
        merger.SendReady(listening, from);
        int count = (int)Math.Min(BlockSamples, merger.HeldUntil - from ?? BlockSamples);
        if (from > held.EndSample)
            radio.SkipTo(from);

        Received read;
        (held, fetching) = (new Received(held.EndSample, 0), true);
        Monitor.Exit(gate);
        try
        {
            read = radio.Read(block, 0, count, timeout);
        }
        finally
        {
            Monitor.Enter(gate);
            fetching = false;
            Monitor.PulseAll(gate);
        }
        if (read.Count == 0)
            return false;

        held = read;
        foreach (ref PartState state in states.AsSpan())
            state.WantsMore &= state.NextSample >= read.EndSample;
        return true;
    }

    private struct PartState
    {
        /// <summary>The first that it has neither read nor skipped.</summary>
        public long NextSample;
        public bool WantsMore;
        public bool GainChanged;
        public RadioFaults Faults;
    }
}
