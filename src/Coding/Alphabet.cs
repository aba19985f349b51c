namespace VecComp.Coding;

/// <summary>The inputs of a job's functions: so many nodes, each at one of the quantiser's levels.</summary>
internal sealed record Alphabet(int Nodes, Quantiser Quantiser)
{
    public const int MaximumNodes = 1024;
    public const int MaximumLevels = 65536;

    /// <summary>So that squares of readings and of steps neither overflow nor vanish.</summary>
    private const double LargestValue = 1e100;

    public int Levels => Quantiser.Levels;

    public static Alphabet Checked(int nodes, Quantiser quantiser)
    {
        if (nodes is < 1 or > MaximumNodes)
            throw new InputException($"A code serves 1 to {MaximumNodes} nodes, not {nodes}.");
        if (quantiser.Levels is < 2 or > MaximumLevels)
            throw new InputException($"A code has 2 to {MaximumLevels} levels, not {quantiser.Levels}.");
        string range = $"The range {quantiser.Low}:{quantiser.High}";
        if (!(quantiser.Low < quantiser.High))
            throw new InputException($"{range} must run from a lower number to a higher one.");
        return Math.Max(-quantiser.Low, quantiser.High) <= LargestValue && quantiser.Step >= 1 / LargestValue
            ? new Alphabet(nodes, quantiser)
            : throw new InputException(
                $"{range} must lie within ±{LargestValue}, with levels at least {1 / LargestValue} apart. " +
                "Give the readings in another unit.");
    }
}
