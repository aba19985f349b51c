using VecComp.Link.Transmitter;

namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>Repeats each symbol on its group's subcarriers, through the node's seeded beamformer.</summary>
internal sealed class OpenLoopTransmitter(LinkPlan link, int node) : ITransmitter
{
    private readonly ComplexPlanes chips = new(1, Ofdm.Subcarriers);
    private (Spreading Spreading, ComplexPlanes Weights)? beamformer;

    public bool IsCoherent => false;

    public long SoundingRound => 0;

    public bool Prepare(Grant grant)
    {
        if (beamformer?.Spreading != grant.Format.Spreading)
            beamformer = (grant.Format.Spreading, link.BeamformerOf(node, grant.Format.Spreading));
        return true;
    }

    public void Map(Grant grant, FramePlan frame, ReadOnlySpan<int> levels, ResourceMapper grid)
    {
        ComplexSpan symbols = grid.Encode(grant, frame, levels);
        (Spreading spreading, ComplexPlanes weights) = beamformer!.Value;
        grid.MapNodePilots(frame, grant.Round);
        chips[0].Clear();
        for (int i = 0, groups = spreading.Groups; i < frame.DataSymbols * spreading.Streams; i++)
        {
            for (int chip = 0; chip < spreading.Spread; chip++)
                symbols.Slice(i * groups, groups).CopyTo(chips[0].Slice(chip * groups, groups));
            grid.MapStream(chips[0], i % spreading.Streams, weights, frame.FirstDataSymbol + (i / spreading.Streams));
        }
    }
}
