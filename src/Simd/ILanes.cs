namespace VecComp.Simd;

/// <summary>
/// A vector of single-precision lanes. A kernel is written once against this interface, and the JIT compiles it for
/// each width. Loads and stores are checked in debug builds only: kernels check their lengths on entry.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Broadcast(float value);

    static abstract T Load(ReadOnlySpan<float> source, int index);

    /// <summary>Splits <see cref="Count"/> 16-bit samples into real and imaginary lanes, unscaled.</summary>
    static abstract void Load(ReadOnlySpan<Iq16> source, int index, out T re, out T im);

    /// <summary>Rounds, saturates and interleaves <see cref="Count"/> samples.</summary>
    static abstract void Store(T re, T im, Span<Iq16> destination, int index);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator -(T value);

    /// <summary>left · right + addend, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>minuend − left · right, fused where the processor can.</summary>
    static abstract T SubtractProduct(T minuend, T left, T right);

    static abstract T Min(T left, T right);

    static abstract T Max(T left, T right);

    static abstract T Sqrt(T value);

    /// <summary>To the nearest integer, ties to even.</summary>
    static abstract T Round(T value);

    /// <summary>Per lane: left &lt; right ? whenLess : otherwise.</summary>
    static abstract T IfLess(T left, T right, T whenLess, T otherwise);

    /// <summary>
    /// low = a0 b0 a1 b1 … from the first halves of a and b; high is the same from the second halves.
    /// </summary>
    static abstract void Zip(T a, T b, out T low, out T high);

    /// <summary>As <see cref="Zip"/>, moving blocks of four lanes.</summary>
    static abstract void ZipFours(T a, T b, out T low, out T high);

    void Store(Span<float> destination, int index);

    float Sum();
}
