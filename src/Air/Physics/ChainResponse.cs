using System.Numerics;
using VecComp.Channels;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>
/// What makes one antenna's transmitter differ from its receiver, and so breaks reciprocity: a delay, the ripple of one
/// reflection at a mismatch, and a phase that drifts.
/// </summary>
internal sealed class ChainResponse
{
    /// <summary>The reflection's delay, which puts one to three ripples across the band.</summary>
    private const double LeastEchoSamples = 1.2, MostEchoSamples = 4;

    private readonly ComplexPlanes taps;
    private readonly PhaseWalk drift;

    public ChainResponse(WorldSettings settings, SeededRandom random)
    {
        (Impairments radio, double rate) = (settings.Impairments, settings.SampleRateHz);
        double delay = random.NextUniform(-1, 1) * radio.ChainDelaySeconds * rate;
        double echoDelay = delay + random.NextUniform(LeastEchoSamples, MostEchoSamples);

        // The gain swings between 1 − a and 1 + a, which lie 2 · ripple apart.
        Complex echo = Math.Tanh(Math.Log(Decibels.ToAmplitude(radio.ChainRippleDb))) * random.NextPhase();
        Lookahead = Interpolator.HalfWidth + (int)Math.Ceiling(radio.ChainDelaySeconds * rate);
        Lookback = Lookahead + (int)MostEchoSamples;
        taps = new ComplexPlanes(2, Lookback + Lookahead + 1);
        for (int tap = 0; tap < taps.Length; tap++)
        {
            taps[0, tap] =
                Interpolator.Pulse(Lookback - tap - delay) + (echo * Interpolator.Pulse(Lookback - tap - echoDelay));
        }

        // Each of an antenna's two chains brings half the variance.
        double radians = double.DegreesToRadians(radio.ChainDriftDegrees);
        drift = new PhaseWalk(random.NextBits(), radians / Math.Sqrt(2 * Impairments.DriftSeconds * rate));
    }

    /// <summary>How many later input samples an output depends on.</summary>
    public int Lookahead { get; }

    /// <summary>How many earlier ones.</summary>
    public int Lookback { get; }

    public static bool IsNeeded(Impairments radio) =>
        radio.ChainRippleDb > 0 || radio.ChainDelaySeconds > 0 || radio.ChainDriftDegrees > 0;

    /// <param name="input">Starts <see cref="Lookback"/> samples before the output.</param>
    /// <param name="time">The true time, for the drift.</param>
    public void Apply(ComplexSpan input, double time, ComplexSpan output)
    {
        Vectors.Scale(taps[0], Vectors.Phasor(drift.At(time)), taps[1]);
        output.Clear();
        SlidingProduct.Accumulate(input, taps[1].Slice(0, taps.Length), output);
    }

    /// <summary>The gain at a frequency in radians per sample.</summary>
    public Complex At(double radiansPerSample, double time) =>
        Multipath.Response(taps[0].Slice(0, taps.Length), Lookback, radiansPerSample) * Vectors.Phasor(drift.At(time));
}
