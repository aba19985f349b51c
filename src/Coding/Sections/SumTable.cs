using System.Runtime.CompilerServices;
using VecComp.Coding.Design;

namespace VecComp.Coding.Sections;

/// <summary>The sums that so many nodes can make with a constellation, each with the function's value there.</summary>
internal sealed class SumTable
{
    private readonly Lazy<VoronoiGrid>? grid;

    // [dimension][sum], and then the sums' classes. The padding lies too far off to matter.
    private readonly Planes planes;

    public SumTable(InputSet inputs, double[][] x)
    {
        Dimensions = x.Length;
        double[][] all = [.. x.Select(_ => new double[inputs.Count])];
        for (int dimension = 0; dimension < Dimensions; dimension++)
            inputs.Add(x[dimension], all[dimension]);
        int[] distinct = [.. Enumerable.Range(0, inputs.Count).DistinctBy(input => (
            inputs.Classes[input], string.Join(' ', all.Select(sums => (long)Math.Round(sums[input] * 1e9)))))];
        Sums = [.. all.Select(sums => distinct.Select(input => sums[input]).ToArray())];
        Values = [.. distinct.Select(input => inputs.Values[input])];
        Classes = [.. distinct.Select(input => inputs.Classes[input])];

        planes = new Planes(Dimensions + 1, Count);
        planes.All.Fill(1e12f);
        for (int sum = 0; sum < Count; sum++)
        {
            for (int dimension = 0; dimension < Dimensions; dimension++)
                planes[dimension][sum] = (float)Sums[dimension][sum];
            planes[Dimensions][sum] = Classes[sum];
        }
        Clearances = [.. Enumerable.Range(0, Count).Select(sum => MathF.Sqrt(CompetitorDistances(sum).Min()))];
        grid = Dimensions == 2 ? new Lazy<VoronoiGrid>(() => new VoronoiGrid(Sums[0], Sums[1])) : null;
    }

    public int Dimensions { get; }

    public int Count => Values.Length;

    /// <summary>[dimension][sum].</summary>
    public double[][] Sums { get; }

    public double[] Values { get; }

    /// <summary>Equal for sums of equal value, and rising with it.</summary>
    public int[] Classes { get; }

    /// <summary>Each sum's distance from the nearest with another value.</summary>
    public float[] Clearances { get; }

    /// <summary>For a constellation of one slot.</summary>
    public VoronoiGrid? Grid => grid?.Value;

    /// <summary>The squared distance from a sum to each other; huge for those with the same value.</summary>
    [MethodImpl(Lanes.Hot)]
    public float[] CompetitorDistances(int sum)
    {
        float[] squares = new float[Count];
        for (int dimension = 0; dimension < Dimensions; dimension++)
        {
            ReadOnlySpan<float> plane = planes[dimension];
            for (int other = 0; other < squares.Length; other++)
                squares[other] += (plane[other] - plane[sum]) * (plane[other] - plane[sum]);
        }
        for (int other = 0; other < squares.Length; other++)
            squares[other] = Classes[other] == Classes[sum] ? Evidence.Far : squares[other];
        return squares;
    }

    /// <summary>A full search, with lanes across the sums.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Nearest<T>(ReadOnlySpan<float> estimate, Span<float> scratch)
        where T : struct, ILanes<T>
    {
        T least = T.Broadcast(float.MaxValue), where = default;
        for (int sum = 0; sum < Count; sum += T.Count)
        {
            T square = default;
            for (int dimension = 0; dimension < estimate.Length; dimension++)
            {
                T apart = T.Load(planes[dimension], sum) - T.Broadcast(estimate[dimension]);
                square = T.MultiplyAdd(apart, apart, square);
            }
            where = T.IfLess(square, least, T.Broadcast(sum), where);
            least = T.Min(square, least);
        }
        least.Store(scratch, 0);
        where.Store(scratch, T.Count);
        int best = 0;
        for (int lane = 1; lane < T.Count; lane++)
            best = scratch[lane] < scratch[best] ? lane : best;
        return (int)scratch[T.Count + best] + best;
    }

    /// <summary>The posterior odds of error: the likelihood ratios of all sums with other values, added.</summary>
    /// <param name="errors">The estimate less the decided sum.</param>
    /// <param name="precisions">One over twice each dimension's noise variance.</param>
    [MethodImpl(Lanes.Inline)]
    public float Odds<T>(int decided, ReadOnlySpan<float> errors, ReadOnlySpan<float> precisions)
        where T : struct, ILanes<T>
    {
        T total = default, own = T.Broadcast(Classes[decided]);
        for (int sum = 0; sum < Count; sum += T.Count)
        {
            T excess = default, unlike = T.Load(planes[Dimensions], sum) - own;
            for (int dimension = 0; dimension < errors.Length; dimension++)
            {
                T apart = T.Load(planes[dimension], sum) - T.Broadcast(planes[dimension][decided]);
                excess = T.MultiplyAdd(
                    apart * T.Broadcast(precisions[dimension]), apart - T.Broadcast(2 * errors[dimension]), excess);
            }
            total += T.IfLess(unlike * unlike, T.Broadcast(0.5f), default, Evidence.Odds(excess));
        }
        return total.Sum();
    }
}
