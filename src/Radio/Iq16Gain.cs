using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VecComp.Radio;

/// <summary>A complex gain on 16-bit samples, which it rounds and saturates.</summary>
internal static class Iq16Gain
{
    /// <summary>destination[n] = source[n] · gain. The two may be the same samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(ReadOnlySpan<Iq16> source, Complex gain, Span<Iq16> destination)
    {
        if (gain == Complex.One)
        {
            source.CopyTo(destination);
            return;
        }

        ReadOnlySpan<int> from = MemoryMarshal.Cast<Iq16, int>(source);
        Span<int> to = MemoryMarshal.Cast<Iq16, int>(destination);
        (float re, float im) = ((float)gain.Real, (float)gain.Imaginary);
        int n = 0;
        for (; n <= from.Length - Vector<int>.Count; n += Vector<int>.Count)
            Multiply(new Vector<int>(from[n..]), re, im).CopyTo(to[n..]);
        for (; n < from.Length; n++)
            to[n] = Multiply(new Vector<int>(from[n]), re, im).ToScalar();
    }

    // Each 32-bit lane is one sample: Q in its upper half, I in its lower.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Multiply(Vector<int> samples, float re, float im)
    {
        Vector<float> i = Vector.ConvertToSingle((samples << 16) >> 16), q = Vector.ConvertToSingle(samples >> 16);
        return (Saturate((i * re) - (q * im)) & new Vector<int>(0xFFFF)) | (Saturate((i * im) + (q * re)) << 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Saturate(Vector<float> values) => Vector.Clamp(
        Vector.ConvertToInt32Native(Vector.Round(values)),
        new Vector<int>(short.MinValue),
        new Vector<int>(short.MaxValue));
}
