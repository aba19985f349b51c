using System.Runtime.CompilerServices;

namespace VecComp.Coding.Design;

/// <summary>
/// Penalty method: minimises energy + stiffness·Σ overlap² by Gauss-Newton steps, where a pair's overlap is the share
/// by which its distance falls short of its gap. The stiffness starts low, so that sums can pass each other, and rises
/// until only small overlaps are left for the <see cref="Polisher"/>.
/// </summary>
internal sealed class Refiner
{
    private const double FinalStiffness = 1;
    private const int MostSteps = 15;

    private readonly DesignProblem problem;
    private readonly PairSearch search;
    private readonly PairSearch.Visitor collect;
    private readonly int dimensions, points, unknowns;
    private readonly double[] normal, step, direction;
    private readonly Term[] terms;
    private readonly List<Pair> overlapping = [];
    private double penalty, mostPenalty;

    // The extra weight on the last dimension's energy.
    private double extraWeight;

    public Refiner(DesignProblem problem, PairSearch search, int dimensions)
    {
        (this.problem, this.search, this.dimensions, points) = (problem, search, dimensions, problem.Points);
        unknowns = dimensions * points;
        (normal, step, direction) = (new double[unknowns * unknowns], new double[unknowns], new double[dimensions]);
        terms = new Term[points];
        collect = Collect;
    }

    /// <summary>Null as soon as the energy without overlaps is bound to exceed the one to beat.</summary>
    /// <param name="unit">The energy expected, against which stiffness is measured.</param>
    /// <param name="proceed">Is asked before each step, and may end the search early.</param>
    public double[][]? Refine(double[][] start, double stiffness, double unit, double toBeat, Func<bool> proceed)
    {
        double[][] x = DesignProblem.Scale(start, 1);
        for (; ; stiffness = Math.Min(stiffness * 6, FinalStiffness))
        {
            // A stiffer penalty can only cost more.
            if (Minimise(ref x, stiffness * unit, MostSteps, toBeat, proceed) > toBeat)
                return null;
            if (stiffness >= FinalStiffness)
                return x;
        }
    }

    /// <summary>
    /// Removes a constellation's last dimension by raising the weight on its energy. Until then, sums can pass around
    /// each other in it, which avoids poor local optima.
    /// </summary>
    public double[][] Flatten(double[][] x, double weight, Func<bool> proceed)
    {
        for (extraWeight = 0.1; extraWeight < 20; extraWeight *= 2.5)
            Minimise(ref x, weight, MostSteps / 5, double.PositiveInfinity, proceed);
        return x[..^1];
    }

    // Returns the cost reached.
    private double Minimise(ref double[][] x, double weight, int steps, double toBeat, Func<bool> proceed)
    {
        double[][] trial = DesignProblem.Scale(x, 0);
        double cost = Cost(x, weight, double.PositiveInfinity);
        for (int taken = 0; taken < steps && proceed(); taken++)
        {
            FindStep(x, weight);
            if (LineSearch(x, trial, weight, cost) is not (var lower, var length))
                break;
            (x, trial) = (trial, x);
            (double gain, cost) = (cost - lower, lower);

            // A step cut short by new overlaps says little of how much is left to gain.
            if (length == 1 && (gain < cost * 1e-3 || gain < (cost - toBeat) * 0.1))
                break;
        }
        return cost;
    }

    private (double Cost, double Length)? LineSearch(double[][] x, double[][] trial, double weight, double cost)
    {
        for (double length = 1; length > 1e-2; length /= 3)
        {
            for (int unknown = 0; unknown < unknowns; unknown++)
            {
                trial[unknown % dimensions][unknown / dimensions] =
                    x[unknown % dimensions][unknown / dimensions] + (length * step[unknown]);
            }
            if (Cost(trial, weight, cost) is var lower && lower < cost)
                return (lower, length);
        }
        return null;
    }

    // Gives up once the cost is known to be above the ceiling.
    private double Cost(double[][] x, double weight, double ceiling)
    {
        double energy = DesignProblem.Energy(x) + (extraWeight * DesignProblem.Energy(x[^1..]));
        overlapping.Clear();
        (penalty, mostPenalty) = (0, (ceiling - energy) / weight);
        search.Visit(x, 1, collect);
        return energy + (weight * penalty);
    }

    private double Collect(in Pair pair)
    {
        double overlap = 1 - Math.Sqrt(pair.Ratio);
        penalty += overlap * overlap;
        search.Work += 12;

        // Only a collapsed start has this many overlaps, and a sample of them is enough to spread it.
        if (overlapping.Count < 1 << 16)
            overlapping.Add(pair);
        return penalty > mostPenalty ? 0 : 1;
    }

    // Unknown p·D + d is dimension d of point p. Each overlap is linearised along the line between its two sums.
    [MethodImpl(Lanes.Hot)]
    private void FindStep(double[][] x, double weight)
    {
        Array.Clear(normal);
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            double price = (unknown % dimensions == dimensions - 1 ? 1 + extraWeight : 1) / points;
            normal[unknown * (unknowns + 1)] = price;
            step[unknown] = -price * x[unknown % dimensions][unknown / dimensions];
        }
        Span<int> at = stackalloc int[unknowns];
        Span<double> slope = stackalloc double[unknowns];
        foreach (Pair pair in overlapping)
        {
            ReadOnlySpan<Term> alpha = terms.AsSpan(0, pair.Set.Difference(pair.First, pair.Second, terms));
            double distance = DesignProblem.Separation(x, alpha, direction);
            double gap = problem.Gap(pair.Set, pair.First, pair.Second);
            int length = 0;
            foreach ((int point, int times) in alpha)
            {
                for (int dimension = 0; dimension < dimensions; dimension++, length++)
                {
                    (at[length], slope[length]) =
                        ((point * dimensions) + dimension, times * direction[dimension] / gap);
                }
            }
            for (int i = 0; i < length; i++)
            {
                double scaled = weight * slope[i];
                Span<double> row = normal.AsSpan(at[i] * unknowns, unknowns);
                step[at[i]] += scaled * (1 - (distance / gap));
                for (int j = 0; j <= i; j++)
                    row[at[j]] += scaled * slope[j];
            }
            search.Work += 30 + (4 * pair.Set.Nodes) + (length * length / 2);
        }
        Cholesky.Factor(normal, unknowns);
        Cholesky.Solve(normal, step);
        search.Work += 500 + ((long)unknowns * unknowns * (unknowns + 100) / 24);
    }
}
