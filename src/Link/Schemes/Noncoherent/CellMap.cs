namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Where a frame's cells lie. They are numbered through the data symbols, and each has several looks: subcarriers that
/// are far apart. Each row's cells are rotated by its own amount, so that a level meets every subcarrier and the empty
/// cell meets every neighbour.
/// </summary>
internal readonly record struct CellMap(FramePlan Frame)
{
    /// <summary>A node's subcarriers in each block of presence symbols.</summary>
    public const int PresenceLooks = 2;

    public int PerRow => 2 * Frame.Layout.Slots;

    public int PerSymbol => 2 * Frame.Spreading.Groups;

    public int Looks => Frame.Spreading.Spread / 2;

    /// <summary>Where a node that has no reading sends.</summary>
    public int Absent => PerRow - 2;

    /// <summary>Where nobody sends.</summary>
    public int Empty => PerRow - 1;

    /// <summary>Of a subcarrier in use, which makes a node's mean power nominal.</summary>
    public double Power => (double)PerRow * Ofdm.Subcarriers / (PerSymbol * Looks);

    public int CellOf(int row, int level) =>
        (row * PerRow) + ((level + (int)(((uint)row * 0x9E3779B1) >> 20)) % PerRow);

    public (int Symbol, int Subcarrier) Place(int cell, int look) =>
        (Frame.FirstDataSymbol + (cell / PerSymbol), (look * PerSymbol) + (cell % PerSymbol));

    /// <summary>
    /// A node's place moves with the round and the block, so that its power is measured across the band.
    /// </summary>
    public (int Symbol, int Subcarrier) PresenceOf(int node, long round, int block, int look)
    {
        int hop = (block * Ofdm.HalfBand / 2) + (int)(round % Ofdm.HalfBand * 29);
        return (
            Frame.PilotSymbol(block, node / Ofdm.HalfBand), (look * Ofdm.HalfBand) + ((node + hop) % Ofdm.HalfBand));
    }
}
