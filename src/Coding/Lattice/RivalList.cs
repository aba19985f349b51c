using System.Runtime.InteropServices;

namespace VecComp.Coding.Lattice;

/// <summary>A change to one of a row's decided sums.</summary>
internal readonly record struct Move(int Dimension, int By);

/// <summary>Another decision for a row.</summary>
/// <param name="Cost">The log-likelihood ratio of the decision that was made against this one.</param>
internal readonly record struct Rival(int Row, float Cost, int FirstMove, int Moves);

/// <summary>Collects the likely rivals of a block's rows.</summary>
internal sealed class RivalList
{
    /// <summary>A rival that is less likely than this is never reached by a search.</summary>
    public const float MostCost = 16;

    private const int MostRivals = 4096;

    private readonly List<Rival> rivals = [];
    private readonly List<Move> moves = [];

    /// <summary>That of the section which is adding its rivals, among the codeword's.</summary>
    public int FirstDimension { get; set; }

    public Span<Rival> All => CollectionsMarshal.AsSpan(rivals);

    public void Clear()
    {
        rivals.Clear();
        moves.Clear();
    }

    public void Add(int row, float cost, params ReadOnlySpan<Move> changes)
    {
        if (!(cost < MostCost) || rivals.Count == MostRivals)
            return;
        rivals.Add(new Rival(row, Math.Max(0, cost), moves.Count, changes.Length));
        foreach (Move move in changes)
            moves.Add(move with { Dimension = FirstDimension + move.Dimension });
    }

    public ReadOnlySpan<Move> MovesOf(Rival rival) =>
        CollectionsMarshal.AsSpan(moves).Slice(rival.FirstMove, rival.Moves);
}
