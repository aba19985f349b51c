using System.Numerics.Tensors;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>
/// A channel made of <see cref="Waves"/>. Where they are slow, it interpolates between knots in time.
/// </summary>
internal sealed class Fading : IFading
{
    /// <summary>The fastest wave's turn from knot to knot. Linear interpolation then errs by at most −66 dB.</summary>
    private const double KnotCycles = 0.01;

    private const int KeptKnots = 4;

    private readonly Multipath multipath;
    private readonly ComplexPlanes knots;
    private readonly long[] knotIndices = [.. Enumerable.Repeat(long.MinValue, KeptKnots)];
    private readonly ComplexPlanes? waves;
    private readonly double[] cyclesPerSample = [];
    private readonly double knotSamples;

    public Fading(Multipath multipath, double sampleRateHz, Waves drawn)
    {
        this.multipath = multipath;
        var amplitudes = new ComplexPlanes(1, drawn.Amplitudes.Length);
        for (int wave = 0; wave < amplitudes.Length; wave++)
            amplitudes[0, wave] = drawn.Amplitudes[wave];

        double fastestHz = drawn.ShiftsHz.Max(Math.Abs);
        knots = new ComplexPlanes(fastestHz > 0 ? KeptKnots : 1, multipath.Taps);
        Synthesise(amplitudes[0].Slice(0, amplitudes.Length), knots[0]);
        if (fastestHz == 0)
            return;
        (waves, cyclesPerSample) = (amplitudes, [.. drawn.ShiftsHz.Select(shift => shift / sampleRateHz)]);
        knotSamples = KnotCycles * sampleRateHz / fastestHz;
    }

    public bool Moves => waves is not null;

    public void TapsAt(double time, ComplexSpan destination)
    {
        ComplexSpan taps = destination.Slice(0, multipath.Taps);
        if (waves is null)
        {
            knots[0].Slice(0, multipath.Taps).CopyTo(taps);
        }
        else if (knotSamples < Propagator.TileSamples)
        {
            Evaluate(time, taps);
        }
        else
        {
            double position = time / knotSamples, knot = Math.Floor(position);
            Vectors.Mix(Knot((long)knot), knot + 1 - position, Knot((long)knot + 1), position - knot, taps);
        }
    }

    private ComplexSpan Knot(long index)
    {
        int slot = (int)(index & (KeptKnots - 1));
        if (knotIndices[slot] != index)
            Evaluate((knotIndices[slot] = index) * knotSamples, knots[slot]);
        return knots[slot].Slice(0, multipath.Taps);
    }

    private void Evaluate(double time, ComplexSpan destination)
    {
        int count = cyclesPerSample.Length;
        Span<float> radians = stackalloc float[count];
        var now = new ComplexSpan(stackalloc float[count], stackalloc float[count]);
        for (int wave = 0; wave < count; wave++)
        {
            double cycles = cyclesPerSample[wave] * time;
            radians[wave] = (float)(Math.Tau * (cycles - Math.Round(cycles)));
        }
        TensorPrimitives.Cos(radians, now.Re);
        TensorPrimitives.Sin(radians, now.Im);
        Vectors.Multiply(now, waves![0], now);
        Synthesise(now, destination);
    }

    private void Synthesise(scoped ComplexSpan amplitudes, ComplexSpan destination)
    {
        ComplexSpan taps = destination.Slice(0, multipath.Taps);
        taps.Clear();
        int perPath = amplitudes.Length / multipath.Paths.Length;
        for (int path = 0; path < multipath.Paths.Length; path++)
        {
            ReadOnlySpan<float> pulse = multipath.Pulses[path][..multipath.Taps];
            ComplexSpan own = amplitudes.Slice(path * perPath, perPath);
            TensorPrimitives.MultiplyAdd(pulse, TensorPrimitives.Sum(own.Re), taps.Re, taps.Re);
            TensorPrimitives.MultiplyAdd(pulse, TensorPrimitives.Sum(own.Im), taps.Im, taps.Im);
        }
    }
}
