using System.Numerics.Tensors;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// Real-valued signalling, aligned mode's spread of two. A symbol's real and imaginary parts go on the in-phase
/// components of two subcarriers, one in each half of the band, and the receiver ignores the quadrature. A phase error
/// θ then costs θ²/2 of a node's amplitude, instead of leaking θ into another of the code's dimensions.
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

    /// <summary>A symbol's noise variance is that of the noisier of its two subcarriers.</summary>
    public static void JoinVariances(ReadOnlySpan<float> ofSubcarriers, Span<float> ofSymbols)
    {
        TensorPrimitives.Max(ofSubcarriers[..Half], ofSubcarriers.Slice(Half, Half), ofSymbols);
        TensorPrimitives.Divide(ofSymbols[..Half], Spread, ofSymbols);
    }

    /// <summary>Keeps the in-phase part, scaled by √2 to preserve the power of circular values.</summary>
    public static void Keep(ComplexSpan values)
    {
        TensorPrimitives.Multiply(values.Re, Amplitude, values.Re);
        values.Im.Clear();
    }
}
