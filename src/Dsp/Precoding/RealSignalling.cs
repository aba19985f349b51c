using System.Numerics.Tensors;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// Aligned mode's spread of two. A symbol's real part goes on a subcarrier of the band's lower half and its imaginary part
/// on one of the upper half, both in phase, and the receiver ignores the quadrature. A node whose phase is off by θ
/// then loses θ²/2 of its amplitude, where it would have leaked θ into another of the code's dimensions.
/// </summary>
internal static class RealSignalling
{
    public const int Spread = 2;

    private const int Half = Ofdm.HalfBand;

    private static readonly float Amplitude = MathF.Sqrt(2);

    public static void Split(ComplexSpan symbols, ComplexSpan subcarriers)
    {
        TensorPrimitives.Multiply(symbols.Re[..Half], Amplitude, subcarriers.Re);
        TensorPrimitives.Multiply(symbols.Im[..Half], Amplitude, subcarriers.Re[Half..]);
        subcarriers.Im.Clear();
    }

    public static void Join(ComplexSpan subcarriers, ComplexSpan symbols)
    {
        TensorPrimitives.Divide(subcarriers.Re[..Half], Amplitude, symbols.Re);
        TensorPrimitives.Divide(subcarriers.Re.Slice(Half, Half), Amplitude, symbols.Im);
    }

    /// <summary>A symbol is judged by the noisier of its two subcarriers.</summary>
    public static void JoinVariances(ReadOnlySpan<float> ofSubcarriers, Span<float> ofSymbols)
    {
        TensorPrimitives.Max(ofSubcarriers[..Half], ofSubcarriers.Slice(Half, Half), ofSymbols);
        TensorPrimitives.Divide(ofSymbols[..Half], Spread, ofSymbols);
    }

    /// <summary>Keeps the in-phase part, at the power that circular values had.</summary>
    public static void Keep(ComplexSpan values)
    {
        TensorPrimitives.Multiply(values.Re, Amplitude, values.Re);
        values.Im.Clear();
    }
}
