using System.Numerics;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Kernels;

/// <summary>Conversion between a radio's 16-bit samples and planar floats with a full scale of 1.</summary>
internal static class Samples
{
    public static void ToFloat(ReadOnlySpan<Iq16> source, ComplexSpan destination) =>
        Lanes.Run(new Widen(source, destination.Slice(0, source.Length)));

    /// <summary>Rounds to the nearest step and clips at full scale.</summary>
    public static void ToIq16(ComplexSpan source, Span<Iq16> destination) =>
        Lanes.Run(new Narrow(source, destination[..source.Length]));

    private readonly ref struct Widen(ReadOnlySpan<Iq16> source, ComplexSpan destination) : IKernel
    {
        private readonly ReadOnlySpan<Iq16> source = source;
        private readonly ComplexSpan destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<Iq16> x = source;
            ComplexSpan y = destination;
            T scale = T.Broadcast(1 / Iq16.FullScale);
            int i = 0;
            for (; i <= x.Length - T.Count; i += T.Count)
            {
                T.Load(x, i, out T re, out T im);
                (new ComplexLanes<T>(re, im) * scale).Store(y, i);
            }
            for (; i < x.Length; i++)
                y.Set(i, new Complex(x[i].I / Iq16.FullScale, x[i].Q / Iq16.FullScale));
        }
    }

    private readonly ref struct Narrow(ComplexSpan source, Span<Iq16> destination) : IKernel
    {
        private readonly ComplexSpan source = source;
        private readonly Span<Iq16> destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = source;
            Span<Iq16> y = destination;
            T scale = T.Broadcast(Iq16.FullScale);
            int i = 0;
            for (; i <= x.Length - T.Count; i += T.Count)
                T.Store(T.Load(x.Re, i) * scale, T.Load(x.Im, i) * scale, y, i);
            for (; i < x.Length; i++)
                y[i] = new Iq16(Saturate(x.Re[i]), Saturate(x.Im[i]));
        }

        private static short Saturate(float value) =>
            (short)MathF.Round(Math.Clamp(value * Iq16.FullScale, short.MinValue, short.MaxValue));
    }
}
