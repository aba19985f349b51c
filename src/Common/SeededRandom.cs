using System.Numerics;

namespace VecComp.Common;

/// <summary>
/// SplitMix64, the generator through which every seed expands. Nodes and computation points of different releases
/// must draw the same numbers, so what these methods return is part of the air interface and never changes.
/// </summary>
internal sealed class SeededRandom(ulong state)
{
    private const ulong Gamma = 0x9E3779B97F4A7C15;

    private ulong state = state;

    /// <summary>
    /// An independent stream for one purpose. Starting from the seed, each character of the purpose and then each
    /// index is absorbed by state = Mix((state + Gamma) xor value).
    /// </summary>
    public static SeededRandom For(ulong seed, string purpose, params ReadOnlySpan<long> indices)
    {
        foreach (char letter in purpose)
            seed = Mix((seed + Gamma) ^ letter);
        foreach (long index in indices)
            seed = Mix((seed + Gamma) ^ (ulong)index);
        return new SeededRandom(seed);
    }

    public ulong NextBits() => Mix(state += Gamma);

    /// <summary>Uniform on [0, 1), from the top 53 bits.</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double NextUniform(double low, double high) => low + ((high - low) * NextDouble());

    /// <summary>Uniform on 0 to count − 1.</summary>
    public int NextInt(int count) => (int)(NextDouble() * count);

    public Complex NextPhase() => Complex.FromPolarCoordinates(1, Math.Tau * NextDouble());

    /// <summary>Circular Gaussian of unit power, by Box and Muller: the magnitude is drawn first.</summary>
    public Complex NextComplexGaussian() => Math.Sqrt(-Math.Log(1 - NextDouble())) * NextPhase();

    public double NextGaussian() => Math.Sqrt(2) * NextComplexGaussian().Real;

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
