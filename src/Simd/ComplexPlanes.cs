using System.Numerics;
using System.Runtime.CompilerServices;

namespace VecComp.Simd;

/// <summary>
/// Rows of complex numbers in the layout of the whole sample path: real and imaginary parts apart, so that complex
/// arithmetic needs no shuffles.
/// <code>
/// Re row 0: r0 r1 r2 … pad    Im row 0: i0 i1 i2 … pad
/// Re row 1: r0 r1 r2 … pad    Im row 1: i0 i1 i2 … pad
/// </code>
/// </summary>
internal sealed class ComplexPlanes(Planes re, Planes im)
{
    public ComplexPlanes(int rows, int length)
        : this(new Planes(rows, length), new Planes(rows, length))
    {
    }

    public Planes Re { get; } = re;

    public Planes Im { get; } = im;

    public int Rows => Re.Rows;

    public int Length => Re.Length;

    public int Stride => Re.Stride;

    /// <summary>Every row, one after another, <see cref="Stride"/> apart.</summary>
    public ComplexSpan All
    {
        [MethodImpl(Lanes.Inline)]
        get => new(Re.All, Im.All);
    }

    /// <summary>One row with its padding.</summary>
    public ComplexSpan this[int row]
    {
        [MethodImpl(Lanes.Inline)]
        get => new(Re[row], Im[row]);
    }

    public Complex this[int row, int index]
    {
        get => this[row][index];
        set => this[row].Set(index, value);
    }

    /// <inheritdoc cref="Planes.WithRows"/>
    public ComplexPlanes? WithRows(int rows) =>
        Rows == rows ? this : Re.WithRows(rows) is { } real ? new ComplexPlanes(real, Im.WithRows(rows)!) : null;
}

/// <summary>A run of complex numbers with real and imaginary parts apart.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly ref struct ComplexSpan(Span<float> re, Span<float> im)
{
    public Span<float> Re { get; } = re;

    public Span<float> Im { get; } = im;

    public int Length => Re.Length;

    public Complex this[int index] => new(Re[index], Im[index]);

    [MethodImpl(Lanes.Inline)]
    public ComplexSpan Slice(int start, int length) => new(Re.Slice(start, length), Im.Slice(start, length));

    [MethodImpl(Lanes.Inline)]
    public void Set(int index, Complex value)
    {
        Re[index] = (float)value.Real;
        Im[index] = (float)value.Imaginary;
    }

    [MethodImpl(Lanes.Inline)]
    public void CopyTo(ComplexSpan destination)
    {
        Re.CopyTo(destination.Re);
        Im.CopyTo(destination.Im);
    }

    public void Clear()
    {
        Re.Clear();
        Im.Clear();
    }
}
