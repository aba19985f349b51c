namespace VecComp.Dsp.Sync;

/// <summary>A Kalman filter whose state is the CFO and its drift, in hertz and hertz per second.</summary>
internal sealed class CfoKalmanFilter(double offsetHz, double variance)
{
    // Two oscillators that each drift by up to 1 ppb/s, at a few gigahertz.
    private const double InitialDriftVariance = 3 * 3;
    private const double ProcessNoisePerSecond = 1;

    private double crossVariance;
    private double driftVariance = InitialDriftVariance;

    public double OffsetHz { get; private set; } = offsetHz;

    public double DriftHzPerSecond { get; private set; }

    public double Variance { get; private set; } = variance;

    public void Advance(double seconds)
    {
        double processNoise = ProcessNoisePerSecond * seconds;
        OffsetHz += DriftHzPerSecond * seconds;
        Variance += seconds * ((2 * crossVariance) + (seconds * (driftVariance + (processNoise / 3))));
        crossVariance += seconds * (driftVariance + (processNoise / 2));
        driftVariance += processNoise;
    }

    /// <summary>The offset some time from now; negative for the past.</summary>
    public double OffsetAfter(double seconds) => OffsetHz + (DriftHzPerSecond * seconds);

    /// <summary>Takes a measurement of the offset as it was <paramref name="ageSeconds"/> ago.</summary>
    public void Observe(double measuredHz, double measurementVariance, double ageSeconds)
    {
        double withOffset = Variance - (ageSeconds * crossVariance),
            withDrift = crossVariance - (ageSeconds * driftVariance);
        double innovationVariance = withOffset - (ageSeconds * withDrift) + measurementVariance;
        double weightedInnovation = (measuredHz - OffsetAfter(-ageSeconds)) / innovationVariance;
        OffsetHz += withOffset * weightedInnovation;
        DriftHzPerSecond += withDrift * weightedInnovation;
        Variance -= withOffset * withOffset / innovationVariance;
        crossVariance -= withOffset * withDrift / innovationVariance;
        driftVariance -= withDrift * withDrift / innovationVariance;
    }
}
