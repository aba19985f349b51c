using System.Numerics;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// A node's closed loop on its own gain and phase, as the computation point measures them on the shared pilots. When a
/// moving channel turns as a whole, the node takes that for its oscillator, and so errs by twice the turn. A Kalman
/// filter follows that error and its rate, and extrapolates it to the next burst. It also takes up the chains' drift.
/// </summary>
internal sealed class GainLoop
{
    /// <summary>How long a channel keeps turning one way.</summary>
    private const double RateSeconds = 0.04;

    /// <summary>
    /// About this many independent gains share a node's channel, so its turn is a small part of its change.
    /// </summary>
    public const double Diversity = 15;

    /// <summary>
    /// A floor on the measurement's error, and on the random walk that the loop allows for in a second.
    /// </summary>
    private const double LeastVariance = 1e-3, LeastWalk = 1e-3;

    private const double AmplitudeGain = 0.25;

    /// <summary>The least weight of a measurement in the long-run mean of the phase.</summary>
    private const double MeanGain = 0.2;

    private readonly (long Round, double Seconds, Complex Applied, bool Cut)[] sent =
        new (long, double, Complex, bool)[64];
    private double time, phase, rate, amplitude;
    private (double Phase, int Count) mean;
    private double phaseVariance, crossVariance, rateVariance;

    /// <param name="changeRate">As <see cref="ChannelPredictor.ChangeRate"/>.</param>
    public void Restart(double seconds, double changeRate)
    {
        Array.Clear(sent);
        (time, phase, rate, amplitude, mean) = (seconds, 0, 0, 1, (0, 1));
        (phaseVariance, crossVariance, rateVariance) = (10 * LeastVariance, 0, RateVariance(changeRate));
    }

    /// <summary>
    /// A room's channel moves about its fixed part. So after a pause the error's long-run mean is a better guess than
    /// its latest value, with half the variance.
    /// </summary>
    public Complex CorrectionAt(double seconds) => Complex.FromPolarCoordinates(
        amplitude,
        seconds - time > ChannelPredictor.PauseSeconds ? mean.Phase : phase + (rate * Reach(seconds - time)));

    /// <param name="cut">The burst was scaled down, so its amplitude says nothing of the calibration.</param>
    public void TakeSent(long round, double seconds, Complex applied, bool cut) =>
        sent[round % sent.Length] = (round, seconds, applied, cut);

    /// <param name="noise">The variance of the phase that the oscillators add to one burst.</param>
    public void TakeMeasured(MeasuredGain measured, double changeRate, double noise)
    {
        (long round, double seconds, Complex applied, bool cut) = sent[measured.Round % sent.Length];
        if (round != measured.Round || seconds <= time)
            return;
        Advance(seconds - time, RateVariance(changeRate));
        Complex needed = applied / measured.Gain;
        double innovation = Math.IEEERemainder(needed.Phase - phase, Math.Tau);
        double total = phaseVariance + noise + LeastVariance;
        (time, phase, rate) =
            (seconds, phase + (innovation * phaseVariance / total), rate + (innovation * crossVariance / total));
        rateVariance -= crossVariance * crossVariance / total;
        crossVariance -= phaseVariance * crossVariance / total;
        phaseVariance -= phaseVariance * phaseVariance / total;
        mean = (double.Lerp(mean.Phase, phase, Math.Max(MeanGain, 1.0 / (mean.Count + 1))), mean.Count + 1);
        amplitude = cut ? amplitude : double.Lerp(amplitude, Math.Clamp(needed.Magnitude, 0.5, 2), AmplitudeGain);
    }

    /// <summary>Half of one gain's change is in phase, and the error is twice the turn.</summary>
    private static double RateVariance(double changeRate) => 2 * changeRate / Diversity;

    private static double Reach(double seconds) => RateSeconds * (1 - Math.Exp(-seconds / RateSeconds));

    /// <summary>The rate is an Ornstein-Uhlenbeck process.</summary>
    private void Advance(double seconds, double steadyVariance)
    {
        double reach = Reach(seconds), decay = Math.Exp(-seconds / RateSeconds);
        double fresh = steadyVariance * (1 - (decay * decay));
        (phase, rate) = (phase + (rate * reach), rate * decay);
        phaseVariance += (reach * ((2 * crossVariance) + (reach * rateVariance))) + (fresh * seconds * seconds / 3)
            + (LeastWalk * seconds);
        crossVariance = (decay * (crossVariance + (reach * rateVariance))) + (fresh * reach / 2);
        rateVariance = (decay * decay * rateVariance) + fresh;
    }
}
