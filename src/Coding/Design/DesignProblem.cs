using VecComp.Coding.Functions;

namespace VecComp.Coding.Design;

/// <summary>
/// The distance constraints on one function's constellation. Constellations are given as x[dimension][point], with
/// dimensions 2t and 2t + 1 the real and imaginary parts of slot t.
/// </summary>
internal sealed class DesignProblem
{
    public const int MaximumInputs = 8192;

    /// <summary>Points that are free to move: all but one of each constellation.</summary>
    public const int MaximumFreePoints = 32;

    /// <param name="absences">Whether the inputs of fewer nodes count too, as far as the limit allows.</param>
    /// <param name="shared">Whether all the nodes use one constellation.</param>
    public DesignProblem(Function function, DesignObjective objective, bool absences, bool shared)
    {
        (Function, Objective) = (function, objective);
        (Levels, Constellations) = (function.Alphabet.Levels, shared ? 1 : function.Alphabet.Nodes);
        Sets = [.. NodeCounts(function, absences, shared).Select(nodes => new InputSet(function, nodes, shared))];
        if (objective == DesignObjective.Mse && !Sets.All(set => set.Values.All(double.IsFinite)))
        {
            throw new InputException(
                $"{function.Name} has no finite value for some inputs, so it has no mean squared error. " +
                "Use --objective exact.");
        }
    }

    public Function Function { get; }

    public DesignObjective Objective { get; }

    public int Levels { get; }

    public int Constellations { get; }

    public int Points => Levels * Constellations;

    /// <summary>The inputs of all the nodes, then of one fewer, and so on. The count tells the sets apart.</summary>
    public IReadOnlyList<InputSet> Sets { get; }

    public bool IsConstant => Sets.All(set => set.Classes.Max() == 0);

    public static int FreePoints(Function function) =>
        (function.Alphabet.Levels - 1) * (function.IsSymmetric ? 1 : function.Alphabet.Nodes);

    /// <summary>How many inputs a design must consider; infinite if it is beyond the limits.</summary>
    public static double Size(Function function, bool absences)
    {
        (int nodes, int levels) = (function.Alphabet.Nodes, function.Alphabet.Levels);
        bool shared = function.IsSymmetric;
        return FreePoints(function) > MaximumFreePoints || InputSet.Size(nodes, levels, shared) > MaximumInputs
            ? double.PositiveInfinity
            : NodeCounts(function, absences, shared).Sum(count => InputSet.Size(count, levels, shared));
    }

    /// <summary>A codeword's mean energy.</summary>
    public static double Energy(double[][] x) => x.Sum(dimension => dimension.Average(value => value * value));

    /// <summary>The distance between two inputs' sums. Sets the unit vector from one to the other.</summary>
    public static double Separation(double[][] x, ReadOnlySpan<Term> alpha, Span<double> direction)
    {
        double squares = 0;
        for (int dimension = 0; dimension < x.Length; dimension++)
        {
            double apart = 0;
            foreach ((int point, int times) in alpha)
                apart += times * x[dimension][point];
            direction[dimension] = apart;
            squares += apart * apart;
        }
        double distance = Math.Sqrt(squares);
        if (distance == 0)
            direction[0] = Math.Sign(alpha[0].Times);
        foreach (ref double component in distance > 0 ? direction : [])
            component /= distance;
        return distance;
    }

    /// <summary>The distance wanted between two inputs of different classes; the paper's γ is its square.</summary>
    public double Gap(InputSet set, int first, int second) =>
        Objective == DesignObjective.Mse ? Math.Abs(set.Values[first] - set.Values[second]) : 1;

    /// <summary>Removes each constellation's mean, which keeps all distances and minimises the energy.</summary>
    public double[][] Centre(double[][] x) =>
        [.. x.Select(dimension => dimension.Chunk(Levels).SelectMany(Centred).ToArray())];

    public static double[][] Scale(double[][] x, double factor) =>
        [.. x.Select(dimension => dimension.Select(value => value * factor).ToArray())];

    private static IEnumerable<double> Centred(double[] values)
    {
        double mean = values.Average();
        return values.Select(value => value - mean);
    }

    private static IEnumerable<int> NodeCounts(Function function, bool absences, bool shared)
    {
        int all = function.Alphabet.Nodes, fewest = absences && shared && !function.NeedsEveryNode ? 1 : all;
        double inputs = 0;
        for (int nodes = all; nodes >= fewest; nodes--)
        {
            inputs += InputSet.Size(nodes, function.Alphabet.Levels, shared);
            if (nodes < all && inputs > MaximumInputs)
                yield break;
            yield return nodes;
        }
    }
}
