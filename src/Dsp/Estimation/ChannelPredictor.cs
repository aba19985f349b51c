using System.Numerics;
using System.Numerics.Tensors;

namespace VecComp.Dsp.Estimation;

/// <summary>
/// Wiener prediction of a set of channels from their last few measurements, term by term of the basis expansion. It is
/// told nothing of the room. Each term's power and the noise are measured, and of a bank of Doppler spectra it uses the
/// one that has predicted recent measurements best.
/// </summary>
internal sealed class ChannelPredictor(int pairs)
{
    public const int Memory = 6;

    /// <summary>After so long, the part of a room's channel that people move has changed altogether.</summary>
    public const double PauseSeconds = 0.1;

    private const int Terms = ExpansionBasis.MostTerms;

    /// <summary>The strongest terms, on which the spectra are compared.</summary>
    private const int JudgedTerms = 3;

    /// <summary>The weight of a new measurement in every running mean, once there have been a few.</summary>
    private const double Smoothing = 0.1;

    /// <summary>Phase jitter leaves this share of a term's power as noise, at any SNR.</summary>
    private const double NoiseFloor = 3e-5;

    /// <summary>Motion too slow to show between beacons shows over this time, as a change below this share.</summary>
    private const double BaselineSeconds = 0.05, SlowChange = 0.005;

    /// <summary>
    /// A fixed part, and a moving share with a Gaussian spectrum of this rms width. The first is a guess.
    /// </summary>
    private static readonly (double Share, double WidthHz)[] Spectra =
    [
        (0.2, 4),
        .. ((double[])[1, 0.1, 0.01]).SelectMany(share =>
            ((double[])[0.25, 1, 2, 3, 4.5, 7, 11, 18, 30]).Select(width => (share, width))),
    ];

    /// <summary>Newest first, with one more than <see cref="Memory"/> for judging the spectra.</summary>
    private readonly ComplexPlanes[] history =
        [.. Enumerable.Range(0, Memory + 1).Select(_ => new ComplexPlanes(pairs, ExpansionBasis.AllTerms))];

    private readonly double[] times = new double[Memory + 1];
    private readonly double[] errors = new double[Spectra.Length];
    private readonly Planes powers = new(2, ExpansionBasis.AllTerms);
    private readonly ComplexPlanes anchor = new(pairs, ExpansionBasis.AllTerms);

    /// <summary>
    /// A running mean of the measurements that follow pauses, which estimates the channels' fixed part.
    /// </summary>
    private readonly ComplexPlanes fixedPart = new(pairs, ExpansionBasis.AllTerms);

    private int pauses;
    private double anchorSeconds;
    private int count;
    private long taken;
    private int best;

    /// <summary>The mean square rate at which the channels change, as a share of their power, in s⁻².</summary>
    public double ChangeRate => Spectra[best].Share * Math.Pow(Math.Tau * Spectra[best].WidthHz, 2);

    /// <summary>The same over a long baseline, which resolves a still room. Null if the channels move faster.</summary>
    public double? SlowChangeRate { get; private set; }

    /// <summary>How many of the first terms stand clear of the noise.</summary>
    public int SignificantTerms => 1 + Math.Max(0, powers[0][..Terms].LastIndexOfAnyExceptInRange(0, 2 * Noise));

    private float Noise => TensorPrimitives.Sum(powers[0][Terms..ExpansionBasis.AllTerms]) / ExpansionBasis.NoiseTerms;

    /// <summary>Forgets the measurements and their powers, but not what has been learnt of the motion.</summary>
    public void Restart() => (count, taken, pauses) = (0, 0, 0);

    /// <summary>
    /// Takes channels with a common phase of their own, and returns that phase against the last measurement. It is
    /// taken out, so that the oscillators' walk is not mistaken for motion. After a pause it is measured against the
    /// fixed part, if the channels have one: errors against the last measurement are twice as large, and add up.
    /// </summary>
    public double Take(ComplexPlanes channels, double seconds)
    {
        ComplexPlanes newest = history[^1];
        Array.Copy(history, 0, history, 1, Memory);
        Array.Copy(times, 0, times, 1, Memory);
        (history[0], times[0], count) = (newest, seconds, Math.Min(count + 1, Memory + 1));
        powers[1].Clear();
        for (int pair = 0; pair < pairs; pair++)
        {
            ExpansionBasis.OfWholeBand.Analyse(channels[pair], newest[pair]);
            Vectors.AddPower(newest[pair], powers[1]);
        }
        float weight = (float)Math.Max(Smoothing, 1.0 / ++taken);
        TensorPrimitives.Multiply(powers[0], 1 - weight, powers[0]);
        TensorPrimitives.MultiplyAdd(powers[1], weight / pairs, powers[0], powers[0]);
        if (count == 1 || seconds - anchorSeconds >= BaselineSeconds)
            MoveAnchor(newest, seconds);
        if (count == 1)
            return 0;

        bool paused = seconds - times[1] > PauseSeconds;
        if (paused && pauses++ == 0)
            history[1].All.CopyTo(fixedPart.All);
        double Likeness(ComplexPlanes other) => Vectors.Dot(other.All, newest.All).Power() / Vectors.Energy(other.All);
        ComplexPlanes reference = paused && Likeness(fixedPart) > Likeness(history[1]) ? fixedPart : history[1];
        double phase = Vectors.Dot(reference.All, newest.All).Phase;
        Vectors.Scale(newest.All, Vectors.Phasor(-phase), newest.All);
        if (paused)
        {
            double share = Math.Max(Smoothing, 1.0 / (pauses + 1));
            Vectors.Mix(fixedPart.All, 1 - share, newest.All, share, fixedPart.All);
        }
        JudgeSpectra();
        return phase;
    }

    /// <summary>Writes each pair's coefficients at any time, between the measurements or after them.</summary>
    public void Predict(double seconds, ComplexPlanes coefficients)
    {
        int used = Math.Min(count, Memory);
        Span<double> between = stackalloc double[used * used], wanted = stackalloc double[used];
        Span<double> weights = stackalloc double[used];
        Correlate(best, times.AsSpan(0, used), seconds, between, wanted);
        float noise = Noise;
        for (int term = 0; term < Terms; term++)
        {
            WienerFilter.Solve(between, wanted, NoiseShare(term, noise), weights);
            for (int pair = 0; pair < pairs; pair++)
                coefficients[pair, term] = Combine(history, weights, pair, term);
        }
    }

    private static void Correlate(
        int spectrum, ReadOnlySpan<double> times, double seconds, Span<double> between, Span<double> wanted)
    {
        (double share, double widthHz) = Spectra[spectrum];
        double At(double lag) => 1 - share + (share * Math.Exp(-Math.Pow(Math.Tau * widthHz * lag, 2) / 2));
        for (int i = 0; i < times.Length; i++)
        {
            wanted[i] = At(seconds - times[i]);
            for (int j = 0; j <= i; j++)
                between[(i * times.Length) + j] = At(times[i] - times[j]);
        }
    }

    private static Complex Combine(
        ReadOnlySpan<ComplexPlanes> samples, ReadOnlySpan<double> weights, int pair, int term)
    {
        Complex sum = 0;
        for (int i = 0; i < weights.Length; i++)
            sum += weights[i] * samples[i][pair, term];
        return sum;
    }

    private void MoveAnchor(ComplexPlanes newest, double seconds)
    {
        (Complex cross, double energy, double now) = (0, 0, 0);
        for (int pair = 0; pair < pairs && count > 1; pair++)
        {
            for (int term = 0; term < JudgedTerms; term++)
            {
                cross += Complex.Conjugate(anchor[pair, term]) * newest[pair, term];
                (energy, now) = (energy + anchor[pair, term].Power(), now + newest[pair, term].Power());
            }
        }
        double coherence = cross.Magnitude / Math.Sqrt(energy * now), noise = pairs * JudgedTerms * Noise / now;
        double change = 2 * (1 - coherence - noise);
        SlowChangeRate = change < SlowChange ? Math.Max(0, change) / Math.Pow(seconds - anchorSeconds, 2) : null;
        newest.All.CopyTo(anchor.All);
        anchorSeconds = seconds;
    }

    private double NoiseShare(int term, float noise) =>
        NoiseFloor + (noise / Math.Max(powers[0][term] - noise, (1e-3 * noise) + float.Epsilon));

    /// <summary>Has each spectrum predict the newest measurement from those before it.</summary>
    private void JudgeSpectra()
    {
        int used = count - 1;
        Span<double> between = stackalloc double[used * used], wanted = stackalloc double[used];
        Span<double> weights = stackalloc double[used];
        float noise = Noise;
        for (int spectrum = 0; spectrum < Spectra.Length; spectrum++)
        {
            Correlate(spectrum, times.AsSpan(1, used), times[0], between, wanted);
            double error = 0;
            for (int term = 0; term < JudgedTerms; term++)
            {
                WienerFilter.Solve(between, wanted, NoiseShare(term, noise), weights);
                for (int pair = 0; pair < pairs; pair++)
                    error += (history[0][pair, term] - Combine(history.AsSpan(1), weights, pair, term)).Power();
            }

            // In logarithms, so that one measurement after a long gap does not outweigh many.
            errors[spectrum] = double.Lerp(errors[spectrum], Math.Log(error + double.Epsilon), Smoothing);
        }
        best = count > 2 ? TensorPrimitives.IndexOfMin<double>(errors) : best;
    }
}
