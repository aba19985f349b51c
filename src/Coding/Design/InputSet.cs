using VecComp.Coding.Functions;

namespace VecComp.Coding.Design;

/// <summary>
/// Every input that so many nodes can give a function, with its value. An input is the points that its nodes send:
/// point q is level q of a shared constellation, and point k·Q + q is level q of node k's own. With a shared
/// constellation the order of the nodes is lost in the sum, so only sorted inputs are listed.
/// </summary>
internal sealed class InputSet
{
    private readonly int[] points;

    public InputSet(Function function, int nodes, bool shared)
    {
        (Nodes, Levels) = (nodes, function.Alphabet.Levels);
        Count = (int)Size(nodes, Levels, shared);
        points = new int[Count * nodes];
        Values = new double[Count];
        int[] levels = new int[nodes];
        for (int input = 0; input < Count; input++, Advance(levels, Levels, shared))
        {
            Values[input] = function.OfLevels(levels);
            for (int node = 0; node < nodes; node++)
                points[(input * nodes) + node] = levels[node] + (shared ? 0 : node * Levels);
        }
        Classes = Classify(Values, function.Alphabet.Quantiser.Step);
    }

    public int Nodes { get; }

    public int Levels { get; }

    public int Count { get; }

    public double[] Values { get; }

    /// <summary>A number for each input, the same where the values differ by no more than rounding error.</summary>
    public int[] Classes { get; }

    /// <summary>In ascending order.</summary>
    public ReadOnlySpan<int> this[int input] => points.AsSpan(input * Nodes, Nodes);

    public static double Size(int nodes, int levels, bool shared)
    {
        double multisets = 1;
        for (int chosen = 1; chosen <= nodes; chosen++)
            multisets = multisets * (levels - 1 + chosen) / chosen;
        return shared ? Math.Round(multisets) : Math.Pow(levels, nodes);
    }

    /// <summary>Steps to the next input, the last node fastest.</summary>
    public static void Advance(Span<int> input, int levels, bool sorted)
    {
        int node = input.LastIndexOfAnyExcept(levels - 1);
        int level = node < 0 ? 0 : ++input[node];
        input[(node + 1)..].Fill(sorted ? level : 0);
    }

    private static int[] Classify(double[] values, double step)
    {
        // Cancellation leaves a rounding error in proportion to the terms, estimated here by the median value. The cap
        // keeps small values distinct where most are huge.
        double[] sizes = [.. values.Where(double.IsFinite).Select(Math.Abs).Order()];
        double cancelled = sizes.Length > 0 ? Math.Min(1e-14 * sizes[sizes.Length / 2], 1e-11 * step) : 0;
        int[] order = [.. Enumerable.Range(0, values.Length).OrderBy(input => values[input])];
        int[] classes = new int[values.Length];
        for (int rank = 1, first = 0; rank < order.Length; rank++)
        {
            double below = values[order[first]], value = values[order[rank]];
            bool same = below.Equals(value)
                || value - below < (1e-13 * Math.Min(Math.Abs(value), Math.Abs(below))) + cancelled;
            classes[order[rank]] = classes[order[rank - 1]] + (same ? 0 : 1);
            first = same ? first : rank;
        }
        return classes;
    }

    public int[] LevelsOf(int input) => [.. this[input].ToArray().Select(point => point % Levels)];

    /// <summary>sums[input] = Σ coordinates[point] over the input's points.</summary>
    public void Add(ReadOnlySpan<double> coordinates, Span<double> sums)
    {
        for (int input = 0; input < Count; input++)
        {
            double sum = 0;
            foreach (int point in this[input])
                sum += coordinates[point];
            sums[input] = sum;
        }
    }

    /// <summary>The paper's α: how many more times the first input sends each point. Returns its length.</summary>
    public int Difference(int first, int second, Span<Term> terms)
    {
        ReadOnlySpan<int> left = this[first], right = this[second];
        int length = 0;
        for (int l = 0, r = 0; l < Nodes || r < Nodes;)
        {
            int point = Math.Min(l < Nodes ? left[l] : int.MaxValue, r < Nodes ? right[r] : int.MaxValue), times = 0;
            for (; l < Nodes && left[l] == point; l++)
                times++;
            for (; r < Nodes && right[r] == point; r++)
                times--;
            if (times != 0)
                terms[length++] = new Term(point, times);
        }
        return length;
    }
}

internal readonly record struct Term(int Point, int Times);
