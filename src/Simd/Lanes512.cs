using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace VecComp.Simd;

/// <summary>Sixteen lanes: AVX-512.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct Lanes512(Vector512<float> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => 16;

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Broadcast(float value) => new(Vector512.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Load(ReadOnlySpan<float> source, int index) =>
        new(Vector512.LoadUnsafe(ref Lanes.At(source, index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static void Load(ReadOnlySpan<Iq16> source, int index, out Lanes512 re, out Lanes512 im)
    {
        Vector512<int> pairs = Vector512.LoadUnsafe(ref Unsafe.As<Iq16, int>(ref Lanes.At(source, index, Count)));
        re = new(Vector512.ConvertToSingle((pairs << 16) >> 16));
        im = new(Vector512.ConvertToSingle(pairs >> 16));
    }

    [MethodImpl(Lanes.Inline)]
    public static void Store(Lanes512 re, Lanes512 im, Span<Iq16> destination, int index) =>
        ((Saturate(re) & Vector512.Create(0xFFFF)) | (Saturate(im) << 16))
            .StoreUnsafe(ref Unsafe.As<Iq16, int>(ref Lanes.At<Iq16>(destination, index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.lanes + right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.lanes - right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.lanes * right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.lanes / right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator -(Lanes512 value) => new(-value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 SubtractProduct(Lanes512 minuend, Lanes512 left, Lanes512 right) =>
        new(Avx512F.FusedMultiplyAddNegated(left.lanes, right.lanes, minuend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Round(Lanes512 value) => new(Vector512.Round(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 IfLess(Lanes512 left, Lanes512 right, Lanes512 whenLess, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.lanes, right.lanes), whenLess.lanes, otherwise.lanes));

    [MethodImpl(Lanes.Inline)]
    public static void Zip(Lanes512 a, Lanes512 b, out Lanes512 low, out Lanes512 high)
    {
        low = new(Avx512F.PermuteVar16x32x2(
            a.lanes, Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), b.lanes));
        high = new(Avx512F.PermuteVar16x32x2(
            a.lanes, Vector512.Create(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), b.lanes));
    }

    [MethodImpl(Lanes.Inline)]
    public static void ZipFours(Lanes512 a, Lanes512 b, out Lanes512 low, out Lanes512 high)
    {
        low = new(Avx512F.PermuteVar16x32x2(
            a.lanes, Vector512.Create(0, 1, 2, 3, 16, 17, 18, 19, 4, 5, 6, 7, 20, 21, 22, 23), b.lanes));
        high = new(Avx512F.PermuteVar16x32x2(
            a.lanes, Vector512.Create(8, 9, 10, 11, 24, 25, 26, 27, 12, 13, 14, 15, 28, 29, 30, 31), b.lanes));
    }

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<float> destination, int index) =>
        lanes.StoreUnsafe(ref Lanes.At<float>(destination, index, Count));

    [MethodImpl(Lanes.Inline)]
    public float Sum() => Vector512.Sum(lanes);

    [MethodImpl(Lanes.Inline)]
    private static Vector512<int> Saturate(Lanes512 value) => Vector512.ConvertToInt32Native(
        Round(Min(Max(value, Broadcast(short.MinValue)), Broadcast(short.MaxValue))).lanes);
}
