using VecComp.Link.Transmitter;

namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Fills one cell of each row. Every subcarrier of every antenna gets a random phase, so that no two nodes cancel for
/// long and no fade lasts.
/// </summary>
internal sealed class NoncoherentTransmitter(LinkPlan link, int node) : ITransmitter
{
    private readonly OpenLoopPower power = new();

    public bool IsCoherent => false;

    public bool NeedsResolvedCfo => false;

    public long SoundingRound => 0;

    public bool Prepare(Grant grant) => true;

    public void TakeBeaconSnr(double snrDb) => power.TakeBeacon(snrDb);

    public void Map(Grant grant, FramePlan frame, ReadOnlySpan<int> levels, ResourceMapper grid)
    {
        var cells = new CellMap(frame);
        long round = grant.Round;
        var phases = SeededRandom.For(link.SignatureSeed, "energy phases", node, round);
        double amplitude = Math.Sqrt(cells.Power * Decibels.ToPower(power.CorrectionDb(round)) / link.TransmitAntennas);
        void Fill((int Symbol, int Subcarrier) place)
        {
            for (int antenna = 0; antenna < link.TransmitAntennas; antenna++)
                grid.RowOf(place.Symbol, antenna).Set(place.Subcarrier, amplitude * phases.NextPhase());
        }

        for (int index = 0; index < PilotPlan.Blocks * CellMap.PresenceLooks; index++)
            Fill(cells.PresenceOf(node, round, index / CellMap.PresenceLooks, index % CellMap.PresenceLooks));
        for (int row = 0; row < levels.Length; row++)
        {
            int cell = cells.CellOf(row, levels[row] == Quantiser.Missing ? cells.Absent : levels[row]);
            for (int look = 0; look < cells.Looks; look++)
                Fill(cells.Place(cell, look));
        }
    }
}
