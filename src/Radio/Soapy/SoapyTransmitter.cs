namespace VecComp.Radio.Soapy;

/// <summary>
/// Writes timed bursts in the one way that suits every driver: each piece carries its own timestamp, the end of the
/// burst is offered until it is taken, and zeros come last. What the device has no room for yet is fed to it by a
/// thread, so that the caller can go on receiving.
/// </summary>
internal sealed class SoapyTransmitter : IDisposable
{
    private const int TailSamples = BurstConditioner.TailSamples;
    private const int MostEvents = 1 << 16;

    private static readonly TimeSpan WriteTimeout = TimeSpan.FromMilliseconds(100);

    private readonly SoapyStream stream;
    private readonly SampleClock clock;
    private readonly BurstConditioner conditioner;
    private readonly Thread feeder;

    /// <summary>Guards the queue. While a burst waits in it, only the feeder writes.</summary>
    private readonly object gate = new();
    private readonly BurstQueue waiting;

    /// <summary>Of the oldest waiting burst.</summary>
    private int written;
    private int lateBursts;
    private int underflows;
    private bool newestMayBeLate;
    private volatile bool closing;
    private volatile RunException? failure;

    public SoapyTransmitter(SoapyStream stream, SampleClock clock, BurstConditioner conditioner)
    {
        (this.stream, this.clock, this.conditioner) = (stream, clock, conditioner);
        waiting = new BurstQueue(stream.Channels, BurstQueue.UsualSamples / stream.Channels);

        // A burst that is queued and dropped warms up the generic code, which cannot be precompiled.
        var silence = new SampleBlock(stream.Channels, TailSamples);
        stream.PointAt(conditioner.Enqueue(silence, TailSamples, int.MinValue, waiting).Samples, 0, 0);
        waiting.Dequeue();
        stream.Activate();

        // A LimeSDR begins with a late report, although nothing has been sent.
        ReadStatus(trustLateReports: false);
        underflows = 0;
        feeder = new Thread(Feed) { IsBackground = true, Name = "transmitter" };
        feeder.Start();
    }

    /// <param name="presentSample">A time that the device is known to have passed.</param>
    public void Send(SampleBlock source, int count, long startSample, long? presentSample)
    {
        // A device would drop the packets that are late and send the rest.
        if (conditioner.FirstSample(startSample) < presentSample)
        {
            CountLate();
            return;
        }

        newestMayBeLate = true;
        lock (gate)
        {
            QueuedBurst burst = conditioner.Enqueue(source, count, startSample, waiting);
            if (waiting.Count == 1 && Write(burst, TimeSpan.Zero))
                waiting.Dequeue();
            else
                Monitor.Pulse(gate);
        }
    }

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
        lock (gate)
        {
            closing = true;
            Monitor.Pulse(gate);
        }
        feeder.Join();
    }

    private void CountLate() => Interlocked.Increment(ref lateBursts);

    /// <summary>False if the device has no room for the rest yet.</summary>
    private bool Write(QueuedBurst burst, TimeSpan timeout)
    {
        while (written < burst.Length)
        {
            long timeNs = clock.TimeNsOf(burst.StartSample + written);
            const StreamMarks Marks = StreamMarks.HasTime | StreamMarks.EndBurst;
            int result =
                stream.Write(burst.Samples, burst.Offset + written, burst.Length - written, Marks, timeNs, timeout);
            if (result is 0 or StreamCode.Timeout)
                return false;
            if (result == StreamCode.TimeError)
            {
                CountLate();
                break;
            }
            if (result < 0)
                throw new RunException($"the radio has gone: a write gave SoapySDR error {result}. Check its cable.");
            written += result;
        }
        written = 0;
        return true;
    }

    private void Feed()
    {
        try
        {
            while (AwaitBurst() is { } burst)
            {
                if (!Write(burst, WriteTimeout))
                    continue;
                lock (gate)
                    waiting.Dequeue();
            }
            if (written > 0)
            {
                int tail = waiting[0].Offset + waiting[0].Length - TailSamples;
                stream.Write(waiting[0].Samples, tail, TailSamples, StreamMarks.EndBurst, 0, WriteTimeout);
            }
        }
        catch (RunException error)
        {
            failure = error;
        }
    }

    /// <summary>Null once the radio is closing.</summary>
    private QueuedBurst? AwaitBurst()
    {
        lock (gate)
        {
            while (!closing && waiting.Count == 0)
                Monitor.Wait(gate);
            return closing ? null : waiting[0];
        }
    }
}
