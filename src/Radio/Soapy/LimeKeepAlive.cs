using System.Diagnostics;
using Serilog;

namespace VecComp.Radio.Soapy;

/// <summary>
/// Keeps LimeSuite's two transmit channels in step. Its thread waits up to 100 ms for a packet of channel A, then as
/// long for one of B. A burst that comes in B's turn has B's packets paired with A's earlier ones, so B leaves a packet
/// early. A few zeros every 40 ms keep the thread from ever reaching B's turn. They carry no timestamp, so they can be
/// neither late nor hold up a burst. If the host misses that time, the stream is restarted, which resets the thread.
/// </summary>
internal sealed class LimeKeepAlive(SoapyStream stream)
{
    /// <summary>Less than a packet, and a whole number of the board's 16-byte words.</summary>
    private const int Samples = 32;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan DriverTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>Left for a write to reach the driver.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(15);

    private readonly SampleBlock zeros = new(stream.Channels, Samples);
    private long lastWriteBegan = Stopwatch.GetTimestamp();
    private long thisWriteBegan;
    private volatile bool inStep = true;

    /// <summary>Until <see cref="Feed"/> is due; not positive if it is.</summary>
    public TimeSpan Remaining => Interval - Stopwatch.GetElapsedTime(lastWriteBegan);

    /// <summary>Call it between bursts only.</summary>
    public void Feed()
    {
        BeforeBurst();
        BeforeWrite();
        stream.Write(zeros, 0, Samples, StreamMarks.EndBurst, 0, TimeSpan.Zero);
        AfterWrite();
    }

    /// <summary>The driver says that its wait ran out. Any thread may call this.</summary>
    public void NoteTimeOut() => inStep = false;

    public void BeforeBurst()
    {
        if (inStep && Stopwatch.GetElapsedTime(lastWriteBegan) < DriverTimeout - Margin)
            return;
        Log.Debug("The LimeSDR's transmitter was left idle for too long; restarting its stream.");
        stream.Deactivate();
        stream.Activate();
        (lastWriteBegan, inStep) = (Stopwatch.GetTimestamp(), true);
    }

    public void BeforeWrite() => thisWriteBegan = Stopwatch.GetTimestamp();

    /// <summary>The driver's wait lies between the start of one write and the end of the next.</summary>
    public void AfterWrite()
    {
        if (Stopwatch.GetElapsedTime(lastWriteBegan) >= DriverTimeout)
            NoteTimeOut();
        lastWriteBegan = thisWriteBegan;
    }
}
