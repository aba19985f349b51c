using System.Numerics;

namespace VecComp.Radio.Soapy;

/// <summary>
/// Puts a burst in the form that a device needs:
/// <code>
/// | zeros while the amplifier settles | the burst, scaled and rotated | 32 zeros |
/// </code>
/// Phase continuity: UHD tunes its synthesiser as near as it can and leaves the rest to a digital mixer (NCO), whose
/// phase restarts with each burst. Each burst is rotated by the phase that a free-running mixer would have reached.
/// </summary>
/// <param name="mixerCyclesPerSample">For each channel; zero if its phase does not restart.</param>
/// <param name="scale">From our full scale to the device's.</param>
internal sealed class BurstConditioner(double[] mixerCyclesPerSample, int settlingSamples, double scale)
{
    /// <summary>A LimeSDR holds a burst's last sample as a carrier, and every radio's filters need flushing.</summary>
    public const int TailSamples = 32;

    private long previousEnd = long.MinValue;

    /// <summary>Where the zeros begin. They are cut short rather than overlap the burst before.</summary>
    public long FirstSample(long startSample) =>
        Math.Clamp(previousEnd, startSample - settlingSamples, startSample);

    public QueuedBurst Enqueue(SampleBlock source, int count, long startSample, BurstQueue queue)
    {
        long first = FirstSample(startSample);
        int lead = (int)(startSample - first);
        QueuedBurst burst = queue.Enqueue(lead + count + TailSamples, first);
        for (int channel = 0; channel < mixerCyclesPerSample.Length; channel++)
        {
            Complex gain = Complex.FromPolarCoordinates(scale, Math.Tau * (mixerCyclesPerSample[channel] * first % 1));
            burst[channel][..lead].Clear();
            Iq16Gain.Apply(source[channel][..count], gain, burst[channel][lead..]);
            burst[channel][(lead + count)..].Clear();
        }
        previousEnd = burst.EndSample;
        return burst;
    }
}
