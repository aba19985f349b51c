using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Kernels;

/// <summary>
/// Partitioned overlap-save correlation with a long template. The template and the lags are cut into parts of half an
/// FFT; part p contributes to lags [128·q, 128·q + 128) from the input window that starts at 128·(p + q).
/// </summary>
internal sealed class BlockCorrelation(int templateSamples, int lags)
{
    private const int Hop = Fft.Size / 2;

    private readonly Fft fft = new();
    private readonly ComplexPlanes parts = new(Hops(templateSamples), Fft.Size);
    private readonly ComplexPlanes windows = new(Hops(templateSamples) + Hops(lags) - 1, Fft.Size);
    private readonly ComplexPlanes work = new(1, Fft.Size);

    [MethodImpl(Lanes.Hot)]
    public void SetTemplate(ComplexSpan template)
    {
        for (int part = 0; part < parts.Rows; part++)
        {
            // The conjugate of a spectrum is the inverse transform of the conjugate.
            ComplexSpan padded = Padded(template.Slice(part * Hop, Math.Min(Hop, templateSamples - (part * Hop))));
            TensorPrimitives.Multiply(padded.Re, 1f / Fft.Size, padded.Re);
            TensorPrimitives.Multiply(padded.Im, -1f / Fft.Size, padded.Im);
            fft.Inverse(padded, parts[part]);
        }
    }

    /// <summary>powers[n] += |Σ_k conj(template[k]) · source[n + k]|².</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddPowers(ComplexSpan source, Span<float> powers)
    {
        for (int window = 0, left = templateSamples + lags - 1; window < windows.Rows; window++, left -= Hop)
        {
            ComplexSpan samples = source.Slice(window * Hop, Math.Min(left, Fft.Size));
            fft.Forward(left < Fft.Size ? Padded(samples) : samples, windows[window]);
        }

        ComplexSpan sum = work[0];
        for (int first = 0; first < lags; first += Hop)
        {
            Vectors.Multiply(parts[0], windows[first / Hop], sum);
            for (int part = 1; part < parts.Rows; part++)
                Vectors.MultiplyAdd(parts[part], windows[(first / Hop) + part], sum);
            fft.Inverse(sum, sum);
            Vectors.AddPower(sum.Slice(0, Math.Min(Hop, lags - first)), powers[first..]);
        }
    }

    private static int Hops(int samples) => (samples + Hop - 1) / Hop;

    private ComplexSpan Padded(ComplexSpan samples)
    {
        work[0].Clear();
        samples.CopyTo(work[0]);
        return work[0];
    }
}
