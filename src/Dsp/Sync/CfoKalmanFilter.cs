namespace VecComp.Dsp.Sync;

/// <summary>A Kalman filter on a carrier offset and its drift, in hertz and hertz per second.</summary>
internal sealed class CfoKalmanFilter(double offsetHz, double variance)
{
    // Two oscillators that each drift by up to 1 ppb/s, at a few gigahertz.
    private const double InitialDriftVariance = 3 * 3;
    private const double DriftWanderPerSecond = 1;

    private double crossVariance;
    private double driftVariance = InitialDriftVariance;

    public double OffsetHz { get; private set; } = offsetHz;

    public double DriftHzPerSecond { get; private set; }

    public double Variance { get; private set; } = variance;

    public void Advance(double seconds)
    {
        double wander = DriftWanderPerSecond * seconds;
        OffsetHz += DriftHzPerSecond * seconds;
        Variance += seconds * ((2 * crossVariance) + (seconds * (driftVariance + (wander / 3))));
        crossVariance += seconds * (driftVariance + (wander / 2));
        driftVariance += wander;
    }

    /// <summary>The offset some time from now; negative for the past.</summary>
    public double OffsetAfter(double seconds) => OffsetHz + (DriftHzPerSecond * seconds);

    /// <summary>Takes a measurement of the offset as it was <paramref name="ageSeconds"/> ago.</summary>
    public void Observe(double measuredHz, double measurementVariance, double ageSeconds)
    {
        double withOffset = Variance - (ageSeconds * crossVariance),
            withDrift = crossVariance - (ageSeconds * driftVariance);
        double total = withOffset - (ageSeconds * withDrift) + measurementVariance;
        double surprise = (measuredHz - OffsetAfter(-ageSeconds)) / total;
        OffsetHz += withOffset * surprise;
        DriftHzPerSecond += withDrift * surprise;
        Variance -= withOffset * withOffset / total;
        crossVariance -= withOffset * withDrift / total;
        driftVariance -= withDrift * withDrift / total;
    }
}
