using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Kernels;

/// <summary>
/// Element-wise complex arithmetic. The first argument sets the length, which may be any; a destination may be one
/// of the sources.
/// </summary>
internal static class Vectors
{
    /// <summary>destination = a·b.</summary>
    public static void Multiply(ComplexSpan a, ComplexSpan b, ComplexSpan destination) =>
        Lanes.Run(new Elementwise<Product>(a, b, destination));

    /// <summary>destination = conj(a)·b.</summary>
    public static void MultiplyConjugate(ComplexSpan a, ComplexSpan b, ComplexSpan destination) =>
        Lanes.Run(new Elementwise<ConjugateProduct>(a, b, destination));

    /// <summary>destination += a·b.</summary>
    public static void MultiplyAdd(ComplexSpan a, ComplexSpan b, ComplexSpan destination) =>
        Lanes.Run(new Elementwise<AddedProduct>(a, b, destination));

    /// <summary>destination = a·x + b·y.</summary>
    public static void Mix(ComplexSpan x, Complex a, ComplexSpan y, Complex b, ComplexSpan destination) =>
        Lanes.Run(new Mixer(x, a, y, b, destination));

    /// <summary>destination = a·x.</summary>
    public static void Scale(ComplexSpan x, Complex a, ComplexSpan destination) => Mix(x, a, x, 0, destination);

    /// <summary>destination += a·x.</summary>
    public static void AddScaled(ComplexSpan x, Complex a, ComplexSpan destination) =>
        Mix(x, a, destination, 1, destination);

    /// <summary>destination = x · weights · factor.</summary>
    public static void Weigh(ComplexSpan x, ReadOnlySpan<float> weights, float factor, ComplexSpan destination) =>
        Lanes.Run(new Weigher(x, weights, factor, destination));

    /// <summary>Σ conj(a)·b.</summary>
    public static Complex Dot(ComplexSpan a, ComplexSpan b)
    {
        var kernel = new DotProduct(a, b.Slice(0, a.Length));
        Lanes.Run(ref kernel);
        return kernel.Result;
    }

    /// <summary>Σ |x|².</summary>
    public static double Energy(ComplexSpan x) => Dot(x, x).Real;

    /// <summary>Takes a receiver's DC offset out, in place.</summary>
    public static void RemoveMean(ComplexSpan x)
    {
        TensorPrimitives.Subtract(x.Re, TensorPrimitives.Sum(x.Re) / x.Length, x.Re);
        TensorPrimitives.Subtract(x.Im, TensorPrimitives.Sum(x.Im) / x.Length, x.Im);
    }

    /// <summary>destination += |x|².</summary>
    public static void AddPower(ComplexSpan x, Span<float> destination) =>
        Lanes.Run(new PowerAdder(x, destination[..x.Length]));

    /// <summary>|z|².</summary>
    public static double Power(this Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);

    /// <summary>exp(j·radians).</summary>
    public static Complex Phasor(double radians)
    {
        (double sin, double cos) = Math.SinCos(radians);
        return new Complex(cos, sin);
    }

    private interface IOperator
    {
        static abstract ComplexLanes<T> Apply<T>(ComplexLanes<T> a, ComplexLanes<T> b, ComplexLanes<T> old)
            where T : struct, ILanes<T>;

        static abstract Complex Apply(Complex a, Complex b, Complex old);
    }

    private readonly struct Product : IOperator
    {
        [MethodImpl(Lanes.Inline)]
        public static ComplexLanes<T> Apply<T>(ComplexLanes<T> a, ComplexLanes<T> b, ComplexLanes<T> old)
            where T : struct, ILanes<T> => a * b;

        public static Complex Apply(Complex a, Complex b, Complex old) => a * b;
    }

    private readonly struct ConjugateProduct : IOperator
    {
        [MethodImpl(Lanes.Inline)]
        public static ComplexLanes<T> Apply<T>(ComplexLanes<T> a, ComplexLanes<T> b, ComplexLanes<T> old)
            where T : struct, ILanes<T> => a.Conjugate() * b;

        public static Complex Apply(Complex a, Complex b, Complex old) => Complex.Conjugate(a) * b;
    }

    private readonly struct AddedProduct : IOperator
    {
        [MethodImpl(Lanes.Inline)]
        public static ComplexLanes<T> Apply<T>(ComplexLanes<T> a, ComplexLanes<T> b, ComplexLanes<T> old)
            where T : struct, ILanes<T> => old.Plus(a, b);

        public static Complex Apply(Complex a, Complex b, Complex old) => old + (a * b);
    }

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct Elementwise<TOperator>(ComplexSpan left, ComplexSpan right, ComplexSpan destination)
        : IKernel
        where TOperator : IOperator
    {
        private readonly ComplexSpan left = left;
        private readonly ComplexSpan right = right.Slice(0, left.Length);
        private readonly ComplexSpan destination = destination.Slice(0, left.Length);

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan a = left, b = right, y = destination;
            int i = 0;
            for (; i <= a.Length - T.Count; i += T.Count)
            {
                TOperator.Apply(ComplexLanes<T>.Load(a, i), ComplexLanes<T>.Load(b, i), ComplexLanes<T>.Load(y, i))
                    .Store(y, i);
            }
            for (; i < a.Length; i++)
                y.Set(i, TOperator.Apply(a[i], b[i], y[i]));
        }
    }

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct Mixer(
        ComplexSpan first, Complex a, ComplexSpan second, Complex b, ComplexSpan destination)
        : IKernel
    {
        private readonly ComplexSpan first = first;
        private readonly ComplexSpan second = second.Slice(0, first.Length);
        private readonly ComplexSpan destination = destination.Slice(0, first.Length);

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = first, y = second, z = destination;
            var ofX = ComplexLanes<T>.Broadcast((float)a.Real, (float)a.Imaginary);
            var ofY = ComplexLanes<T>.Broadcast((float)b.Real, (float)b.Imaginary);
            int i = 0;
            for (; i <= x.Length - T.Count; i += T.Count)
                (ofX * ComplexLanes<T>.Load(x, i)).Plus(ofY, ComplexLanes<T>.Load(y, i)).Store(z, i);
            for (; i < x.Length; i++)
                z.Set(i, (a * x[i]) + (b * y[i]));
        }
    }

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct Weigher(
        ComplexSpan source, ReadOnlySpan<float> weights, float factor, ComplexSpan destination)
        : IKernel
    {
        private readonly ComplexSpan source = source;
        private readonly ReadOnlySpan<float> weights = weights[..source.Length];
        private readonly ComplexSpan destination = destination.Slice(0, source.Length);

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = source, y = destination;
            ReadOnlySpan<float> w = weights;
            T common = T.Broadcast(factor);
            int i = 0;
            for (; i <= x.Length - T.Count; i += T.Count)
                (ComplexLanes<T>.Load(x, i) * (T.Load(w, i) * common)).Store(y, i);
            for (; i < x.Length; i++)
                y.Set(i, x[i] * (w[i] * factor));
        }
    }

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct PowerAdder(ComplexSpan source, Span<float> destination) : IKernel
    {
        private readonly ComplexSpan source = source;
        private readonly Span<float> destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = source;
            Span<float> y = destination;
            int i = 0;
            for (; i <= x.Length - T.Count; i += T.Count)
                (ComplexLanes<T>.Load(x, i).Power() + T.Load(y, i)).Store(y, i);
            for (; i < x.Length; i++)
                y[i] += (float)x[i].Power();
        }
    }

    [method: MethodImpl(Lanes.Inline)]
    private ref struct DotProduct(ComplexSpan left, ComplexSpan right) : IKernel
    {
        private readonly ComplexSpan left = left;
        private readonly ComplexSpan right = right;

        public Complex Result { get; private set; }

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan a = left, b = right;
            ProductSum<T> products = default;
            int i = 0;
            for (; i <= a.Length - T.Count; i += T.Count)
                products = products.Plus(ComplexLanes<T>.Load(a, i), ComplexLanes<T>.Load(b, i));
            ComplexLanes<T> lanes = products.Conjugated();
            var sum = new Complex(lanes.Re.Sum(), lanes.Im.Sum());
            for (; i < a.Length; i++)
                sum += Complex.Conjugate(a[i]) * b[i];
            Result = sum;
        }
    }
}
