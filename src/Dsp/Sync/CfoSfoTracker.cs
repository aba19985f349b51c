using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Dsp.Sync;

/// <summary>How a node must shape a burst so that it leaves on the computation point's clock and carrier.</summary>
/// <param name="FractionSamples">The part of the start time that <paramref name="StartSample"/> cannot hold.</param>
/// <param name="Stretch">Extra local samples per sample of the computation point.</param>
/// <param name="PhaseRadians">Of the computation point's carrier against the node's, at the start sample.</param>
internal readonly record struct BurstTiming(
    long StartSample, double FractionSamples, double Stretch, double PhaseRadians, double RadiansPerSample)
{
    /// <summary>How late the waveform must be, this many samples into the burst.</summary>
    public double DelayAt(double sample) => FractionSamples + (Stretch * sample);

    public double PhaseAt(double sample) => PhaseRadians + (RadiansPerSample * sample);
}

/// <summary>
/// A node's model of the computation point's oscillator, from beacons alone. One beacon gives the frequency to a few
/// hertz; the phase turned between two gives it to a fraction of one. A single oscillator drives a radio's carrier
/// and sample clock in both directions, so the same figure corrects the sample clock, and the phase seen on the way
/// down is the one to put on the way up.
/// </summary>
/// <param name="ideal">
/// The clocks are known to agree, so an estimate of their difference would only add its noise.
/// </param>
internal sealed class CfoSfoTracker(double sampleRateHz, double frequencyHz, bool ideal)
{
    /// <summary>
    /// What two uncabled oscillators are assumed to walk, in square radians per second: 1° per 5 ms each.
    /// </summary>
    private const double WalkPerSecond = 0.12;

    /// <summary>No single beacon is trusted beyond this: converter and IQ errors do not average out.</summary>
    private const double SingleBeaconFloorHz = 2;

    private readonly ComplexPlanes products = new(2, Ofdm.Subcarriers);
    private CfoKalmanFilter filter = new(0, double.PositiveInfinity);
    private BeaconMeasurement? latest;
    private BeaconMeasurement? reference;
    private double referenceDelay;
    private double delay;
    private double phase;

    public double OffsetHz => filter.OffsetHz;

    /// <summary>
    /// Whether a burst so long will turn by less than half a cycle, to four sigmas. Pilots at its two ends cannot show
    /// a whole turn, and one can make a codeword into another.
    /// </summary>
    public bool HoldsFor(int samples) => ideal || 4 * Math.Sqrt(filter.Variance) * samples / sampleRateHz < 0.5;

    /// <param name="holdReference">
    /// Measure time and phase against the channel at the last beacon that did not hold. An aligned burst must arrive
    /// as the sounding did.
    /// </param>
    public void Update(BeaconMeasurement beacon, bool holdReference)
    {
        if (!ideal)
            TrackFrequency(beacon);
        latest = beacon;
        if (holdReference && reference is not null)
        {
            DelayFit fit = Compare(reference, beacon);
            (delay, phase) = (referenceDelay + fit.DelaySamples, fit.Sum.Phase);
        }
        else
        {
            (reference, referenceDelay) = (beacon, DelayFit.Centroid(beacon.Channel));
            (delay, phase) = (referenceDelay, 0);
        }
    }

    /// <summary>
    /// For a burst that starts this many of the computation point's samples after the latest beacon did.
    /// </summary>
    public BurstTiming Predict(double afterSamples, int burstSamples)
    {
        BeaconMeasurement beacon = latest ?? throw new InvalidOperationException("No beacon has been heard.");
        double stretch = -filter.OffsetHz / frequencyHz;
        double start = delay + (afterSamples * (1 + stretch)), whole = Math.Round(start);
        double ahead = (whole - BeaconMeasurement.PhaseOffset) / sampleRateHz;
        return new BurstTiming(
            beacon.StartSample + (long)whole,
            start - whole,
            stretch,
            phase + (Math.Tau * filter.OffsetAfter(ahead / 2) * ahead),
            Math.Tau * filter.OffsetAfter(ahead + (burstSamples / sampleRateHz / 2)) / sampleRateHz);
    }

    private void TrackFrequency(BeaconMeasurement beacon)
    {
        double measured = beacon.Frequency * sampleRateHz;
        double variance =
            (beacon.FrequencyVariance * sampleRateHz * sampleRateHz) + (SingleBeaconFloorHz * SingleBeaconFloorHz);
        double seconds = latest is null ? 0 : (beacon.PhaseSample - latest.PhaseSample) / sampleRateHz;
        if (seconds > 0)
            filter.Advance(seconds);
        if (latest is null || seconds <= 0
            || Math.Abs(measured - filter.OffsetHz) > 6 * Math.Sqrt(variance + filter.Variance))
        {
            filter = new CfoKalmanFilter(measured, variance);
            return;
        }
        filter.Observe(measured, variance, 0);

        // The turn between beacons is known only modulo a cycle. Use it when a slip is out of the question.
        DelayFit fit = Compare(latest, beacon);
        double noise = 1 / (Beacon.LongTrainingSymbols * beacon.Snr), channels = Ofdm.Subcarriers * beacon.Channel.Rows;
        double likeness = Math.Min(
            1, (1 + noise) * (1 + noise) * fit.Sum.Power()
                / (Vectors.Energy(latest.Channel.All) * Vectors.Energy(beacon.Channel.All)));
        double turnVariance = (WalkPerSecond * seconds) + (noise * (1 + noise) / channels) + ((1 - likeness) / 4),
            span = Math.Tau * seconds;
        if ((span * span * filter.Variance) + turnVariance < 0.6 * 0.6 && likeness > 0.5)
        {
            double expected = filter.OffsetAfter(-seconds / 2);
            double excess = Math.IEEERemainder(fit.Sum.Phase - (span * expected), Math.Tau);
            filter.Observe(expected + (excess / span), turnVariance / (span * span), seconds / 2);
        }
    }

    private DelayFit Compare(BeaconMeasurement before, BeaconMeasurement after)
    {
        products[0].Clear();
        for (int antenna = 0; antenna < before.Channel.Rows; antenna++)
        {
            Vectors.MultiplyConjugate(before.Channel[antenna], after.Channel[antenna], products[1]);
            Vectors.AddScaled(products[1], 1, products[0]);
        }
        return DelayFit.Of(products[0]);
    }
}
