using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace VecComp.Simd;

/// <summary>Eight lanes: AVX2.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct Lanes256(Vector256<float> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<float> lanes = lanes;

    public static int Count => 8;

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Broadcast(float value) => new(Vector256.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Load(ReadOnlySpan<float> source, int index) =>
        new(Vector256.LoadUnsafe(ref Lanes.At(source, index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static void Load(ReadOnlySpan<Iq16> source, int index, out Lanes256 re, out Lanes256 im)
    {
        Vector256<int> pairs = Vector256.LoadUnsafe(ref Unsafe.As<Iq16, int>(ref Lanes.At(source, index, Count)));
        re = new(Vector256.ConvertToSingle((pairs << 16) >> 16));
        im = new(Vector256.ConvertToSingle(pairs >> 16));
    }

    [MethodImpl(Lanes.Inline)]
    public static void Store(Lanes256 re, Lanes256 im, Span<Iq16> destination, int index) =>
        ((Saturate(re) & Vector256.Create(0xFFFF)) | (Saturate(im) << 16))
            .StoreUnsafe(ref Unsafe.As<Iq16, int>(ref Lanes.At<Iq16>(destination, index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.lanes + right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.lanes - right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.lanes * right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.lanes / right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator -(Lanes256 value) => new(-value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 SubtractProduct(Lanes256 minuend, Lanes256 left, Lanes256 right) =>
        Fma.IsSupported
            ? new(Fma.MultiplyAddNegated(left.lanes, right.lanes, minuend.lanes))
            : minuend - (left * right);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.MinNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Max(Lanes256 left, Lanes256 right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Sqrt(Lanes256 value) => new(Vector256.Sqrt(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Round(Lanes256 value) => new(Vector256.Round(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 IfLess(Lanes256 left, Lanes256 right, Lanes256 whenLess, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.lanes, right.lanes), whenLess.lanes, otherwise.lanes));

    [MethodImpl(Lanes.Inline)]
    public static void Zip(Lanes256 a, Lanes256 b, out Lanes256 low, out Lanes256 high)
    {
        Vector256<float> first = Avx.UnpackLow(a.lanes, b.lanes), second = Avx.UnpackHigh(a.lanes, b.lanes);
        low = new(Avx.Permute2x128(first, second, 0x20));
        high = new(Avx.Permute2x128(first, second, 0x31));
    }

    [MethodImpl(Lanes.Inline)]
    public static void ZipFours(Lanes256 a, Lanes256 b, out Lanes256 low, out Lanes256 high)
    {
        low = new(Avx.Permute2x128(a.lanes, b.lanes, 0x20));
        high = new(Avx.Permute2x128(a.lanes, b.lanes, 0x31));
    }

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<float> destination, int index) =>
        lanes.StoreUnsafe(ref Lanes.At<float>(destination, index, Count));

    [MethodImpl(Lanes.Inline)]
    public float Sum() => Vector256.Sum(lanes);

    [MethodImpl(Lanes.Inline)]
    private static Vector256<int> Saturate(Lanes256 value) => Vector256.ConvertToInt32Native(
        Round(Min(Max(value, Broadcast(short.MinValue)), Broadcast(short.MaxValue))).lanes);
}
