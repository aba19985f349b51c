using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace VecComp.Coding.Sections;

/// <summary>
/// Posterior error probabilities. Under Gaussian noise of variance v per real dimension, a competing sum whose squared
/// distance from the estimate exceeds the decided sum's by Δ has a log-likelihood ratio of −Δ/2v, or odds exp(−Δ/2v).
/// Total odds o give an error probability of o/(1 + o).
/// </summary>
internal static class Evidence
{
    /// <summary>Stands in for an estimate that is infinite or not a number.</summary>
    public const float Far = 1e9f;

    /// <summary>A log-likelihood margin beyond which all competing sums together are negligible.</summary>
    public const float Decisive = 22;

    private const float MostOdds = 1e9f;

    private static readonly double LogOddsLimit = -Math.Log(DecodedRows.MostErrorProbability);

    /// <summary>Pairwise miss probability: noise moves a sum too near one competitor to be called exact.</summary>
    public static double MissChance(double squaredDistance, double variance) =>
        Exceeds((squaredDistance / 2) - (variance * LogOddsLimit), squaredDistance * variance);

    /// <summary>The Gaussian tail probability Q(threshold/σ).</summary>
    public static double Exceeds(double threshold, double variance) =>
        variance <= 0 ? 0 : Math.Sqrt(variance) is var deviation && double.IsFinite(deviation)
            ? SpecialFunctions.Erfc(threshold / deviation / Constants.Sqrt2) / 2
            : 1;

    /// <summary>The χ² value that is exceeded about once in 100,000 draws (Wilson and Hilferty).</summary>
    public static float ChiSquaredLimit(int degrees) =>
        (float)(degrees * Math.Pow(1 - (2.0 / (9 * degrees)) + (4.26 * Math.Sqrt(2.0 / (9 * degrees))), 3));

    [MethodImpl(Lanes.Inline)]
    public static T Finite<T>(T value)
        where T : struct, ILanes<T> => T.IfLess(value * value, T.Broadcast(Far * Far), value, T.Broadcast(Far));

    /// <summary>
    /// The factor by which a row's noise variance is raised: one, unless its residuals fail a χ² test, and then the
    /// factor that they imply. So an impossible sum is unreliable however low the estimated noise.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static T Inflation<T>(T chiSquared, int degrees, float limit)
        where T : struct, ILanes<T> =>
        T.IfLess(chiSquared, T.Broadcast(limit), T.Broadcast(1), chiSquared * T.Broadcast(1f / degrees));

    /// <summary>exp(−x), erring high by at most 4% while it matters; even odds if x is not a number.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Odds<T>(T x)
        where T : struct, ILanes<T>
    {
        // The clamps keep the product of two odds a normal float.
        T one = T.Broadcast(1), low = T.Broadcast(-20), high = T.Broadcast(40);
        T y = T.IfLess(low, x, T.Min(x, high), T.IfLess(x, default, low, default)) * T.Broadcast(1f / 64);
        T power = T.MultiplyAdd(T.MultiplyAdd(y, T.Broadcast(0.5f), -one), y, one);
        power *= power;
        power *= power;
        power *= power;
        power *= power;
        power *= power;
        return power * power;
    }

    /// <summary>The odds that either of two independent decisions is wrong.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Either<T>(T first, T second)
        where T : struct, ILanes<T> => T.Min(T.MultiplyAdd(first, second, first + second), T.Broadcast(MostOdds));
}
