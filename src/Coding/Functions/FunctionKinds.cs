namespace VecComp.Coding.Functions;

/// <summary>Makes functions from their definitions, whether a user typed them or a codebook held them.</summary>
internal static class FunctionKinds
{
    public const int MaximumColumns = 2048;

    public static IReadOnlyList<Function> Create(IReadOnlyList<Definition> definitions, Alphabet alphabet)
    {
        if (definitions.Count is 0 or > MaximumColumns)
        {
            throw new InputException(
                $"A job computes 1 to {MaximumColumns} columns, not {definitions.Count}. Try --functions mean,max.");
        }
        if (definitions.FirstOrDefault(definition => !IsHeading(definition.Name)) is { } odd)
            throw new InputException($"{Spelling.Quote(odd.Name)} cannot head a column. Use a short name of letters.");
        HashSet<string> taken = new(["row", "nodes", "status"], StringComparer.OrdinalIgnoreCase);
        if (definitions.FirstOrDefault(definition => !taken.Add(definition.Name)) is { } repeated)
        {
            throw new InputException(
                $"Two columns would be called {Spelling.Quote(repeated.Name)}. Drop one, or name it as in other=max.");
        }
        return [.. definitions.Select(definition => Create(definition, alphabet))];
    }

    private static bool IsHeading(string name) => name.Length is > 0 and <= 100 && !name.Any(char.IsControl);

    private static Function Create(Definition definition, Alphabet alphabet) =>
        (definition.Kind, definition.Numbers) switch
        {
            ("sum", []) => new Total(definition, alphabet, averaged: false),
            ("mean", []) => new Total(definition, alphabet, averaged: true),
            ("sumsq" or "variance" or "std", []) => new SecondMoment(definition, alphabet),
            ("product", []) => new Product(definition, alphabet),
            ("geomean", []) => alphabet.Quantiser.Low >= 0
                ? new GeometricMean(definition, alphabet)
                : throw new InputException("geomean has no value for negative readings. Start --range at 0."),
            ("min", []) => new Quantile(definition, alphabet, 0),
            ("median", []) => new Quantile(definition, alphabet, 0.5),
            ("max", []) => new Quantile(definition, alphabet, 1),
            ("quantile", [>= 0 and <= 1 and var share]) => new Quantile(definition, alphabet, share),
            ("range", []) => new Extent(definition, alphabet),
            ("majority", []) => new Majority(definition, alphabet),
            ("count", [_]) when Count.Comparisons.Contains(definition.Text) => new Count(definition, alphabet),
            ("any", [_]) when Count.Comparisons.Contains(definition.Text) => new AnyOf(definition, alphabet),
            ("affine", var numbers) when numbers.Length == alphabet.Nodes + 1 => new Affine(definition, alphabet),
            ("formula", []) => new Formula(definition, alphabet),
            ("table", var values) when values.Length == Math.Pow(alphabet.Levels, alphabet.Nodes) =>
                new Table(definition, alphabet),
            _ => throw new InputException(
                $"The function {Spelling.Quote(definition.Name)} is of an unknown kind or has the wrong parameters."),
        };
}
