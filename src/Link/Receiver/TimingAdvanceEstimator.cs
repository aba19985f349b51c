namespace VecComp.Link.Receiver;

/// <summary>Measures each node's round trip from its signature in a ranging round.</summary>
internal sealed class TimingAdvanceEstimator(LinkPlan link)
{
    private const int SignatureSamples = Signatures.RangingSymbols * Ofdm.SymbolSamples;
    private const int Lags = RoundTiming.GuardSamples + RoundTiming.MostRoundTripSamples;

    private readonly Correlator correlator = new(SignatureSamples, Lags);

    public static int CaptureSamples(LinkPlan link) =>
        ((link.Nodes - 1) * RoundTiming.RangingSlotSamples) + SignatureSamples + Lags - 1;

    /// <summary>How late the node's signature came; null if it is not there.</summary>
    public int? RoundTripSamples(Capture capture, int node) => correlator.Find(
        Signatures.Waveform(Signatures.Ranging(link.SignatureSeed, node))[0],
        capture.Samples,
        node * RoundTiming.RangingSlotSamples) - RoundTiming.GuardSamples;
}
