using VecComp.Radio.Profiles;

namespace VecComp.Radio.Soapy;

/// <summary>Counts late bursts and underflows from those of a transmit stream's events that are true.</summary>
internal sealed class TransmitStatus
{
    private const int MostEvents = 1 << 16;

    private readonly SoapyStream stream;
    private readonly DriverKind driver;
    private readonly LimeKeepAlive? keepAlive;
    private int lateBursts;
    private int underflows;
    private bool newestMayBeLate;
    private bool stuck;

    public TransmitStatus(SoapyStream stream, DriverKind driver, LimeKeepAlive? keepAlive)
    {
        (this.stream, this.driver, this.keepAlive) = (stream, driver, keepAlive);

        // A LimeSDR begins with a late report, although nothing has been sent.
        Read(trustLateReports: false);
        underflows = 0;
    }

    public void NoteBurst() => newestMayBeLate = true;

    /// <summary>Any thread may call it.</summary>
    public void CountLate() => Interlocked.Increment(ref lateBursts);

    /// <summary>
    /// Takes every event that the device holds. One late burst gives a report for each of its packets and may be
    /// acknowledged all the same, so a burst is blamed once, and acknowledgements mean nothing.
    /// </summary>
    public void Read(bool trustLateReports)
    {
        if (driver == DriverKind.LimeSuiteNg)
        {
            ReadUnclearedCounters();
            return;
        }
        for (int events = 0; events < MostEvents; events++)
        {
            int code = stream.NextStatus();
            if (code is StreamCode.Timeout or StreamCode.NotSupported)
                return;

            // LimeSuite's underflow means only that it was given nothing for 100 ms, as between any two bursts.
            if (code == StreamCode.Underflow && driver == DriverKind.LimeSuite)
                keepAlive?.NoteTimeOut();
            else if (code is StreamCode.Underflow or StreamCode.Corruption)
                underflows++;
            if (code == StreamCode.TimeError && trustLateReports && newestMayBeLate)
            {
                newestMayBeLate = false;
                CountLate();
            }
        }
    }

    public RadioFaults TakeFaults()
    {
        var faults = new RadioFaults(Interlocked.Exchange(ref lateBursts, 0), underflows, Overflows: 0);
        underflows = 0;
        return faults;
    }

    // LimeSuiteNG reports an underflow at every call once any packet has been late, so only the first is news.
    private void ReadUnclearedCounters()
    {
        bool wasStuck = stuck;
        stuck = stream.NextStatus() == StreamCode.Underflow;
        if (stuck && !wasStuck)
            underflows++;
    }
}
