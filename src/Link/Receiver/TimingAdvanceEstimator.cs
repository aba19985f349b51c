namespace VecComp.Link.Receiver;

/// <summary>Measures each node's round trip from its signature in a ranging round.</summary>
internal sealed class TimingAdvanceEstimator(LinkPlan link)
{
    private readonly Correlator correlator = new(
        Signatures.RangingSymbols * Ofdm.SymbolSamples, RoundTiming.GuardSamples + RoundTiming.MostRoundTripSamples);

    public int CaptureSamples => ((link.Nodes - 1) * RoundTiming.RangingSlotSamples) + correlator.Reach;

    /// <summary>How late the node's signature came; null if it is not there.</summary>
    public int? RoundTripSamples(Capture capture, int node) => correlator.Find(
        Signatures.Waveform(Signatures.Ranging(link.SignatureSeed, node))[0],
        capture.Samples,
        node * RoundTiming.RangingSlotSamples) - RoundTiming.GuardSamples;
}
