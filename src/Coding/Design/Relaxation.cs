using MathNet.Numerics.LinearAlgebra;

namespace VecComp.Coding.Design;

/// <summary>
/// The paper's semidefinite relaxation: the best constellation with no limit on dimensions, found through its Gram
/// matrix W. Only differences matter, so each constellation's first point is held at the origin and left out of W.
/// </summary>
internal sealed class Relaxation
{
    private const int MostRounds = 60;
    private const double Tolerance = 1e-5;

    private readonly DesignProblem problem;

    private Relaxation(DesignProblem problem, double[][] axes, double bound) =>
        (this.problem, Axes, Bound) = (problem, axes, bound);

    /// <summary>The optimal constellation, centred, along its principal axes from the longest down.</summary>
    public double[][] Axes { get; }

    /// <summary>No constellation in any number of slots has a greater margin.</summary>
    public double Bound { get; }

    /// <summary>Cutting planes: solves under a few constraints, and adds the most violated until none is.</summary>
    public static Relaxation Solve(DesignProblem problem, Action<double> progress, CancellationToken cancel)
    {
        var search = new PairSearch(problem);
        Matrix<double> cost = Cost(problem);
        int batch = Math.Max(100, cost.RowCount * (cost.RowCount + 1));
        Dictionary<string, Constraint> constraints = [];

        // The start is a simplex, which is the histogram code.
        double[][] axes = AxesOf(problem, cost.Inverse());
        double bound = double.PositiveInfinity, limit = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            Constraint[] violated = MostViolated(problem, search, axes, limit, batch);
            if (violated.Length == 0)
                break;
            foreach (Constraint constraint in violated)
                constraints[Key(constraint)] = constraint;
            double unit = constraints.Values.Max(constraint => constraint.Least);
            Constraint[] scaled = [.. constraints.Values.Select(each => each with { Least = each.Least / unit })];
            axes = AxesOf(problem, SemidefiniteProgram.Solve(cost, scaled, cancel) * unit);
            (bound, limit) = (1 / DesignProblem.Energy(axes), 1 - Tolerance);
            progress(1 - Math.Pow(0.7, round + 1));
        }
        return new Relaxation(problem, axes, bound);
    }

    /// <summary>C, such that trace(C·W) is a codeword's mean energy once the constellations are centred.</summary>
    public static Matrix<double> Cost(DesignProblem problem)
    {
        int free = problem.Levels - 1, size = free * problem.Constellations;
        return Matrix<double>.Build.Dense(size, size, (a, b) =>
            ((a == b ? 1 : 0) - (a / free == b / free ? 1.0 / problem.Levels : 0)) / problem.Points);
    }

    /// <summary>Every distinct constraint, for a solver that must have them all.</summary>
    public static Constraint[] AllConstraints(DesignProblem problem) => MostViolated(
        problem, new PairSearch(problem), [new double[problem.Points]], double.PositiveInfinity, int.MaxValue / 2);

    /// <summary>The paper's T-slot code: W's best approximation of rank 2T.</summary>
    public double[][] Truncate(int slots) =>
        [.. Enumerable.Range(0, 2 * slots)
            .Select(axis => axis < Axes.Length ? Axes[axis] : new double[problem.Points])];

    /// <summary>Gaussian randomisation: each dimension is drawn with covariance W.</summary>
    public double[][] Draw(int slots, SeededRandom random)
    {
        double[][] x = [.. Enumerable.Range(0, 2 * slots).Select(_ => new double[problem.Points])];
        foreach (double[] dimension in x)
        {
            foreach (double[] axis in Axes)
            {
                double weight = random.NextGaussian() / Math.Sqrt(x.Length);
                for (int point = 0; point < axis.Length; point++)
                    dimension[point] += weight * axis[point];
            }
        }
        return x;
    }

    private static double[][] AxesOf(DesignProblem problem, Matrix<double> gram)
    {
        int levels = problem.Levels;
        Matrix<double> centring = Matrix<double>.Build.Dense(problem.Points, gram.RowCount, (point, free) =>
            point / levels != free / (levels - 1)
                ? 0
                : (point % levels == (free % (levels - 1)) + 1 ? 1 : 0) - (1.0 / levels));
        var eigen = (centring * gram).TransposeAndMultiply(centring).Evd(Symmetricity.Symmetric);
        return [.. Enumerable.Range(0, problem.Points).OrderByDescending(axis => eigen.D[axis, axis])
            .Take(gram.RowCount)
            .Select(axis => (eigen.EigenVectors.Column(axis) * Math.Sqrt(Math.Max(0, eigen.D[axis, axis]))).ToArray())];
    }

    private static Constraint[] MostViolated(
        DesignProblem problem, PairSearch search, double[][] x, double limit, int most)
    {
        Dictionary<string, (Constraint Constraint, double Ratio)> found = [];
        var terms = new Term[problem.Points];
        search.Visit(x, limit, (in pair) =>
        {
            Constraint constraint = ConstraintOf(problem, pair, terms);
            string key = Key(constraint);
            if (!found.TryGetValue(key, out var known) || known.Constraint.Least < constraint.Least)
                found[key] = (constraint, pair.Ratio);
            if (found.Count == 2 * most)
            {
                found = found.OrderBy(entry => entry.Value.Ratio).Take(most).ToDictionary();
                limit = found.Values.Max(entry => entry.Ratio) * (1 - 1e-9);
            }
            return limit;
        });
        return [.. found.Values.OrderBy(entry => entry.Ratio).Take(most).Select(entry => entry.Constraint)];
    }

    // Over the free points, and with the sign that makes α and −α one constraint.
    private static Constraint ConstraintOf(DesignProblem problem, in Pair pair, Term[] terms)
    {
        int length = pair.Set.Difference(pair.First, pair.Second, terms), kept = 0, sign = Math.Sign(terms[0].Times);
        foreach ((int point, int times) in terms.AsSpan(0, length))
        {
            if (point % problem.Levels != 0)
                terms[kept++] = new Term(point - (point / problem.Levels) - 1, sign * times);
        }
        return new Constraint(terms[..kept], Math.Pow(problem.Gap(pair.Set, pair.First, pair.Second), 2));
    }

    private static string Key(Constraint constraint) =>
        new(System.Runtime.InteropServices.MemoryMarshal.Cast<Term, char>(constraint.Terms.AsSpan()));
}
