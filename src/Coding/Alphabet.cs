using VecComp.Common;

namespace VecComp.Coding;

/// <summary>The inputs of a job's functions: so many nodes, each at one of the quantiser's levels.</summary>
internal sealed record Alphabet(int Nodes, Quantiser Quantiser)
{
    public const int MaximumNodes = 4096;
    public const int MaximumLevels = 65536;

    public int Levels => Quantiser.Levels;

    public static Alphabet Checked(int nodes, Quantiser quantiser)
    {
        if (nodes is < 1 or > MaximumNodes)
            throw new InputException($"A code serves 1 to {MaximumNodes} nodes, not {nodes}.");
        if (quantiser.Levels is < 2 or > MaximumLevels)
            throw new InputException($"A code has 2 to {MaximumLevels} levels, not {quantiser.Levels}.");
        return double.IsFinite(quantiser.Step) && quantiser.Step > 0
            ? new Alphabet(nodes, quantiser)
            : throw new InputException(
                $"The range {quantiser.Low}:{quantiser.High} must run from a lower number to a higher one.");
    }
}
