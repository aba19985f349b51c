using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VecComp.Simd;

namespace VecComp.Coding.Sections;

/// <summary>
/// The arithmetic of doubt. Under Gaussian noise of variance v per real dimension, a rival whose squared distance from
/// the estimate exceeds the winner's by Δ has odds exp(−Δ/2v) against it. Odds o make a doubt of o/(1 + o).
/// </summary>
internal static class Evidence
{
    /// <summary>Stands in for an estimate that is infinite or not a number.</summary>
    public const float Far = 1e9f;

    /// <summary>
    /// With the nearest rival's odds below exp(−22), even all rivals together stay far under the limit of doubt.
    /// </summary>
    public const float Decisive = 22;

    private const float LongestOdds = 1e9f;

    private static readonly double LogOddsLimit = -Math.Log(DecodedRows.MostErrorProbability);

    /// <summary>The chance that noise carries a sum so near to one rival that it cannot be called exact.</summary>
    public static double MissChance(double squaredDistance, double variance) =>
        Exceeds((squaredDistance / 2) - (variance * LogOddsLimit), squaredDistance * variance);

    /// <summary>The chance that zero-mean Gaussian noise is above a threshold.</summary>
    public static double Exceeds(double threshold, double variance) =>
        variance <= 0 ? 0 : Math.Sqrt(variance) is var deviation && double.IsFinite(deviation)
            ? SpecialFunctions.Erfc(threshold / deviation / Constants.Sqrt2) / 2
            : 1;

    /// <summary>What χ² of so many degrees exceeds about once in 100,000 draws (Wilson and Hilferty).</summary>
    public static float Implausible(int degrees) =>
        (float)(degrees * Math.Pow(1 - (2.0 / (9 * degrees)) + (4.26 * Math.Sqrt(2.0 / (9 * degrees))), 3));

    [MethodImpl(Lanes.Inline)]
    public static T Finite<T>(T value)
        where T : struct, ILanes<T> => T.IfLess(value * value, T.Broadcast(Far * Far), value, T.Broadcast(Far));

    /// <summary>
    /// The factor by which a row's noise variance is raised: one, unless its errors are too large for the noise
    /// claimed, when they are taken as the better guide. This is how a sum that is impossible comes to be doubted.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static T Inflation<T>(T chiSquared, int degrees, float implausible)
        where T : struct, ILanes<T> =>
        T.IfLess(chiSquared, T.Broadcast(implausible), T.Broadcast(1), chiSquared * T.Broadcast(1f / degrees));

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
        where T : struct, ILanes<T> => T.Min(T.MultiplyAdd(first, second, first + second), T.Broadcast(LongestOdds));
}
