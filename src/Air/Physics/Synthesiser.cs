using System.Numerics.Tensors;
using VecComp.Channels;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>
/// The phase jitter of one PLL, which all of a radio's antennas share in one direction. Independent Gaussian knots are
/// joined by quarter sines, which keeps the variance the same at every sample and lets samples come in any order.
/// </summary>
internal sealed class Synthesiser
{
    /// <summary>The spectrum of that pulse is 3 dB down at this share of the knots' rate.</summary>
    private const double Corner = 0.297;

    private const int Chunk = 512;

    private readonly ulong seed;
    private readonly float[] rising, falling;

    public Synthesiser(WorldSettings settings, ulong seed)
    {
        int period = Math.Max(1, (int)Math.Round(Corner * settings.SampleRateHz / Impairments.JitterWidthHz));
        double rms = double.DegreesToRadians(settings.Impairments.PhaseJitterDegrees);
        float[] Weights(Func<double, double> shape) =>
            [.. Enumerable.Range(0, period).Select(sample => (float)(rms * shape(Math.PI / 2 * sample / period)))];
        (this.seed, rising, falling) = (seed, Weights(Math.Sin), Weights(Math.Cos));
    }

    /// <summary>Turns every row in place. The first sample is this one on the radio's clock.</summary>
    public void Apply(ComplexPlanes samples, long firstSample)
    {
        Span<float> radians = stackalloc float[Chunk];
        var phasors = new ComplexSpan(stackalloc float[Chunk], stackalloc float[Chunk]);
        for (int first = 0; first < samples.Length; first += Chunk)
        {
            Fill(firstSample + first, radians);
            TensorPrimitives.Cos(radians, phasors.Re);
            TensorPrimitives.Sin(radians, phasors.Im);
            int count = Math.Min(Chunk, samples.Length - first);
            for (int row = 0; row < samples.Rows; row++)
                Vectors.Multiply(samples[row].Slice(first, count), phasors, samples[row].Slice(first, count));
        }
    }

    private void Fill(long firstSample, Span<float> radians)
    {
        long knot = (long)Math.Floor((double)firstSample / rising.Length);
        (float before, float after) = (Draw(knot), Draw(knot + 1));
        for (int n = 0, place = (int)(firstSample - (knot * rising.Length)); n < radians.Length; n++, place++)
        {
            if (place == rising.Length)
                (before, after, place) = (after, Draw(++knot + 1), 0);
            radians[n] = (before * falling[place]) + (after * rising[place]);
        }
    }

    private float Draw(long knot) => (float)SeededRandom.For(seed, "", knot).NextGaussian();
}
