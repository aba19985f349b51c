using System.Text.Json.Serialization;
using VecComp.Coding.Sections;

namespace VecComp.Coding.Functions;

/// <summary>One output column as a codebook stores it: complete, with no reference to any file.</summary>
/// <param name="Name">The column's heading.</param>
/// <param name="Kind">The function's own name, such as <c>quantile</c>.</param>
/// <param name="Numbers">Its parameters, coefficients or table.</param>
/// <param name="Text">Its comparison or formula.</param>
internal sealed record Definition(string Name, string Kind, double[] Numbers, string Text = "")
{
    /// <summary>The headings that the numbers were read under. A codebook does not keep them.</summary>
    [JsonIgnore]
    public NodeColumns? Columns { get; init; }

    public bool ComputesSameAs(Definition other) =>
        Kind == other.Kind && Text == other.Text && Numbers.AsSpan().SequenceEqual(other.Numbers);
}

/// <summary>A function of the readings in one row, with a single value.</summary>
internal abstract class Function(Definition definition, Alphabet alphabet)
{
    public Definition Definition { get; } = definition;

    public Alphabet Alphabet { get; } = alphabet;

    public string Name => Definition.Name;

    /// <summary>Whether the order of the nodes makes no difference.</summary>
    public virtual bool IsSymmetric => true;

    /// <summary>Whether it has no value once a node is absent.</summary>
    public virtual bool NeedsEveryNode => false;

    /// <summary>Whether the least and the greatest reading fix its value.</summary>
    public virtual bool FollowsFromExtremes => false;

    /// <summary>Sums that, with the count of nodes, fix its value; null if it takes the whole histogram.</summary>
    public virtual IReadOnlyList<Tally>? Tallies => null;

    protected Quantiser Quantiser => Alphabet.Quantiser;

    public bool IsDefinedFor(int nodes) => NeedsEveryNode ? nodes == Alphabet.Nodes : nodes > 0;

    /// <param name="readings">Of the nodes present, in their order.</param>
    public abstract double OfReadings(ReadOnlySpan<double> readings);

    /// <param name="levels">Of the nodes present, in their order.</param>
    public virtual double OfLevels(ReadOnlySpan<int> levels)
    {
        Span<double> readings = stackalloc double[levels.Length];
        for (int node = 0; node < levels.Length; node++)
            readings[node] = Quantiser.Value(levels[node]);
        return OfReadings(readings);
    }

    /// <summary>A value for each row of a frame. Those of rows where it is undefined are discarded.</summary>
    public virtual void Read(FrameSums sums, Span<double> values)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (IsDefinedFor((int)sums.Counts[row]))
                values[row] = OfLevels(sums.Levels(row, IsSymmetric));
        }
    }
}
