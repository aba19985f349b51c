namespace VecComp.Link.Frames;

/// <summary>
/// Where everything lies in one frame, in OFDM symbols. A sounding is a frame without rows.
/// <code>
/// | preamble | pilot block 0 | data: rows, then each block's check | pilot block 1 |
/// </code>
/// </summary>
internal readonly record struct FramePlan(Spreading Spreading, RowLayout Layout, int PreambleSymbols, int BlockSymbols)
{
    /// <summary>The symbols' imaginary parts are not sent, and their estimates are zero.</summary>
    public bool IsRealOnly { get; init; }

    /// <summary>Into how many blocks the check cuts the rows; 0 if they have none.</summary>
    public int Blocks { get; init; }

    /// <summary>Of the checks' digits, block by block.</summary>
    public RowLayout Checks { get; init; }

    /// <inheritdoc cref="FrameFormat.PerSymbol"/>
    public int PerSymbol => Spreading.Groups * Spreading.Streams;

    public int DataSymbols => (Layout.Elements + Checks.Elements + PerSymbol - 1) / PerSymbol;

    public int FirstDataSymbol => PreambleSymbols + BlockSymbols;

    /// <summary>From the start of one pilot block to the start of the other.</summary>
    public int BlockSpacing => BlockSymbols + DataSymbols;

    public int Symbols => FirstDataSymbol + DataSymbols + BlockSymbols;

    public int Samples => Symbols * Ofdm.SymbolSamples;

    /// <summary>With a preamble, and a comb of pilots for every antenna of every node.</summary>
    public static FramePlan WithNodePilots(PilotPlan pilots, Spreading spreading, RowLayout layout) =>
        new(spreading, layout, PreambleSymbols: 1, pilots.SymbolsPerBlock);

    public Range RowsOf(int block) =>
        (int)((long)block * Layout.Rows / Blocks)..(int)((block + 1L) * Layout.Rows / Blocks);

    public Range DigitsOf(int block) => (block * (Checks.Rows / Blocks))..((block + 1) * (Checks.Rows / Blocks));

    public int PilotSymbol(int block, int index) => PreambleSymbols + (block * BlockSpacing) + index;
}
