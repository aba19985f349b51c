using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace VecComp.Simd;

/// <summary>Four lanes: NEON, SSE, or plain code where the processor has neither.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct Lanes128(Vector128<float> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<float> lanes = lanes;

    public static int Count => 4;

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Broadcast(float value) => new(Vector128.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Load(ReadOnlySpan<float> source, int index) =>
        new(Vector128.LoadUnsafe(ref Lanes.At(source, index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static void Load(ReadOnlySpan<Iq16> source, int index, out Lanes128 re, out Lanes128 im)
    {
        Vector128<int> pairs = Vector128.LoadUnsafe(ref Unsafe.As<Iq16, int>(ref Lanes.At(source, index, Count)));
        re = new(Vector128.ConvertToSingle((pairs << 16) >> 16));
        im = new(Vector128.ConvertToSingle(pairs >> 16));
    }

    [MethodImpl(Lanes.Inline)]
    public static void Store(Lanes128 re, Lanes128 im, Span<Iq16> destination, int index) =>
        ((Saturate(re) & Vector128.Create(0xFFFF)) | (Saturate(im) << 16))
            .StoreUnsafe(ref Unsafe.As<Iq16, int>(ref Lanes.At<Iq16>(destination, index, Count)));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.lanes + right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.lanes - right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.lanes * right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left.lanes / right.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator -(Lanes128 value) => new(-value.lanes);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 SubtractProduct(Lanes128 minuend, Lanes128 left, Lanes128 right) =>
        AdvSimd.IsSupported
            ? new(AdvSimd.FusedMultiplySubtract(minuend.lanes, left.lanes, right.lanes))
            : MultiplyAdd(-left, right, minuend);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.MinNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Max(Lanes128 left, Lanes128 right) => new(Vector128.MaxNative(left.lanes, right.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Sqrt(Lanes128 value) => new(Vector128.Sqrt(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Round(Lanes128 value) => new(Vector128.Round(value.lanes));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 IfLess(Lanes128 left, Lanes128 right, Lanes128 whenLess, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left.lanes, right.lanes), whenLess.lanes, otherwise.lanes));

    [MethodImpl(Lanes.Inline)]
    public static void Zip(Lanes128 a, Lanes128 b, out Lanes128 low, out Lanes128 high)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            low = new(AdvSimd.Arm64.ZipLow(a.lanes, b.lanes));
            high = new(AdvSimd.Arm64.ZipHigh(a.lanes, b.lanes));
        }
        else if (Sse.IsSupported)
        {
            low = new(Sse.UnpackLow(a.lanes, b.lanes));
            high = new(Sse.UnpackHigh(a.lanes, b.lanes));
        }
        else
        {
            low = new(Vector128.Create(a.lanes[0], b.lanes[0], a.lanes[1], b.lanes[1]));
            high = new(Vector128.Create(a.lanes[2], b.lanes[2], a.lanes[3], b.lanes[3]));
        }
    }

    [MethodImpl(Lanes.Inline)]
    public static void ZipFours(Lanes128 a, Lanes128 b, out Lanes128 low, out Lanes128 high)
    {
        low = a;
        high = b;
    }

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<float> destination, int index) =>
        lanes.StoreUnsafe(ref Lanes.At<float>(destination, index, Count));

    [MethodImpl(Lanes.Inline)]
    public float Sum() => Vector128.Sum(lanes);

    [MethodImpl(Lanes.Inline)]
    private static Vector128<int> Saturate(Lanes128 value) => Vector128.ConvertToInt32Native(
        Round(Min(Max(value, Broadcast(short.MinValue)), Broadcast(short.MaxValue))).lanes);
}
