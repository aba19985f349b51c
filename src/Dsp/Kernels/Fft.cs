using System.Runtime.CompilerServices;
using VecComp.Common.Simd;

namespace VecComp.Dsp;

/// <summary>
/// The 256-point transform, unscaled, as four radix-4 Stockham passes with lanes across neighbouring elements.
/// Every pass reads elements i, i + 64, i + 128 and i + 192, and interleaves its four results in runs of 1, 4, 16
/// and then 64, which leaves the output in natural order.
/// </summary>
internal sealed class Fft
{
    public const int Size = 256;

    private const int Quarter = Size / 4;

    private static readonly ComplexPlanes Twiddles = MakeTwiddles();

    private readonly ComplexPlanes scratch = new(2, Size);

    /// <summary>destination[k] = Σ source[n] · exp(−j2πnk/256). The two may be the same.</summary>
    public void Forward(ComplexSpan source, ComplexSpan destination)
    {
        Lanes.Run(new FirstPass(source.Slice(0, Size), scratch[0], Twiddles[0]));
        Finish(destination);
    }

    /// <summary>The same, straight from a radio's integers.</summary>
    public void Forward(ReadOnlySpan<Iq16> source, ComplexSpan destination)
    {
        Lanes.Run(new FirstPassOfIntegers(source[..Size], scratch[0], Twiddles[0]));
        Finish(destination);
    }

    /// <summary>destination[n] = Σ source[k] · exp(+j2πnk/256): the forward transform with the parts swapped.</summary>
    public void Inverse(ComplexSpan source, ComplexSpan destination) =>
        Forward(new ComplexSpan(source.Im, source.Re), new ComplexSpan(destination.Im, destination.Re));

    [MethodImpl(Lanes.Hot)]
    private void Finish(ComplexSpan destination)
    {
        ComplexSpan ping = scratch[0], pong = scratch[1];
        Lanes.Run(new SecondPass(ping, pong, Twiddles[1]));
        Lanes.Run(new ThirdPass(pong, ping, Twiddles[2]));
        Lanes.Run(new LastPass(ping, destination.Slice(0, Size)));
    }

    private static ComplexPlanes MakeTwiddles()
    {
        var table = new ComplexPlanes(3, Size);
        for (int pass = 0, run = 1; pass < 3; pass++, run *= 4)
        {
            for (int i = 0; i < Size; i++)
                table[pass, i] = Vectors.Phasor(-Math.Tau * (i / Quarter) * (i % Quarter / run * run) / Size);
        }
        return table;
    }

    /// <summary>The four values of a butterfly.</summary>
    [method: MethodImpl(Lanes.Inline)]
    private readonly struct Four<T>(ComplexLanes<T> a, ComplexLanes<T> b, ComplexLanes<T> c, ComplexLanes<T> d)
        where T : struct, ILanes<T>
    {
        [MethodImpl(Lanes.Inline)]
        public static Four<T> Load(ComplexSpan x, int i) => new(
            ComplexLanes<T>.Load(x, i),
            ComplexLanes<T>.Load(x, i + Quarter),
            ComplexLanes<T>.Load(x, i + (2 * Quarter)),
            ComplexLanes<T>.Load(x, i + (3 * Quarter)));

        [MethodImpl(Lanes.Inline)]
        public Four<T> Butterfly()
        {
            ComplexLanes<T> evenSum = a + c, evenDifference = a - c, oddSum = b + d, oddDifference = b - d;
            return new(
                evenSum + oddSum,
                new(evenDifference.Re + oddDifference.Im, evenDifference.Im - oddDifference.Re),
                evenSum - oddSum,
                new(evenDifference.Re - oddDifference.Im, evenDifference.Im + oddDifference.Re));
        }

        [MethodImpl(Lanes.Inline)]
        public Four<T> Twiddle(ComplexSpan w, int i) => new(
            a,
            b * ComplexLanes<T>.Load(w, i + Quarter),
            c * ComplexLanes<T>.Load(w, i + (2 * Quarter)),
            d * ComplexLanes<T>.Load(w, i + (3 * Quarter)));

        /// <summary>Twice over, this turns a…, b…, c…, d… into a0 b0 c0 d0 a1 b1 ….</summary>
        [MethodImpl(Lanes.Inline)]
        public Four<T> Zip()
        {
            T.Zip(a.Re, c.Re, out T re0, out T re1);
            T.Zip(b.Re, d.Re, out T re2, out T re3);
            T.Zip(a.Im, c.Im, out T im0, out T im1);
            T.Zip(b.Im, d.Im, out T im2, out T im3);
            return new(new(re0, im0), new(re1, im1), new(re2, im2), new(re3, im3));
        }

        [MethodImpl(Lanes.Inline)]
        public Four<T> ZipFours()
        {
            T.ZipFours(a.Re, c.Re, out T re0, out T re1);
            T.ZipFours(b.Re, d.Re, out T re2, out T re3);
            T.ZipFours(a.Im, c.Im, out T im0, out T im1);
            T.ZipFours(b.Im, d.Im, out T im2, out T im3);
            return new(new(re0, im0), new(re1, im1), new(re2, im2), new(re3, im3));
        }

        [MethodImpl(Lanes.Inline)]
        public void Store(ComplexSpan y, int i, int stride)
        {
            a.Store(y, i);
            b.Store(y, i + stride);
            c.Store(y, i + (2 * stride));
            d.Store(y, i + (3 * stride));
        }
    }

    private readonly ref struct FirstPass(ComplexSpan x, ComplexSpan y, ComplexSpan w) : IKernel
    {
        private readonly ComplexSpan x = x, y = y, w = w;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < Quarter; i += T.Count)
                Four<T>.Load(x, i).Butterfly().Twiddle(w, i).Zip().Zip().Store(y, 4 * i, T.Count);
        }
    }

    private readonly ref struct FirstPassOfIntegers(ReadOnlySpan<Iq16> x, ComplexSpan y, ComplexSpan w) : IKernel
    {
        private readonly ReadOnlySpan<Iq16> x = x;
        private readonly ComplexSpan y = y, w = w;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < Quarter; i += T.Count)
            {
                T.Load(x, i, out T re0, out T im0);
                T.Load(x, i + Quarter, out T re1, out T im1);
                T.Load(x, i + (2 * Quarter), out T re2, out T im2);
                T.Load(x, i + (3 * Quarter), out T re3, out T im3);
                new Four<T>(new(re0, im0), new(re1, im1), new(re2, im2), new(re3, im3))
                    .Butterfly().Twiddle(w, i).Zip().Zip().Store(y, 4 * i, T.Count);
            }
        }
    }

    private readonly ref struct SecondPass(ComplexSpan x, ComplexSpan y, ComplexSpan w) : IKernel
    {
        private readonly ComplexSpan x = x, y = y, w = w;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < Quarter; i += T.Count)
                Four<T>.Load(x, i).Butterfly().Twiddle(w, i).ZipFours().ZipFours().Store(y, 4 * i, T.Count);
        }
    }

    private readonly ref struct ThirdPass(ComplexSpan x, ComplexSpan y, ComplexSpan w) : IKernel
    {
        private readonly ComplexSpan x = x, y = y, w = w;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < Quarter; i += T.Count)
                Four<T>.Load(x, i).Butterfly().Twiddle(w, i).Store(y, (4 * (i & ~15)) + (i & 15), 16);
        }
    }

    private readonly ref struct LastPass(ComplexSpan x, ComplexSpan y) : IKernel
    {
        private readonly ComplexSpan x = x, y = y;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < Quarter; i += T.Count)
                Four<T>.Load(x, i).Butterfly().Store(y, i, Quarter);
        }
    }
}
