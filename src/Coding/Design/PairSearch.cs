using System.Numerics;
using System.Runtime.CompilerServices;

namespace VecComp.Coding.Design;

/// <summary>Two inputs with different values.</summary>
/// <param name="Ratio">The squared distance between their sums, over the square of the gap wanted.</param>
internal readonly record struct Pair(InputSet Set, int First, int Second, double Ratio);

/// <summary>
/// Sweep-line search for the pairs of inputs whose sums are too close. Pairs are quadratic in number and never stored:
/// the sums are sorted along one axis, and each is compared with those within reach.
/// </summary>
internal sealed class PairSearch(DesignProblem problem)
{
    private readonly int capacity = problem.Sets[0].Count + Vector<double>.Count;
    private readonly double[] unsorted = new double[problem.Sets[0].Count];
    private readonly double[] values = new double[problem.Sets[0].Count + Vector<double>.Count];
    private readonly double[] classes = new double[problem.Sets[0].Count + Vector<double>.Count];
    private readonly int[][] orders = [.. problem.Sets.Select(set => Enumerable.Range(0, set.Count).ToArray())];
    private readonly List<double[]> sums = [];

    /// <summary>Takes a pair, and returns the ratio below which further pairs are of interest.</summary>
    public delegate double Visitor(in Pair pair);

    /// <summary>Operations so far. Budgets count these, not time, so results are the same on any machine.</summary>
    public long Work { get; set; }

    /// <summary>The least ratio; infinite if the function is constant.</summary>
    public double LeastRatio(double[][] x)
    {
        double least = double.PositiveInfinity;
        Visit(x, least, (in pair) => least = Math.Min(least, pair.Ratio));
        return least;
    }

    public double Margin(double[][] x) =>
        DesignProblem.Energy(x) is var energy and > 0 ? LeastRatio(x) / energy : 0;

    /// <summary>Calls the visitor for each pair whose ratio is below the limit.</summary>
    public void Visit(double[][] x, double limit, Visitor visitor)
    {
        while (sums.Count < x.Length)
            sums.Add(new double[capacity]);
        for (int index = 0; index < orders.Length && limit > 0; index++)
        {
            Arrange(problem.Sets[index], orders[index], x);
            limit = Sweep(problem.Sets[index], orders[index], x.Length, limit, visitor);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Arrange(InputSet set, int[] order, double[][] x)
    {
        for (int dimension = 0; dimension < x.Length; dimension++)
        {
            double[] sorted = sums[dimension];
            set.Add(x[dimension], unsorted);
            for (int rank = 0; rank < order.Length; rank++)
                sorted[rank] = unsorted[order[rank]];
            if (dimension == 0)
                sorted.AsSpan(0, order.Length).Sort(order.AsSpan());
        }
        sums[0].AsSpan(order.Length).Fill(double.PositiveInfinity);
        for (int rank = 0; rank < order.Length; rank++)
            (values[rank], classes[rank]) = (set.Values[order[rank]], set.Classes[order[rank]]);
        Work += (long)order.Length * (30 + (set.Nodes * x.Length));
    }

    [MethodImpl(Lanes.Hot)]
    private double Sweep(InputSet set, int[] order, int dimensions, double limit, Visitor visitor)
    {
        bool weighted = problem.Objective == DesignObjective.Mse;
        double lowest = weighted ? set.Values.Min() : 0, highest = weighted ? set.Values.Max() : 0;
        double[] axis = sums[0];
        for (int first = 0; first < order.Length && limit > 0; first++)
        {
            double widest = weighted ? Math.Max(values[first] - lowest, highest - values[first]) : 1;
            double end = axis[first] + (Math.Sqrt(limit) * widest);
            int next = first + 1;
            for (; next < order.Length && axis[next] <= end; next += Vector<double>.Count)
            {
                Vector<double> squares = default, wanted = Vector<double>.One;
                for (int dimension = 0; dimension < dimensions; dimension++)
                {
                    Vector<double> apart =
                        new Vector<double>(sums[dimension], next) - new Vector<double>(sums[dimension][first]);
                    squares += apart * apart;
                }
                if (weighted)
                    wanted = new Vector<double>(values, next) - new Vector<double>(values[first]);
                wanted *= wanted;
                Vector<long> close = Vector.AndNot(
                    Vector.LessThan(squares, wanted * limit),
                    Vector.Equals(new Vector<double>(classes, next), new Vector<double>(classes[first])));
                for (int lane = 0; close != Vector<long>.Zero && lane < Vector<double>.Count; lane++)
                {
                    if (close[lane] != 0 && squares[lane] / wanted[lane] is var ratio && ratio < limit)
                        limit = visitor(new Pair(set, order[first], order[next + lane], ratio));
                }
            }

            // Counted to the last sum in reach, not the last compared, which depends on the width of the vectors.
            int reached = Math.Min(next, order.Length);
            while (reached > first + 1 && axis[reached - 1] > end)
                reached--;
            Work += 8 + ((reached - first) * (dimensions + 2) / 6);
        }
        return limit;
    }
}
