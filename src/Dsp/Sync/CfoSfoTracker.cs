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
/// What a burst is timed from: how long after its start sample a beacon is taken to begin, and its phase.
/// </summary>
internal readonly record struct BeaconReference(double DelaySamples, double PhaseRadians);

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
    /// Phase noise gives one beacon's CFO an error that no SNR removes. Until that has been measured, it is taken to
    /// be this turn between the halves of the long training field.
    /// </summary>
    private const double FirstFloorRadians = 0.01;

    /// <summary>
    /// A channel that changes by a share D of its power turns as a whole by a variance of D over this.
    /// </summary>
    private const double ChangeDiversity = 8;

    /// <summary>That measurement is a running mean, over at most so many beacons.</summary>
    private const int FloorBeacons = 32;

    private readonly ComplexPlanes products = new(2, Ofdm.Subcarriers);
    private readonly CfoFilterBank bank = new();
    private double floorVariance = Math.Pow(
        FirstFloorRadians * sampleRateHz / (Math.PI * Beacon.LongTrainingSymbols * Ofdm.SymbolSamples), 2);

    private int floorBeacons = 2;
    private BeaconMeasurement? latest;
    private BeaconMeasurement? reference;
    private double referenceDelay;

    /// <summary>Of the latest beacon.</summary>
    public BeaconReference Reference { get; private set; }

    public double OffsetHz => Filter.OffsetHz;

    /// <summary>The random walk of the two carriers' phase difference, in rad²/s, to within a factor of two.</summary>
    public double PhaseNoiseRate => Filter.PhaseNoiseRate;

    private CfoKalmanFilter Filter => bank.Best;

    /// <summary>
    /// Whether the residual CFO rotates a burst this long by less than half a cycle, at four sigmas. Pilots measure the
    /// rotation only modulo one cycle, and a whole cycle can turn one codeword into another.
    /// </summary>
    public bool HoldsFor(int samples) => ideal || 4 * Math.Sqrt(Filter.Variance) * samples / sampleRateHz < 0.5;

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
            Reference = new BeaconReference(referenceDelay + fit.DelaySamples, fit.Sum.Phase);
        }
        else
        {
            (reference, referenceDelay) = (beacon, DelayFit.Centroid(beacon.Channel));
            Reference = new BeaconReference(referenceDelay, 0);
        }
    }

    /// <summary>
    /// For a burst that starts this many of the computation point's samples after the latest beacon did.
    /// </summary>
    /// <param name="from">In place of <see cref="Reference"/>.</param>
    public BurstTiming Predict(double afterSamples, int burstSamples, BeaconReference? from = null)
    {
        (double delay, double phase) = from ?? Reference;
        BeaconMeasurement beacon = latest ?? throw new InvalidOperationException("No beacon has been heard.");
        double stretch = -Filter.OffsetHz / frequencyHz;
        double start = delay + (afterSamples * (1 + stretch)), whole = Math.Round(start);
        double ahead = (whole - BeaconMeasurement.PhaseOffset) / sampleRateHz;
        return new BurstTiming(
            beacon.StartSample + (long)whole,
            start - whole,
            stretch,
            phase + (Math.Tau * Filter.OffsetAfter(ahead / 2) * ahead),
            Math.Tau * Filter.OffsetAfter(ahead + (burstSamples / sampleRateHz / 2)) / sampleRateHz);
    }

    private void TrackFrequency(BeaconMeasurement beacon)
    {
        double measured = beacon.Frequency * sampleRateHz;
        double noise = beacon.FrequencyVariance * sampleRateHz * sampleRateHz;
        double seconds = latest is null ? 0 : (beacon.PhaseSample - latest.PhaseSample) / sampleRateHz;
        if (latest is null || seconds <= 0)
        {
            bank.Restart(measured, noise + floorVariance);
            return;
        }
        bank.Advance(seconds);
        MeasureFloor(measured - Filter.OffsetHz, noise + Filter.Variance);
        bank.ObserveOffset(measured, noise + floorVariance);
        TrackRotation(latest, beacon, seconds);
    }

    /// <summary>An innovation says little of the floor while other errors are larger, and counts for less.</summary>
    private void MeasureFloor(double innovation, double explained)
    {
        double most = CfoKalmanFilter.JumpSigmas * Math.Sqrt(explained + floorVariance);
        double squared = Math.Pow(Math.Min(Math.Abs(innovation), most), 2);
        double weight = Math.Pow(floorVariance / (floorVariance + explained), 2);
        floorBeacons = Math.Min(floorBeacons + 1, FloorBeacons);
        floorVariance += weight * (squared - explained - floorVariance) / floorBeacons;
    }

    private void TrackRotation(BeaconMeasurement before, BeaconMeasurement beacon, double seconds)
    {
        DelayFit fit = Compare(before, beacon);
        double noise = 1 / (Beacon.LongTrainingSymbols * beacon.Snr), channels = Ofdm.Subcarriers * beacon.Channel.Rows;
        double coherence = Math.Min(
            1, (1 + noise) * (1 + noise) * fit.Sum.Power()
                / (Vectors.Energy(before.Channel.All) * Vectors.Energy(beacon.Channel.All)));
        if (coherence > 0.5)
        {
            bank.ObserveRotation(
                fit.Sum.Phase, (noise * (1 + noise) / channels) + ((1 - coherence) / ChangeDiversity), seconds);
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
