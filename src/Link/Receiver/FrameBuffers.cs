namespace VecComp.Link.Receiver;

/// <summary>
/// What a <see cref="Reception"/> points into. A pipeline holds one for each open frame, and a receiver only for each
/// thread, so the receiver's matrices and search lists do not multiply with the pipeline's depth.
/// </summary>
internal sealed class FrameBuffers(LinkPlan link)
{
    public SymbolEstimates Estimates { get; } = new();

    public bool[] Heard { get; } = new bool[link.Nodes];

    public NodeMeasurement[] Nodes { get; } = new NodeMeasurement[link.Nodes];

    public RowDecoder Decoder { get; private set; } = new(link.Code, 1);

    public void Begin(FramePlan frame)
    {
        Decoder = Decoder.For(frame.Layout, 0);
        Estimates.Begin(frame);
        Array.Clear(Heard);
    }
}
