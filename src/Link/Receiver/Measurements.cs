namespace VecComp.Link.Receiver;

/// <summary>What a frame's pilots show of one node. A scheme leaves out what its pilots cannot show.</summary>
/// <param name="Snr">As received, per antenna and subcarrier, as a ratio.</param>
/// <param name="TimingOffsetSamples">How late the node's burst came.</param>
/// <param name="PhaseErrorRadians">Against the phase that the scheme wants of it.</param>
/// <param name="Amplitude">At the combiner's output, against the noise.</param>
internal readonly record struct NodeMeasurement(
    bool Heard, double? Snr = null, double? TimingOffsetSamples = null, double PhaseErrorRadians = 0,
    double Amplitude = 1);

/// <summary>Every node's channel, valid until the receiver is next used.</summary>
internal sealed record Sounding(ChannelState Channels, IReadOnlyList<NodeMeasurement> Nodes);

/// <summary>The largest sample, as a share of full scale, and the share of samples that clipped.</summary>
internal readonly record struct ReceiveLevel(double Peak, double ClippedShare);
