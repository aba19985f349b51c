using System.Numerics;

namespace VecComp.Dsp.Modulation;

/// <summary>
/// Takes the nodes' local-oscillator leakage off the subcarriers. Each node's is a tone ε of a bin from DC, which puts
/// C/(k − ε) ≈ C/k + Cε/k² in bin k. The empty bins ±1 give the sums of both terms over all nodes.
/// </summary>
internal sealed class LoLeakageCanceller
{
    private static readonly double Scale = Math.Sqrt(OfdmModem.NoiseGain / Fft.Size);

    /// <summary>The DFT's rows for bins +1 and −1, conjugated.</summary>
    private readonly ComplexPlanes tones = new(2, Fft.Size);

    /// <summary>1/2k and 1/2k², by subcarrier.</summary>
    private readonly ComplexPlanes shapes = new(2, Ofdm.Subcarriers);

    private readonly ComplexPlanes samples = new(1, Fft.Size);

    public LoLeakageCanceller()
    {
        for (int index = 0; index < Fft.Size; index++)
        {
            tones[0, index] = Vectors.Phasor(Math.Tau * index / Fft.Size);
            tones[1, index] = Complex.Conjugate(tones[0, index]);
        }
        for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
        {
            double bin = Ofdm.BinOf(subcarrier);
            (shapes[0, subcarrier], shapes[1, subcarrier]) = (0.5 / bin, 0.5 / (bin * bin));
        }
    }

    /// <param name="window">The samples that the subcarriers were demodulated from.</param>
    public void Cancel(ReadOnlySpan<Iq16> window, ComplexSpan subcarriers)
    {
        Samples.ToFloat(window, samples[0]);
        Complex above = Scale * Vectors.Dot(tones[0], samples[0]), below = Scale * Vectors.Dot(tones[1], samples[0]);
        Vectors.AddScaled(shapes[0], below - above, subcarriers);
        Vectors.AddScaled(shapes[1], -below - above, subcarriers);
    }
}
