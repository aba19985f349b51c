namespace VecComp.Simd;

/// <summary>One sample as radios deliver it: 16-bit in-phase, then quadrature.</summary>
internal readonly record struct Iq16(short I, short Q)
{
    public const float FullScale = 32768;
}
