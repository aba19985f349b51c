using System.Runtime.CompilerServices;

namespace VecComp.Simd;

/// <summary>A complex number in each lane.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct ComplexLanes<T>(T re, T im)
    where T : struct, ILanes<T>
{
    public readonly T Re = re;
    public readonly T Im = im;

    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> Load(ComplexSpan source, int index) =>
        new(T.Load(source.Re, index), T.Load(source.Im, index));

    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> Broadcast(float re, float im) => new(T.Broadcast(re), T.Broadcast(im));

    /// <summary>One element in every lane. Like a load, it is checked in debug builds only.</summary>
    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> Broadcast(ComplexSpan source, int index) =>
        Broadcast(Lanes.At<float>(source.Re, index, 1), Lanes.At<float>(source.Im, index, 1));

    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, T scale) => new(a.Re * scale, a.Im * scale);

    [MethodImpl(Lanes.Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.SubtractProduct(a.Re * b.Re, a.Im, b.Im), T.MultiplyAdd(a.Im, b.Re, a.Re * b.Im));

    /// <summary>this + a·b.</summary>
    [MethodImpl(Lanes.Inline)]
    public ComplexLanes<T> Plus(ComplexLanes<T> a, ComplexLanes<T> b) => new(
        T.SubtractProduct(T.MultiplyAdd(a.Re, b.Re, Re), a.Im, b.Im),
        T.MultiplyAdd(a.Im, b.Re, T.MultiplyAdd(a.Re, b.Im, Im)));

    /// <summary>this + a·scale.</summary>
    [MethodImpl(Lanes.Inline)]
    public ComplexLanes<T> Plus(ComplexLanes<T> a, T scale) =>
        new(T.MultiplyAdd(a.Re, scale, Re), T.MultiplyAdd(a.Im, scale, Im));

    /// <summary>this + conj(a)·b.</summary>
    [MethodImpl(Lanes.Inline)]
    public ComplexLanes<T> PlusConjugate(ComplexLanes<T> a, ComplexLanes<T> b) => new(
        T.MultiplyAdd(a.Im, b.Im, T.MultiplyAdd(a.Re, b.Re, Re)),
        T.SubtractProduct(T.MultiplyAdd(a.Re, b.Im, Im), a.Im, b.Re));

    [MethodImpl(Lanes.Inline)]
    public ComplexLanes<T> Conjugate() => new(Re, -Im);

    /// <summary>|this|².</summary>
    [MethodImpl(Lanes.Inline)]
    public T Power() => T.MultiplyAdd(Re, Re, Im * Im);

    [MethodImpl(Lanes.Inline)]
    public void Store(ComplexSpan destination, int index)
    {
        Re.Store(destination.Re, index);
        Im.Store(destination.Im, index);
    }
}
