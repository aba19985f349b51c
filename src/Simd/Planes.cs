using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VecComp.Simd;

/// <summary>
/// Rows of floats, each aligned and padded to whole vectors, so that a kernel needs no scalar tail.
/// A row's span includes its padding.
/// </summary>
internal sealed class Planes
{
    private readonly float[] storage;
    private readonly int origin;

    public Planes(int rows, int length)
    {
        Rows = rows;
        Length = length;
        Stride = Lanes.Pad(length);
        storage = GC.AllocateArray<float>(checked((rows * Stride) + Lanes.Widest), pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & 63) / sizeof(float);
    }

    private Planes(Planes other, int rows) =>
        (storage, origin, Rows, Length, Stride) = (other.storage, other.origin, rows, other.Length, other.Stride);

    public int Rows { get; }

    public int Length { get; }

    public int Stride { get; }

    public Span<float> All
    {
        [MethodImpl(Lanes.Inline)]
        get => storage.AsSpan(origin, Rows * Stride);
    }

    public Span<float> this[int row]
    {
        [MethodImpl(Lanes.Inline)]
        get => storage.AsSpan(origin + (row * Stride), Stride);
    }

    /// <summary>The same storage as so many rows; null if it has no room for them.</summary>
    public Planes? WithRows(int rows) =>
        ((long)rows * Stride) + Lanes.Widest <= storage.Length ? new Planes(this, rows) : null;
}
