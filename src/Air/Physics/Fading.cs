using System.Numerics.Tensors;
using VecComp.Common;
using VecComp.Common.Simd;
using VecComp.Dsp;

namespace VecComp.Air;

/// <summary>
/// The channel between two antennas, the same in both directions. A fading path is a sum of waves with Gaussian
/// amplitudes from uniform directions, so it is Rayleigh at every instant and has Clarke's Doppler spectrum.
/// A line of sight is one wave of fixed strength and random phase.
/// </summary>
internal sealed class Fading
{
    private const int Waves = 8;
    private const double LineOfSightShift = 0.7;

    private readonly Multipath multipath;
    private readonly ComplexPlanes still;
    private readonly ComplexPlanes? waves;
    private readonly double[] cyclesPerSample = [];

    public Fading(Multipath multipath, double dopplerCyclesPerSample, SeededRandom random)
    {
        this.multipath = multipath;
        var amplitudes = new ComplexPlanes(1, multipath.Paths.Length * Waves);
        double[] shifts = new double[amplitudes.Length];
        for (int wave = 0; wave < amplitudes.Length; wave++)
        {
            bool direct = multipath.Paths[wave / Waves].LineOfSight;
            amplitudes[0, wave] = !direct ? random.NextComplexGaussian() / Math.Sqrt(Waves)
                : wave % Waves == 0 ? random.NextPhase()
                : 0;
            shifts[wave] = dopplerCyclesPerSample * (direct ? LineOfSightShift : random.NextPhase().Real);
        }

        still = new ComplexPlanes(1, multipath.Taps);
        Synthesise(amplitudes[0], still[0]);
        if (dopplerCyclesPerSample > 0)
            (waves, cyclesPerSample) = (amplitudes, shifts);
    }

    public bool Moves => waves is not null;

    /// <summary>Writes the taps at a time in samples of the world's clock.</summary>
    public void TapsAt(double time, ComplexSpan destination)
    {
        if (waves is null)
        {
            still[0].Slice(0, multipath.Taps).CopyTo(destination);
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
            TensorPrimitives.MultiplyAdd(pulse, TensorPrimitives.Sum(amplitudes.Re.Slice(path * Waves, Waves)), taps.Re, taps.Re);
            TensorPrimitives.MultiplyAdd(pulse, TensorPrimitives.Sum(amplitudes.Im.Slice(path * Waves, Waves)), taps.Im, taps.Im);
        }
    }
}
