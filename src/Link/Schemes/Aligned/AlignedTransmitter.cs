using VecComp.Link.Transmitter;

namespace VecComp.Link.Schemes.Aligned;

/// <summary>Sends pilots and symbols through the precoder that the computation point fed back.</summary>
internal sealed class AlignedTransmitter(LinkPlan link, int node) : ITransmitter
{
    private readonly ComplexPlanes split = new(1, Ofdm.Subcarriers);
    private ComplexPlanes precoder = new(1, 0);

    public bool IsCoherent => true;

    public long SoundingRound { get; private set; }

    public bool Prepare(Grant grant)
    {
        int rows = grant.Format.Streams * link.TransmitAntennas;
        if (grant.Feedback is { Payload.IsEmpty: false } feedback)
        {
            (precoder, SoundingRound) = (new ComplexPlanes(rows, Ofdm.Subcarriers), feedback.SoundingRound);
            if (!PackedPlanes.TryUnpack(feedback.Payload.Span, precoder.Re, precoder.Im))
                throw grant.Unfit();
        }
        return SoundingRound == grant.Feedback?.SoundingRound && precoder.Length > 0 && precoder.Rows == rows;
    }

    public void Map(Grant grant, FramePlan frame, ReadOnlySpan<int> levels, ResourceMapper grid)
    {
        ComplexSpan symbols = grid.Encode(grant, frame, levels);
        (int streams, int groups) = (frame.Spreading.Streams, frame.Spreading.Groups);
        ComplexPlanes pilots = SharedPilots.OfNode(link.SignatureSeed, node, frame.Spreading);
        for (int row = 0; row < pilots.Rows; row++)
        {
            (int block, int index) = Math.DivRem(row / streams, SharedPilots.SymbolsPerBlock);
            grid.MapStream(pilots[row], row % streams, precoder, frame.PilotSymbol(block, index));
        }
        for (int i = 0; i < frame.DataSymbols * streams; i++)
        {
            if (frame.Spreading.Spread == RealSignalling.Spread)
                RealSignalling.Split(symbols.Slice(i * groups, groups), split[0]);
            else
                symbols.Slice(i * groups, groups).CopyTo(split[0]);
            grid.MapStream(split[0], i % streams, precoder, frame.FirstDataSymbol + (i / streams));
        }
    }
}
