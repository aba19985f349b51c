using System.Numerics;
using VecComp.Coding.Functions;

namespace VecComp.Coding.Design;

/// <summary>Two inputs, as levels, whose sums coincide although their values differ.</summary>
internal sealed record Collision(int[] First, double FirstValue, int[] Second, double SecondValue)
{
    public override string ToString() =>
        $"levels ({string.Join(", ", First)}) give {FirstValue:G10} " +
        $"and ({string.Join(", ", Second)}) give {SecondValue:G10}";
}

/// <summary>The points that nodes send for one function, at unit mean energy per slot, and their margin.</summary>
internal sealed class Constellation
{
    /// <summary>Sums closer than this are indistinguishable in single precision.</summary>
    public const double LeastSquaredDistance = 1e-12;

    /// <summary>The most inputs of a constellation that was not designed here but is to be verified.</summary>
    public const int MaximumVerifiedInputs = 2 * DesignProblem.MaximumInputs;

    /// <param name="x">[dimension][point], of one constellation for all or one for each node.</param>
    /// <param name="bound">The relaxation's, if it is known.</param>
    public Constellation(Function function, double[][] x, DesignObjective objective, double? bound)
    {
        (Function, Objective, Bound, Slots) = (function, objective, bound, x.Length / 2);
        IsShared = x[0].Length == function.Alphabet.Levels;
        if (InputSet.Size(function.Alphabet.Nodes, function.Alphabet.Levels, IsShared) > MaximumVerifiedInputs)
        {
            throw new InputException(
                $"The constellation for {function.Name} has more than {MaximumVerifiedInputs:N0} distinct inputs, " +
                "too many to verify. Use fewer nodes or levels.");
        }

        // Points that are already to scale are left alone, so that a saved codebook comes back bit for bit.
        double energy = DesignProblem.Energy(x) / Slots;
        Coordinates = energy == 0 || Math.Abs(energy - 1) < 1e-9 ? x : DesignProblem.Scale(x, 1 / Math.Sqrt(energy));
        Margin = new PairSearch(new DesignProblem(function, objective, false, IsShared)).Margin(Coordinates);
    }

    public Function Function { get; }

    public DesignObjective Objective { get; }

    /// <summary>[dimension][point].</summary>
    public double[][] Coordinates { get; }

    public bool IsShared { get; }

    public int Slots { get; }

    /// <summary>With every node present.</summary>
    public double Margin { get; }

    public double? Bound { get; }

    /// <param name="points">[node][level][slot].</param>
    public static Constellation FromPoints(
        Function function, Complex[][][] points, DesignObjective objective, double? bound)
    {
        bool shared = function.IsSymmetric
            && points.All(own => own.Zip(points[0]).All(pair => pair.First.SequenceEqual(pair.Second)));
        Complex[][] codewords = [.. points.Take(shared ? 1 : points.Length).SelectMany(own => own)];
        double[][] x = [.. Enumerable.Range(0, 2 * codewords[0].Length).Select(dimension => codewords
            .Select(codeword => dimension % 2 == 0 ? codeword[dimension / 2].Real : codeword[dimension / 2].Imaginary)
            .ToArray())];
        return new Constellation(function, x, objective, bound);
    }

    public Complex Point(int node, int level, int slot)
    {
        int point = level + (IsShared ? 0 : node * Function.Alphabet.Levels);
        return new Complex(Coordinates[2 * slot][point], Coordinates[(2 * slot) + 1][point]);
    }

    /// <summary>Finds up to this many collisions, with every node present.</summary>
    public IReadOnlyList<Collision> Collisions(int most)
    {
        List<Collision> found = [];
        new PairSearch(new DesignProblem(Function, DesignObjective.Exact, false, IsShared)).Visit(
            Coordinates,
            LeastSquaredDistance,
            (in pair) =>
            {
                (InputSet set, int first, int second) =
                    (pair.Set, Math.Min(pair.First, pair.Second), Math.Max(pair.First, pair.Second));
                found.Add(
                    new Collision(set.LevelsOf(first), set.Values[first], set.LevelsOf(second), set.Values[second]));
                return found.Count < most ? LeastSquaredDistance : 0;
            });
        return found;
    }
}
