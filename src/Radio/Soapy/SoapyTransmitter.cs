using System.Collections.Concurrent;

namespace VecComp.Radio.Soapy;

/// <summary>
/// Writes timed bursts in the one way that suits every driver: each piece carries its own timestamp, the end of the
/// burst is offered until it is taken, and zeros come last. What the device has no room for yet is fed to it by a
/// thread, so that the caller can go on receiving.
/// </summary>
internal sealed class SoapyTransmitter : IDisposable
{
    /// <summary>A LimeSDR holds a burst's last sample as a carrier, and every radio's filters need flushing.</summary>
    private const int TailSamples = 32;
    private const int MostWaitingBursts = 16;
    private const int MostEvents = 1 << 16;

    private static readonly TimeSpan WriteTimeout = TimeSpan.FromMilliseconds(100);

    private readonly SoapyStream stream;
    private readonly SampleClock clock;
    private readonly BlockingCollection<Burst> waiting = [];
    private readonly ConcurrentQueue<SampleBlock> spare = [];
    private readonly Thread feeder;
    private int unfinished;
    private int lateBursts;
    private int underflows;
    private bool newestMayBeLate;
    private volatile bool closing;
    private volatile RunException? failure;

    public SoapyTransmitter(SoapyStream stream, SampleClock clock)
    {
        (this.stream, this.clock) = (stream, clock);
        stream.Activate();

        // A LimeSDR begins with a late report, although nothing has been sent.
        ReadStatus(trustLateReports: false);
        underflows = 0;
        feeder = new Thread(Feed) { IsBackground = true, Name = "transmitter" };
        feeder.Start();
    }

    public void Send(SampleBlock source, int count, long startSample)
    {
        if (Volatile.Read(ref unfinished) >= MostWaitingBursts)
            throw new RunException("the radio has stopped taking bursts. Check its cable and power.");
        int length = count + TailSamples;
        if (!spare.TryDequeue(out SampleBlock? samples) || samples.Capacity < length)
            samples = new SampleBlock(stream.Channels, length);
        for (int channel = 0; channel < stream.Channels; channel++)
        {
            source[channel][..count].CopyTo(samples[channel]);
            samples[channel][count..length].Clear();
        }

        newestMayBeLate = true;
        var burst = new Burst(samples, length, startSample);
        if (Volatile.Read(ref unfinished) == 0 && Write(burst, TimeSpan.Zero))
            return;
        Interlocked.Increment(ref unfinished);
        waiting.Add(burst);
    }

    /// <summary>Counts a burst that is not worth sending.</summary>
    public void CountLate() => Interlocked.Increment(ref lateBursts);

    /// <summary>
    /// Takes every event that the device holds. One late burst gives a report for each of its packets and may be
    /// acknowledged all the same, so a burst is blamed once, and acknowledgements mean nothing.
    /// </summary>
    public void ReadStatus(bool trustLateReports)
    {
        if (failure is not null)
            throw failure;
        for (int events = 0; events < MostEvents; events++)
        {
            int code = stream.NextStatus();
            if (code is StreamCode.Timeout or StreamCode.NotSupported)
                return;
            if (code is StreamCode.Underflow or StreamCode.Corruption)
                Interlocked.Increment(ref underflows);
            if (code == StreamCode.TimeError && trustLateReports && newestMayBeLate)
            {
                newestMayBeLate = false;
                CountLate();
            }
        }
    }

    public RadioFaults TakeFaults() =>
        new(Interlocked.Exchange(ref lateBursts, 0), Interlocked.Exchange(ref underflows, 0), Overflows: 0);

    /// <summary>Abandons what has not been written, and closes a burst that this leaves open.</summary>
    public void Dispose()
    {
        closing = true;
        waiting.CompleteAdding();
        feeder.Join();
        waiting.Dispose();
    }

    /// <summary>False if the device has no room for the rest yet.</summary>
    private bool Write(Burst burst, TimeSpan timeout)
    {
        while (burst.Written < burst.Length)
        {
            long timeNs = clock.TimeNsOf(burst.StartSample + burst.Written);
            const StreamMarks Marks = StreamMarks.HasTime | StreamMarks.EndBurst;
            int result =
                stream.Write(burst.Samples, burst.Written, burst.Length - burst.Written, Marks, timeNs, timeout);
            if (result is 0 or StreamCode.Timeout)
                return false;
            if (result == StreamCode.TimeError)
            {
                CountLate();
                break;
            }
            if (result < 0)
                throw new RunException($"the radio has gone: a write gave SoapySDR error {result}. Check its cable.");
            burst.Written += result;
        }
        spare.Enqueue(burst.Samples);
        return true;
    }

    private void Feed()
    {
        try
        {
            foreach (Burst burst in waiting.GetConsumingEnumerable())
            {
                bool written = false;
                while (!closing && !written)
                    written = Write(burst, WriteTimeout);
                int tail = burst.Length - TailSamples;
                if (!written && burst.Written > 0)
                    stream.Write(burst.Samples, tail, TailSamples, StreamMarks.EndBurst, 0, WriteTimeout);
                Interlocked.Decrement(ref unfinished);
            }
        }
        catch (RunException error)
        {
            failure = error;
        }
    }

    private sealed record Burst(SampleBlock Samples, int Length, long StartSample)
    {
        public int Written { get; set; }
    }
}
