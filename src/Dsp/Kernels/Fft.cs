using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Kernels;

/// <summary>
/// The 256-point transform, unscaled, as four radix-4 Stockham passes with lanes across neighbouring elements.
/// Every pass reads elements i, i + 64, i + 128 and i + 192, and interleaves its four results in runs of 1, 4, 16
/// and then 64, which leaves the output in natural order.
/// </summary>
internal sealed class Fft
{
    public const int Size = 256;

    private const int Quarter = Size / 4;

    // Rows of one array, at constant offsets: two work buffers, then each pass's twiddle factors.
    private const int Ping = 0, Pong = 1, Twiddles = 2, Passes = 3;

    private static readonly float[] Blank = MakeRows();

    private readonly Planes rows = new(1, Blank.Length);

    public Fft() => Blank.CopyTo(rows.All);

    /// <summary>destination[k] = Σ source[n] · exp(−j2πnk/256). The two may be the same.</summary>
    public void Forward(ComplexSpan source, ComplexSpan destination) =>
        Lanes.Run(new Kernel(rows, source.Slice(0, Size), destination.Slice(0, Size)));

    /// <summary>destination[n] = Σ source[k] · exp(+j2πnk/256): the forward transform with the parts swapped.</summary>
    public void Inverse(ComplexSpan source, ComplexSpan destination) =>
        Forward(new ComplexSpan(source.Im, source.Re), new ComplexSpan(destination.Im, destination.Re));

    /// <summary>
    /// The forward transform straight from a radio's integers, for use in a kernel. Valid until the next one.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public ComplexSpan Forward<T>(ReadOnlySpan<Iq16> source)
        where T : struct, ILanes<T>
    {
        Span<float> all = rows.All;
        ComplexSpan bins = Row(all, Pong);
        FirstPass<T>(all, source[..Size]);
        SecondPass<T>(all);
        ThirdPass<T>(all);
        LastPass<T>(all, bins.Re, bins.Im);
        return bins;
    }

    [MethodImpl(Lanes.Inline)]
    private static ComplexSpan Row(Span<float> all, int row) =>
        new(all.Slice(2 * row * Size, Size), all.Slice(((2 * row) + 1) * Size, Size));

    private static float[] MakeRows()
    {
        float[] all = new float[2 * (Twiddles + Passes) * Size];
        for (int pass = 0, run = 1; pass < Passes; pass++, run *= 4)
        {
            for (int i = 0; i < Size; i++)
            {
                Row(all, Twiddles + pass)
                    .Set(i, Vectors.Phasor(-Math.Tau * (i / Quarter) * (i % Quarter / run * run) / Size));
            }
        }
        return all;
    }

    // Each pass is a method of its own, since the JIT stops inlining in a larger one, and takes only what fits in
    // registers.
    [MethodImpl(Lanes.Hot)]
    private static void FirstPass<T>(Span<float> all, Span<float> re, Span<float> im)
        where T : struct, ILanes<T>
    {
        ComplexSpan x = new(re, im), y = Row(all, Ping), w = Row(all, Twiddles);
        for (int i = 0; i < Quarter; i += T.Count)
            Four<T>.Load(x, i).Butterfly().Twiddle(w, i).Zip().Zip().Store(y, 4 * i, T.Count);
    }

    [MethodImpl(Lanes.Hot)]
    private static void FirstPass<T>(Span<float> all, ReadOnlySpan<Iq16> x)
        where T : struct, ILanes<T>
    {
        ComplexSpan y = Row(all, Ping), w = Row(all, Twiddles);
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

    [MethodImpl(Lanes.Hot)]
    private static void SecondPass<T>(Span<float> all)
        where T : struct, ILanes<T>
    {
        ComplexSpan x = Row(all, Ping), y = Row(all, Pong), w = Row(all, Twiddles + 1);
        for (int i = 0; i < Quarter; i += T.Count)
            Four<T>.Load(x, i).Butterfly().Twiddle(w, i).ZipFours().ZipFours().Store(y, 4 * i, T.Count);
    }

    [MethodImpl(Lanes.Hot)]
    private static void ThirdPass<T>(Span<float> all)
        where T : struct, ILanes<T>
    {
        ComplexSpan x = Row(all, Pong), y = Row(all, Ping), w = Row(all, Twiddles + 2);
        for (int i = 0; i < Quarter; i += T.Count)
            Four<T>.Load(x, i).Butterfly().Twiddle(w, i).Store(y, (4 * (i & ~15)) + (i & 15), 16);
    }

    [MethodImpl(Lanes.Hot)]
    private static void LastPass<T>(Span<float> all, Span<float> re, Span<float> im)
        where T : struct, ILanes<T>
    {
        ComplexSpan x = Row(all, Ping), y = new(re, im);
        for (int i = 0; i < Quarter; i += T.Count)
            Four<T>.Load(x, i).Butterfly().Store(y, i, Quarter);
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

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct Kernel(Planes rows, ComplexSpan source, ComplexSpan destination) : IKernel
    {
        private readonly ComplexSpan source = source, destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            Span<float> all = rows.All;
            FirstPass<T>(all, source.Re, source.Im);
            SecondPass<T>(all);
            ThirdPass<T>(all);
            LastPass<T>(all, destination.Re, destination.Im);
        }
    }
}
