using VecComp.Coding.Functions;

namespace VecComp.Coding.Design;

/// <summary>
/// Structured constellations for a function of Σ g(s) with whole g. Any lattice points (a, b) with a + B·b = g keep
/// different sums a lattice step apart, and let equal ones coincide, which random search almost never finds. The
/// terms g are guessed from how the function moves with one node; the caller measures whether the guess was good.
/// </summary>
internal static class Lattices
{
    private const int Kept = 6;
    private const long LargestTerm = 1 << 16;

    public static IEnumerable<double[][]> Candidates(DesignProblem problem, int slots)
    {
        long[] levels = [.. Enumerable.Range(0, problem.Points).Select(point => (long)(point % problem.Levels))];
        long[][] guesses = Terms(problem) is { } own && !own.SequenceEqual(levels) ? [own, levels] : [levels];
        foreach (long[] terms in guesses)
        {
            IEnumerable<double[][]> candidates = slots == 1 ? Planar(problem, terms) : [Digits(terms, 2 * slots)];
            foreach (double[][] x in candidates.Select(problem.Centre).OrderBy(DesignProblem.Energy).Take(Kept))
                yield return x;
        }
    }

    // Each constellation's terms start from zero.
    private static long[]? Terms(DesignProblem problem)
    {
        double[] rises = new double[problem.Points];
        int[] input = new int[problem.Function.Alphabet.Nodes];
        double start = problem.Function.OfLevels(input);
        for (int point = 0; point < rises.Length; point++)
        {
            input[point / problem.Levels] = point % problem.Levels;
            rises[point] = problem.Function.OfLevels(input) - start;
            input[point / problem.Levels] = 0;
        }
        double unit = rises.All(double.IsFinite) ? Commensurable.Unit(rises, LargestTerm, 1e-11) : 0;
        return unit > 0
            ? [.. rises.Chunk(problem.Levels)
                .SelectMany(own => own.Select(rise => (long)Math.Round((rise - own.Min()) / unit)))]
            : null;
    }

    private static double[][] Digits(long[] terms, int dimensions)
    {
        double radix = Math.Max(2, Math.Ceiling(Math.Pow(terms.Max() + 1, 1.0 / dimensions) - 1e-9));
        return [.. Enumerable.Range(0, dimensions)
            .Select(digit => terms.Select(term => Math.Floor(term / Math.Pow(radix, digit)) % radix).ToArray())];
    }

    // On the square and the hexagonal lattice, in each base, with every point as near the middle as its term allows.
    private static IEnumerable<double[][]> Planar(DesignProblem problem, long[] terms)
    {
        foreach (double shear in new[] { 0, 0.5 })
        {
            double height = Math.Sqrt(1 - (shear * shear));
            for (int radix = 2; radix <= 3 + (3 * Math.Sqrt(terms.Max())); radix++)
            {
                for (double shift = 0; shift < 1; shift += 0.125)
                {
                    double[][] x = [new double[terms.Length], new double[terms.Length]];
                    for (int point = 0; point < terms.Length; point++)
                    {
                        // Along a + B·b = g the point is (g, 0) + b·(shear − B, height).
                        double middle = terms.Skip(point - (point % problem.Levels)).Take(problem.Levels).Average();
                        double run = radix - shear;
                        double b =
                            Math.Round(((terms[point] - middle) * run / ((run * run) + (height * height))) + shift);
                        (x[0][point], x[1][point]) = (terms[point] - (b * run), b * height);
                    }
                    yield return x;
                }
            }
        }
    }
}
