using VecComp.Coding;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Precoding;

namespace VecComp.Link.Frames;

/// <summary>
/// Where everything lies in one frame, in OFDM symbols. A sounding is a blind frame without rows.
/// <code>
/// blind:   | preamble | pilot block 0 | data | pilot block 1 |
/// aligned:            | shared pilots | data | shared pilots |
/// </code>
/// </summary>
internal readonly record struct FramePlan(FrameFormat Format, PilotPlan Pilots, RowLayout Layout)
{
    public int PreambleSymbols => Format.IsAligned ? 0 : 1;

    public int BlockSymbols => Format.IsAligned ? SharedPilots.SymbolsPerBlock : Pilots.SymbolsPerBlock;

    public int DataSymbols => (Layout.Elements + Format.PerSymbol - 1) / Format.PerSymbol;

    public int FirstDataSymbol => PreambleSymbols + BlockSymbols;

    /// <summary>From the start of one pilot block to the start of the other.</summary>
    public int BlockSpacing => BlockSymbols + DataSymbols;

    public int Symbols => FirstDataSymbol + DataSymbols + BlockSymbols;

    public int Samples => Symbols * Ofdm.SymbolSamples;

    public int PilotSymbol(int block, int index) => PreambleSymbols + (block * BlockSpacing) + index;
}
