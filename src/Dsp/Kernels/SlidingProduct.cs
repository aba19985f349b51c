using System.Numerics;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Kernels;

/// <summary>An FIR filter (taps reversed) or a correlator (taps conjugated), with lanes across the outputs.</summary>
internal static class SlidingProduct
{
    /// <summary>destination[n] += Σ_k taps[k] · source[n + k].</summary>
    public static void Accumulate(ComplexSpan source, ComplexSpan taps, ComplexSpan destination) =>
        Lanes.Run(new Kernel(source.Slice(0, destination.Length + taps.Length - 1), taps, destination));

    private readonly ref struct Kernel(ComplexSpan source, ComplexSpan taps, ComplexSpan destination) : IKernel
    {
        private readonly ComplexSpan source = source;
        private readonly ComplexSpan taps = taps;
        private readonly ComplexSpan destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = source, h = taps, y = destination;
            int n = 0, w = T.Count;

            // Four sums at once hide the latency of the multiply-add.
            for (; n <= y.Length - (4 * w); n += 4 * w)
            {
                ComplexLanes<T> a = ComplexLanes<T>.Load(y, n), b = ComplexLanes<T>.Load(y, n + w);
                ComplexLanes<T> c = ComplexLanes<T>.Load(y, n + (2 * w)), d = ComplexLanes<T>.Load(y, n + (3 * w));
                for (int k = 0; k < h.Length; k++)
                {
                    var tap = ComplexLanes<T>.Broadcast(h, k);
                    a = a.Plus(tap, ComplexLanes<T>.Load(x, n + k));
                    b = b.Plus(tap, ComplexLanes<T>.Load(x, n + k + w));
                    c = c.Plus(tap, ComplexLanes<T>.Load(x, n + k + (2 * w)));
                    d = d.Plus(tap, ComplexLanes<T>.Load(x, n + k + (3 * w)));
                }
                a.Store(y, n);
                b.Store(y, n + w);
                c.Store(y, n + (2 * w));
                d.Store(y, n + (3 * w));
            }
            for (; n < y.Length; n++)
            {
                Complex sum = y[n];
                for (int k = 0; k < h.Length; k++)
                    sum += h[k] * x[n + k];
                y.Set(n, sum);
            }
        }
    }
}
