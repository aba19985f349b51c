using System.Numerics;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Kernels;

/// <summary>Multiplies by a phase ramp: a frequency shift in time, or a delay across subcarriers.</summary>
internal static class Rotator
{
    /// <summary>destination[n] = source[n] · start · exp(j·n·stepRadians).</summary>
    public static void Apply(ComplexSpan source, Complex start, double stepRadians, ComplexSpan destination) =>
        Lanes.Run(new Kernel(source, start, stepRadians, destination.Slice(0, source.Length)));

    private readonly ref struct Kernel(ComplexSpan source, Complex start, double stepRadians, ComplexSpan destination)
        : IKernel
    {
        private readonly ComplexSpan source = source;
        private readonly ComplexSpan destination = destination;

        // The phase of each vector's first lane advances in double precision, so errors do not build up.
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = source, y = destination;
            var offsets = new ComplexSpan(stackalloc float[Lanes.Widest], stackalloc float[Lanes.Widest]);
            Complex step = Vectors.Phasor(stepRadians), vectorStep = 1, phasor = start;
            for (int lane = 0; lane < T.Count; lane++, vectorStep *= step)
                offsets.Set(lane, vectorStep);

            var ramp = ComplexLanes<T>.Load(offsets, 0);
            int i = 0;
            for (; i <= x.Length - T.Count; i += T.Count, phasor *= vectorStep)
            {
                var first = ComplexLanes<T>.Broadcast((float)phasor.Real, (float)phasor.Imaginary);
                (ComplexLanes<T>.Load(x, i) * (first * ramp)).Store(y, i);
            }
            for (; i < x.Length; i++, phasor *= step)
                y.Set(i, x[i] * phasor);
        }
    }
}
