namespace VecComp.Coding.Functions;

/// <summary>
/// A non-negative integer that each node derives from its level, and that is summed over the air: the pre-processing
/// function of a nomographic representation.
/// </summary>
internal abstract record Tally
{
    /// <summary>Whether all nodes derive it alike.</summary>
    public virtual bool IsShared => true;

    public abstract long Of(int node, int level);

    public abstract long Largest(int node);
}

internal sealed record LevelTally(int Levels) : Tally
{
    public override long Of(int node, int level) => level;

    public override long Largest(int node) => Levels - 1;
}

/// <summary>
/// d(d + 1)/2, where d is the level's offset from the middle one. Beside the sum of levels it gives the sum of their
/// squares, in three bits fewer than the squares themselves.
/// </summary>
internal sealed record TriangleTally(int Levels) : Tally
{
    public int Middle => Levels / 2;

    public override long Of(int node, int level) => (long)(level - Middle) * (level - Middle + 1) / 2;

    public override long Largest(int node) => Of(node, Levels - 1);
}

/// <summary>One for the levels from First to Last, otherwise zero.</summary>
internal sealed record BandTally(int First, int Last) : Tally
{
    public override long Of(int node, int level) => level >= First && level <= Last ? 1 : 0;

    public override long Largest(int node) => 1;
}

/// <summary>The level times the node's weight; under a negative weight, levels count down from the top.</summary>
internal sealed record WeightedTally(long[] Weights, int Levels) : Tally
{
    public override bool IsShared => false;

    public override long Of(int node, int level) => Weights[node] * (Weights[node] < 0 ? level - (Levels - 1) : level);

    public override long Largest(int node) => Math.Abs(Weights[node]) * (Levels - 1);
}

/// <summary>One node's level, the others adding nothing: the last resort for a function with no structure.</summary>
internal sealed record NodeTally(int Node, int Levels) : Tally
{
    public override bool IsShared => false;

    public static IReadOnlyList<Tally> ForEach(Alphabet alphabet) =>
        [.. Enumerable.Range(0, alphabet.Nodes).Select(node => new NodeTally(node, alphabet.Levels))];

    public override long Of(int node, int level) => node == Node ? level : 0;

    public override long Largest(int node) => Of(node, Levels - 1);
}
