using System.Diagnostics;
using VecComp.Radio;

namespace VecComp.Transceiver;

/// <summary>
/// The present on a radio's sample clock. A reader that has fallen behind gets old samples, so in real time the clock
/// is extrapolated with the host's from the read that was delayed least.
/// </summary>
internal sealed class RadioClock(double sampleRateHz, bool realTime)
{
    /// <summary>How fast the host's clock may gain on the radio's.</summary>
    private const double MostRateError = 200e-6;

    /// <summary>No radio buffers more, so a longer lag means that its clock has stopped.</summary>
    private const double MostLagSeconds = 0.1;

    private readonly double samplesPerTick = (1 - MostRateError) * sampleRateHz / Stopwatch.Frequency;
    private (long Sample, long Timestamp)? anchor;

    /// <summary>The end of the newest samples that were read.</summary>
    public long Newest { get; private set; }

    /// <summary>The newest sample that the radio could deliver now.</summary>
    public long Present => realTime && anchor is var (sample, timestamp)
        ? (long)Math.Min(
            sample + ((Stopwatch.GetTimestamp() - timestamp) * samplesPerTick),
            Newest + (MostLagSeconds * sampleRateHz))
        : Newest;

    public void Take(Received read)
    {
        Newest = read.EndSample;
        if (realTime && (anchor is null || Newest >= Present))
            anchor = (Newest, Stopwatch.GetTimestamp());
    }
}
