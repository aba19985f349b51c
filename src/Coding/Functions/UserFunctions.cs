using VecComp.Coding.Design;

namespace VecComp.Coding.Functions;

/// <summary>A function known only by its values. Unless it is symmetric, it needs each node's level.</summary>
internal abstract class UserFunction(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    /// <summary>The limit for a table, and for the exhaustive test of whether a formula is symmetric.</summary>
    public const int MaximumInputs = 65536;

    private bool? symmetric;

    public override bool NeedsEveryNode => true;

    public override bool IsSymmetric => symmetric ??= IsEvidentlySymmetric() || IsSymmetricByTrial();

    /// <summary>Where an input stands in the list of all of them, in which the last node counts fastest.</summary>
    public static int IndexOf(ReadOnlySpan<int> input, int levels)
    {
        int index = 0;
        foreach (int level in input)
            index = (index * levels) + level;
        return index;
    }

    protected virtual bool IsEvidentlySymmetric() => false;

    private bool IsSymmetricByTrial()
    {
        if (InputSet.Size(Alphabet.Nodes, Alphabet.Levels, shared: false) > MaximumInputs)
            return false;
        var inputs = new InputSet(this, Alphabet.Nodes, shared: false);
        return Enumerable.Range(0, inputs.Count).All(input =>
            inputs.Classes[input] == inputs.Classes[IndexOf([.. inputs.LevelsOf(input).Order()], Alphabet.Levels)]);
    }
}

internal sealed class Formula : UserFunction
{
    private readonly Operation root;

    public Formula(Definition definition, Alphabet alphabet)
        : base(definition, alphabet)
    {
        root = FormulaParser.Parse(definition.Text, alphabet.Nodes);
        Tallies = [.. root.Nodes.Distinct().Order().Select(node => new NodeTally(node, alphabet.Levels))];
        if (Tallies.Count == 0)
            throw FunctionSpecs.Error(definition.Text, $"it uses no reading. They are s1 to s{alphabet.Nodes}.");
    }

    public override IReadOnlyList<Tally> Tallies { get; }

    public override double OfReadings(ReadOnlySpan<double> readings) =>
        root.Evaluate(readings) is var value && double.IsFinite(value) ? value : double.NaN;

    // One swap and one rotation generate every order of the nodes.
    protected override bool IsEvidentlySymmetric()
    {
        string plain = root.Canonical(node => node);
        return plain == root.Canonical(node => (node + 1) % Alphabet.Nodes)
            && plain == root.Canonical(node => node < 2 ? 1 - node : node);
    }
}

/// <summary>The definition's numbers are its values, in the order of <see cref="UserFunction.IndexOf"/>.</summary>
internal sealed class Table(Definition definition, Alphabet alphabet) : UserFunction(definition, alphabet)
{
    public override IReadOnlyList<Tally> Tallies { get; } = NodeTally.ForEach(alphabet);

    public override double OfReadings(ReadOnlySpan<double> readings) => double.NaN;

    public override double OfLevels(ReadOnlySpan<int> levels) => Definition.Numbers[IndexOf(levels, Alphabet.Levels)];
}
