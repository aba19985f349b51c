namespace VecComp.Link.InBand;

/// <summary>
/// Maps a node's control bursts onto the resource grid, with cyclic delay diversity over its antennas. A grid is valid
/// until the next call.
/// </summary>
internal sealed class UplinkMapper(LinkPlan link)
{
    private readonly ControlMapper mapper = new();
    private readonly ComplexPlanes cell = new(1, Ofdm.Subcarriers);
    private ComplexPlanes grid = new(1, Ofdm.Subcarriers);

    public ComplexPlanes Message(UplinkSlot slot, ReadOnlySpan<byte> message)
    {
        ComplexPlanes coded = mapper.Map(message, slot.Mcs, slot.CodedSymbols);
        Resize(1 + slot.CodedSymbols);
        Broadcast(slot.Training(link.SignatureSeed)[0], 0);
        for (int symbol = 0; symbol < slot.CodedSymbols; symbol++)
            Broadcast(coded[symbol], 1 + symbol);
        return grid;
    }

    /// <param name="phases">Must differ from node to node, so that nodes in one cell cannot cancel everywhere.</param>
    public ComplexPlanes Cell(int number, SeededRandom phases)
    {
        for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
            cell[0, subcarrier] = BufferCells.CellOf(subcarrier) == number ? BufferCells.Boost * phases.NextPhase() : 0;
        Resize(1);
        Broadcast(cell[0], 0);
        return grid;
    }

    private void Resize(int symbols) => grid = grid.WithRows(symbols * link.TransmitAntennas)
        ?? new ComplexPlanes(symbols * link.TransmitAntennas, Ofdm.Subcarriers);

    private void Broadcast(ComplexSpan subcarriers, int symbol)
    {
        for (int antenna = 0, antennas = link.TransmitAntennas; antenna < antennas; antenna++)
            Signatures.Broadcast(subcarriers, antenna, antennas, grid[(symbol * antennas) + antenna]);
    }
}
