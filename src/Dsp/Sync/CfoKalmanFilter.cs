namespace VecComp.Dsp.Sync;

/// <summary>A Kalman filter whose state is the CFO and its drift, in hertz and hertz per second.</summary>
/// <param name="phaseNoiseRate">The random walk of the two carriers' phase difference, in rad²/s.</param>
/// <param name="wanderRate">That of the CFO, in Hz²/s.</param>
internal sealed class CfoKalmanFilter(double phaseNoiseRate, double wanderRate)
{
    /// <summary>In standard deviations: a CFO further from the tracked one means that a radio has restarted.</summary>
    public const double JumpSigmas = 6;

    /// <summary>The largest standard error of a predicted rotation at which no cycle slips.</summary>
    private const double MostRotationRadians = 0.6;

    /// <summary>
    /// The drift is on the scale of the wander: this many times its rate at first, and then each second.
    /// </summary>
    private const double InitialDrift = 100, DriftNoise = 10;

    private double crossVariance;
    private double driftVariance;
    private double driftHzPerSecond;

    public double PhaseNoiseRate => phaseNoiseRate;

    public double OffsetHz { get; private set; }

    public double Variance { get; private set; } = double.PositiveInfinity;

    public void Restart(double offsetHz, double variance) =>
        (OffsetHz, Variance, driftHzPerSecond, crossVariance, driftVariance) =
        (offsetHz, variance, 0, 0, InitialDrift * wanderRate);

    public void Advance(double seconds)
    {
        double driftNoise = DriftNoise * wanderRate * seconds;
        OffsetHz += driftHzPerSecond * seconds;
        Variance += seconds * (wanderRate + (2 * crossVariance) + (seconds * (driftVariance + (driftNoise / 3))));
        crossVariance += seconds * (driftVariance + (driftNoise / 2));
        driftVariance += driftNoise;
    }

    /// <summary>The offset some time from now; negative for the past.</summary>
    public double OffsetAfter(double seconds) => OffsetHz + (driftHzPerSecond * seconds);

    /// <summary>Takes one beacon's own estimate, and returns its log-likelihood.</summary>
    public double ObserveOffset(double offsetHz, double variance)
    {
        if (Math.Abs(offsetHz - OffsetHz) <= JumpSigmas * Math.Sqrt(variance + Variance))
            return Observe(offsetHz, variance, 0);
        double likelihood = -((JumpSigmas * JumpSigmas) + Math.Log(Math.Tau * (variance + Variance))) / 2;
        Restart(offsetHz, variance);
        return likelihood;
    }

    /// <summary>
    /// The same for the carrier's rotation in the last so many seconds. That is known only modulo a cycle, so it is
    /// used only if a cycle slip is unlikely. Otherwise any rotation is as likely as another.
    /// </summary>
    public double ObserveRotation(double radians, double measurementVariance, double seconds)
    {
        double span = Math.Tau * seconds, expected = OffsetAfter(-seconds / 2);
        double variance =
            ((measurementVariance + (phaseNoiseRate * seconds)) / (span * span)) + (wanderRate * seconds / 3);
        return span * Math.Sqrt(variance + Variance) < MostRotationRadians
            ? Observe(
                expected + (Math.IEEERemainder(radians - (span * expected), Math.Tau) / span), variance, seconds / 2)
            : Math.Log(seconds);
    }

    /// <summary>Takes a measurement of the offset as it was <paramref name="ageSeconds"/> ago.</summary>
    private double Observe(double measuredHz, double measurementVariance, double ageSeconds)
    {
        double withOffset = Variance - (ageSeconds * crossVariance),
            withDrift = crossVariance - (ageSeconds * driftVariance);
        double innovation = measuredHz - OffsetAfter(-ageSeconds);
        double innovationVariance = withOffset - (ageSeconds * withDrift) + measurementVariance;
        OffsetHz += withOffset * innovation / innovationVariance;
        driftHzPerSecond += withDrift * innovation / innovationVariance;
        Variance -= withOffset * withOffset / innovationVariance;
        crossVariance -= withOffset * withDrift / innovationVariance;
        driftVariance -= withDrift * withDrift / innovationVariance;
        return -((innovation * innovation / innovationVariance) + Math.Log(Math.Tau * innovationVariance)) / 2;
    }
}
