namespace VecComp.Radio;

/// <summary>
/// A radio, real or simulated, that is tuned and receiving. Time is a count of samples on the radio's own clock,
/// the same count in both directions. One thread uses it; disposing of it silences the transmitter.
/// </summary>
internal interface IRadio : IDisposable
{
    /// <summary>Antennas. Each both receives and transmits.</summary>
    int Channels { get; }

    double SampleRateHz { get; }

    double FrequencyHz { get; }

    /// <summary>
    /// Reads the next samples, at most <paramref name="count"/> of them, into every channel from
    /// <paramref name="offset"/> on. They are contiguous in time; lost samples show as a jump between one read's end
    /// and the next one's start. A count of zero means that none came in time. A zero timeout takes only what the
    /// radio already holds, so it lets no virtual time pass.
    /// </summary>
    Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout);

    /// <summary>
    /// Says that samples before <paramref name="sample"/> are not wanted. A simulated radio saves making them;
    /// a real one may deliver them all the same.
    /// </summary>
    void SkipTo(long sample);

    /// <summary>
    /// Queues the first <paramref name="count"/> samples of every channel as one burst and returns without waiting
    /// for it to leave. A burst that comes too late is dropped, and only <see cref="TakeFaults"/> may tell.
    /// </summary>
    void Transmit(SampleBlock burst, int count, long startSample);

    /// <summary>What went wrong since the last call, as far as the device says.</summary>
    RadioFaults TakeFaults();

    /// <summary>
    /// One step of AGC, from the level of a beacon or frame that has just been read. Call it between rounds: it may
    /// take a millisecond or more. True if the receive gain has changed, and with it the receiver's phase and noise.
    /// </summary>
    bool AdjustGain(long startSample, int count) => false;
}

/// <summary>When the first sample of a read was taken, and how many there are.</summary>
internal readonly record struct Received(long StartSample, int Count)
{
    public long EndSample => StartSample + Count;
}

internal readonly record struct RadioFaults(int LateBursts, int Underflows, int Overflows)
{
    public static RadioFaults operator +(RadioFaults a, RadioFaults b) =>
        new(a.LateBursts + b.LateBursts, a.Underflows + b.Underflows, a.Overflows + b.Overflows);
}
