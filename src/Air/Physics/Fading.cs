using System.Numerics.Tensors;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>The reciprocal multipath channel between two antennas.</summary>
internal sealed class Fading
{
    private readonly Multipath multipath;
    private readonly ComplexPlanes staticTaps;
    private readonly ComplexPlanes? waves;
    private readonly double[] cyclesPerSample = [];

    public Fading(Multipath multipath, double dopplerCyclesPerSample, Waves drawn)
    {
        this.multipath = multipath;
        var amplitudes = new ComplexPlanes(1, drawn.Amplitudes.Length);
        for (int wave = 0; wave < amplitudes.Length; wave++)
            amplitudes[0, wave] = drawn.Amplitudes[wave];

        staticTaps = new ComplexPlanes(1, multipath.Taps);
        Synthesise(amplitudes[0], staticTaps[0]);
        if (dopplerCyclesPerSample > 0)
            (waves, cyclesPerSample) = (amplitudes, [.. drawn.Shifts.Select(shift => dopplerCyclesPerSample * shift)]);
    }

    public bool Moves => waves is not null;

    /// <summary>Writes the taps at a time in samples of the world's clock.</summary>
    public void TapsAt(double time, ComplexSpan destination)
    {
        if (waves is null)
        {
            staticTaps[0].Slice(0, multipath.Taps).CopyTo(destination);
            return;
        }

        int count = cyclesPerSample.Length;
        Span<float> radians = stackalloc float[count];
        var now = new ComplexSpan(stackalloc float[count], stackalloc float[count]);
        for (int wave = 0; wave < count; wave++)
        {
            double cycles = cyclesPerSample[wave] * time;
            radians[wave] = (float)(Math.Tau * (cycles - Math.Round(cycles)));
        }
        TensorPrimitives.SinCos(radians, now.Im, now.Re);
        Vectors.Multiply(now, waves[0], now);
        Synthesise(now, destination);
    }

    private void Synthesise(scoped ComplexSpan amplitudes, ComplexSpan destination)
    {
        ComplexSpan taps = destination.Slice(0, multipath.Taps);
        taps.Clear();
        for (int path = 0; path < multipath.Paths.Length; path++)
        {
            ReadOnlySpan<float> pulse = multipath.Pulses[path][..multipath.Taps];
            ComplexSpan own = amplitudes.Slice(path * Waves.PerPath, Waves.PerPath);
            TensorPrimitives.MultiplyAdd(pulse, TensorPrimitives.Sum(own.Re), taps.Re, taps.Re);
            TensorPrimitives.MultiplyAdd(pulse, TensorPrimitives.Sum(own.Im), taps.Im, taps.Im);
        }
    }
}
