namespace VecComp.Dsp.Sync;

/// <summary>
/// Multiple-model adaptive estimation of the CFO. A node is not told how noisy the oscillators are, so a Kalman filter
/// runs for each pair of phase noise and frequency wander, and the one that has predicted recent beacons best is used.
/// </summary>
internal sealed class CfoFilterBank
{
    /// <summary>What is kept of the evidence at each measurement, so that about 200 of them count.</summary>
    private const double Memory = 0.995;

    // From a cabled reference to a bare crystal: 0.3° to 20° in 5 ms, and 0.3 Hz to 100 Hz in a second.
    private static readonly double[] PhaseNoiseRates = [0.006, 0.025, 0.1, 0.4, 1.6, 6.4, 25];
    private static readonly double[] WanderRates = [0.1, 1, 10, 100, 1e3, 1e4];

    private readonly CfoKalmanFilter[] filters =
        [.. PhaseNoiseRates.SelectMany(phase => WanderRates.Select(wander => new CfoKalmanFilter(phase, wander)))];

    /// <summary>
    /// Log-probabilities. The prior favours quiet models: a filter that is too quiet is soon found out, but one that is
    /// too noisy throws away good measurements.
    /// </summary>
    private readonly double[] evidence =
        [.. PhaseNoiseRates.SelectMany(phase => WanderRates.Select(wander => -Math.Log(phase * Math.Sqrt(wander))))];

    private int best;

    public CfoKalmanFilter Best => filters[best];

    /// <summary>Forgets the CFO, but not what has been learnt of the noise.</summary>
    public void Restart(double offsetHz, double variance)
    {
        foreach (CfoKalmanFilter filter in filters)
            filter.Restart(offsetHz, variance);
    }

    public void Advance(double seconds)
    {
        foreach (CfoKalmanFilter filter in filters)
            filter.Advance(seconds);
    }

    public void ObserveOffset(double offsetHz, double variance)
    {
        for (int model = 0; model < filters.Length; model++)
            evidence[model] = (Memory * evidence[model]) + filters[model].ObserveOffset(offsetHz, variance);
        Choose();
    }

    /// <inheritdoc cref="CfoKalmanFilter.ObserveRotation"/>
    public void ObserveRotation(double radians, double variance, double seconds)
    {
        for (int model = 0; model < filters.Length; model++)
            evidence[model] = (Memory * evidence[model]) + filters[model].ObserveRotation(radians, variance, seconds);
        Choose();
    }

    private void Choose()
    {
        for (int model = 0; model < filters.Length; model++)
            best = evidence[model] > evidence[best] ? model : best;
    }
}
