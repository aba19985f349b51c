namespace VecComp.Coding.Lattice;

/// <summary>A section whose codeword stands for whole numbers, one on each real dimension.</summary>
internal interface ILatticeSection
{
    int Dimensions { get; }

    /// <summary>No row's sums add up to more than this.</summary>
    long LargestTotal { get; }

    /// <summary>Σ weight × whole number, over the dimensions of one node's codeword.</summary>
    UInt128 Weigh(int node, int level, ReadOnlySpan<ulong> weights);
}

/// <summary>The decoder of such a section, after it has decided a frame.</summary>
internal interface ILatticeSectionDecoder
{
    /// <summary>[dimension][row]: the sums that were decided.</summary>
    Planes Wholes { get; }

    /// <summary>Adds the other decisions that the noise could have led to.</summary>
    void ListRivals(int row, Planes noiseVariances, RivalList rivals);

    /// <summary>Whether the senders could have made a row's sums as they now stand.</summary>
    bool IsPossible(int row);

    /// <summary>Finds the node counts and the tallies from the sums again.</summary>
    void Total();
}
