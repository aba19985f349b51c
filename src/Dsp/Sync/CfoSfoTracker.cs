namespace VecComp.Dsp.Sync;

/// <summary>Timing, SFO and CFO pre-compensation: puts a burst on the computation point's clock and carrier.</summary>
/// <param name="FractionSamples">The part of the start time that <paramref name="StartSample"/> cannot hold.</param>
/// <param name="Stretch">The SFO: extra local samples per sample of the computation point.</param>
/// <param name="PhaseRadians">Of the computation point's carrier against the node's, at the start sample.</param>
internal readonly record struct BurstTiming(
    long StartSample, double FractionSamples, double Stretch, double PhaseRadians, double RadiansPerSample)
{
    /// <summary>How late the waveform must be, this many samples into the burst.</summary>
    public double DelayAt(double sample) => FractionSamples + (Stretch * sample);

    public double PhaseAt(double sample) => PhaseRadians + (RadiansPerSample * sample);
}

/// <summary>
/// Tracks a node's CFO and SFO against the computation point, from beacons alone. One beacon gives the CFO to a few
/// hertz; the phase rotation between two gives it to a fraction of one. A single oscillator drives a radio's carrier
/// and sample clock in both directions, so the SFO follows from the CFO, and the phase measured on the downlink
/// pre-compensates the uplink.
/// </summary>
/// <param name="ideal">
/// The clocks are known to agree, so an estimate of their difference would only add its noise.
/// </param>
internal sealed class CfoSfoTracker(double sampleRateHz, double frequencyHz, bool ideal)
{
    /// <summary>
    /// The assumed phase noise of two free oscillators, in rad²/s: a random walk of 1° per 5 ms each.
    /// </summary>
    private const double PhaseNoiseRate = 0.12;

    /// <summary>A floor on one beacon's CFO error: quantisation and IQ imbalance do not average out.</summary>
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
    /// Whether the residual CFO rotates a burst this long by less than half a cycle, at four sigmas. Pilots measure the
    /// rotation only modulo one cycle, and a whole cycle can turn one codeword into another.
    /// </summary>
    public bool HoldsFor(int samples) => ideal || 4 * Math.Sqrt(filter.Variance) * samples / sampleRateHz < 0.5;

    /// <param name="holdReference">
    /// Measure timing and phase against the last beacon for which this was false, because a precoded burst must arrive
    /// with the timing and phase of its sounding.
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

        // The rotation between beacons is known only modulo a cycle, so it is used only if a cycle slip is unlikely.
        DelayFit fit = Compare(latest, beacon);
        double noise = 1 / (Beacon.LongTrainingSymbols * beacon.Snr), channels = Ofdm.Subcarriers * beacon.Channel.Rows;
        double coherence = Math.Min(
            1, (1 + noise) * (1 + noise) * fit.Sum.Power()
                / (Vectors.Energy(latest.Channel.All) * Vectors.Energy(beacon.Channel.All)));
        double phaseVariance = (PhaseNoiseRate * seconds) + (noise * (1 + noise) / channels) + ((1 - coherence) / 4);
        double span = Math.Tau * seconds;
        if ((span * span * filter.Variance) + phaseVariance < 0.6 * 0.6 && coherence > 0.5)
        {
            double expected = filter.OffsetAfter(-seconds / 2);
            double innovation = Math.IEEERemainder(fit.Sum.Phase - (span * expected), Math.Tau);
            filter.Observe(expected + (innovation / span), phaseVariance / (span * span), seconds / 2);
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
