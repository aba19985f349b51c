using System.Runtime.CompilerServices;

namespace VecComp.Simd;

/// <summary>
/// A running sum of complex products, kept as its four real ones: no multiply-add then waits for another of the same
/// term.
/// </summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct ProductSum<T>(T reRe, T imIm, T reIm, T imRe)
    where T : struct, ILanes<T>
{
    [MethodImpl(Lanes.Inline)]
    public ProductSum<T> Plus(ComplexLanes<T> a, ComplexLanes<T> b) => new(
        T.MultiplyAdd(a.Re, b.Re, reRe),
        T.MultiplyAdd(a.Im, b.Im, imIm),
        T.MultiplyAdd(a.Re, b.Im, reIm),
        T.MultiplyAdd(a.Im, b.Re, imRe));

    /// <summary>Σ a·b.</summary>
    [MethodImpl(Lanes.Inline)]
    public ComplexLanes<T> Plain() => new(reRe - imIm, reIm + imRe);

    /// <summary>Σ conj(a)·b.</summary>
    [MethodImpl(Lanes.Inline)]
    public ComplexLanes<T> Conjugated() => new(reRe + imIm, reIm - imRe);
}
