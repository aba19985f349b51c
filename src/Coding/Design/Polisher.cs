namespace VecComp.Coding.Design;

/// <summary>
/// Successive convex approximation to a local optimum. A distance is at least its projection on any line, so
/// constraining each pair along its present direction is conservative and convex. That is solved repeatedly.
/// </summary>
internal sealed class Polisher(DesignProblem problem, PairSearch search)
{
    private const int MostRounds = 30, MostCuts = 8, MostRowsAtOnce = 2000;

    // The ratio below which a pair is likely to bind.
    private const double Near = 1.3;

    private readonly Term[] terms = new Term[problem.Points];

    /// <summary>Centred and scaled so that the gaps are just met, when its margin is one over its energy.</summary>
    /// <returns>Null if two values share a sum.</returns>
    public double[][]? Fit(double[][] x)
    {
        x = problem.Centre(x);
        double ratio = search.LeastRatio(x);
        return ratio > 0 && double.IsFinite(ratio) ? DesignProblem.Scale(x, 1 / Math.Sqrt(ratio)) : null;
    }

    /// <param name="toBeat">It stops early when its energy is unlikely to come below this.</param>
    public double[][]? Polish(double[][] x, double toBeat, Func<bool> proceed)
    {
        double before = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && proceed() && Improve(x) is { } better; round++)
        {
            double energy = DesignProblem.Energy(x = better), gain = before - energy;
            if (gain < 1e-4 * energy || gain < 0.3 * (energy - toBeat))
                break;
            before = energy;
        }
        return Fit(x);
    }

    private double[][]? Improve(double[][] x)
    {
        var program = new LeastNorm(x.Length * problem.Points);
        double[][]? trial = x;
        for (int cut = 0; cut < MostCuts && trial is not null; cut++)
        {
            int added = 0;
            double limit = cut == 0 ? Near : 1 - (10 * LeastNorm.Tolerance);
            search.Visit(trial, limit, (in pair) =>
            {
                program.Add(Row(x, pair));
                return ++added < MostRowsAtOnce ? limit : 0;
            });
            if (added == 0 && cut > 0)
                break;
            search.Work += (added * 80L) - program.Work;
            trial = program.Solve() ? [.. program.Solution.Chunk(problem.Points)] : null;
            search.Work += program.Work;
        }
        return trial;
    }

    // The pair's distance along its direction in x, over its gap, as a linear form in the coordinates.
    private double[] Row(double[][] x, in Pair pair)
    {
        ReadOnlySpan<Term> alpha = terms.AsSpan(0, pair.Set.Difference(pair.First, pair.Second, terms));
        Span<double> direction = stackalloc double[x.Length];
        DesignProblem.Separation(x, alpha, direction);
        double gap = problem.Gap(pair.Set, pair.First, pair.Second);
        double[] row = new double[x.Length * problem.Points];
        for (int dimension = 0; dimension < x.Length; dimension++)
        {
            foreach ((int point, int times) in alpha)
                row[(dimension * problem.Points) + point] = times * direction[dimension] / gap;
        }
        return row;
    }
}
