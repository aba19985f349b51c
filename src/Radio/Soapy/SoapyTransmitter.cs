using VecComp.Radio.Profiles;

namespace VecComp.Radio.Soapy;

/// <summary>
/// Writes timed bursts in the one way that suits every driver: each piece carries its own timestamp, the end of the
/// burst is offered until it is taken, and zeros come last. What the device has no room for yet is fed to it by a
/// thread, so that the caller can go on receiving.
/// </summary>
internal sealed class SoapyTransmitter : IDisposable
{
    private const int TailSamples = BurstConditioner.TailSamples;

    private static readonly TimeSpan WriteTimeout = TimeSpan.FromMilliseconds(100);

    private readonly SoapyStream stream;
    private readonly SampleClock clock;
    private readonly BurstConditioner conditioner;
    private readonly TransmitStatus status;
    private readonly LimeKeepAlive? keepAlive;
    private readonly Thread feeder;

    /// <summary>Guards the queue. While a burst waits in it, only the feeder writes.</summary>
    private readonly object gate = new();
    private readonly BurstQueue waiting;

    /// <summary>Of the oldest waiting burst.</summary>
    private int written;
    private bool closing;
    private volatile RunException? failure;

    public SoapyTransmitter(SoapyStream stream, SampleClock clock, BurstConditioner conditioner, DriverKind driver)
    {
        (this.stream, this.clock, this.conditioner) = (stream, clock, conditioner);
        waiting = new BurstQueue(stream.Channels, BurstQueue.UsualSamples / stream.Channels);

        // A burst that is queued and dropped warms up the generic code, which cannot be precompiled.
        var silence = new SampleBlock(stream.Channels, TailSamples);
        stream.PointAt(conditioner.Enqueue(silence, TailSamples, int.MinValue, waiting).Samples, 0, 0);
        waiting.Dequeue();
        stream.Activate();
        keepAlive = driver == DriverKind.LimeSuite && stream.Channels > 1 ? new LimeKeepAlive(stream) : null;
        status = new TransmitStatus(stream, driver, keepAlive);
        feeder = new Thread(Feed) { IsBackground = true, Name = "transmitter" };
        feeder.Start();
    }

    /// <param name="presentSample">A time that the device is known to have passed.</param>
    public void Send(SampleBlock source, int count, long startSample, long? presentSample)
    {
        // A device would drop the packets that are late and send the rest.
        if (conditioner.FirstSample(startSample) < presentSample)
        {
            status.CountLate();
            return;
        }

        status.NoteBurst();
        lock (gate)
        {
            QueuedBurst burst = conditioner.Enqueue(source, count, startSample, waiting);
            if (waiting.Count == 1 && Write(burst, TimeSpan.Zero))
                waiting.Dequeue();
            else
                Monitor.Pulse(gate);
        }
    }

    /// <inheritdoc cref="TransmitStatus.Read"/>
    public void ReadStatus(bool trustLateReports)
    {
        if (failure is not null)
            throw failure;
        status.Read(trustLateReports);
    }

    public RadioFaults TakeFaults() => status.TakeFaults();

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

    /// <summary>False if the device has no room for the rest yet.</summary>
    private bool Write(QueuedBurst burst, TimeSpan timeout)
    {
        if (written == 0)
            keepAlive?.BeforeBurst();
        while (written < burst.Length)
        {
            long timeNs = clock.TimeNsOf(burst.StartSample + written);
            const StreamMarks Marks = StreamMarks.HasTime | StreamMarks.EndBurst;
            keepAlive?.BeforeWrite();
            int result =
                stream.Write(burst.Samples, burst.Offset + written, burst.Length - written, Marks, timeNs, timeout);
            keepAlive?.AfterWrite();
            if (result is 0 or StreamCode.Timeout)
                return false;
            if (result == StreamCode.TimeError)
            {
                status.CountLate();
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
            {
                TimeSpan idle = keepAlive?.Remaining ?? Timeout.InfiniteTimeSpan;
                if (keepAlive is not null && idle < TimeSpan.FromMilliseconds(1))
                    keepAlive.Feed();
                else
                    Monitor.Wait(gate, idle);
            }
            return closing ? null : waiting[0];
        }
    }
}
