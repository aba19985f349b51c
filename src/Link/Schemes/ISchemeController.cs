namespace VecComp.Link.Schemes;

/// <summary>What a controller makes of a sounding or a frame.</summary>
internal enum Verdict
{
    Unchanged,

    /// <summary>The scheme works with fresh CSI.</summary>
    Holds,

    /// <summary>The controller has moved to a more robust format or power.</summary>
    MoreRobust,

    /// <summary>The CSI has aged, and the controller will ask for a sounding.</summary>
    StaleCsi,

    /// <summary>The scheme fails even with fresh CSI, and has no more robust format left.</summary>
    Failing,
}

/// <summary>A scheme's part in the MAC: its format, its part of each grant, and its own control loops.</summary>
internal interface ISchemeController
{
    FrameFormat Format { get; }

    /// <summary>At most the link plan's.</summary>
    int DataSymbols { get; }

    /// <summary>The weights that the equaliser is given, unless it makes its own.</summary>
    Combiner? Combiner => null;

    /// <summary>
    /// The Doppler shift at which a channel would change as the nodes' do; null if it is not measured.
    /// </summary>
    double? DopplerHz => null;

    /// <summary>How long its CSI has been found to last, if that sets its airtime.</summary>
    double FramesPerSounding => double.PositiveInfinity;

    /// <summary>
    /// Whether its beacons have <see cref="DownlinkPilots"/>. A second such beacon then follows a sounding.
    /// </summary>
    bool SendsDownlinkPilots => false;

    /// <summary>Whether the nodes must be polled before anything else is granted.</summary>
    bool AwaitsReports => false;

    /// <summary>Whether it has something for the nodes that is worth a poll, through <see cref="Complete"/>.</summary>
    bool HasFeedback => false;

    /// <summary>Takes every round whose reports are in.</summary>
    void TakeReports(Round round)
    {
    }

    /// <param name="soundings">Those that have been granted for this frame already.</param>
    bool NeedsSounding(int soundings) => false;

    /// <param name="sounding">Null if nobody could send, or the samples were lost.</param>
    Verdict TakeSounding(long round, Sounding? sounding) => Verdict.Unchanged;

    /// <summary>By node, against nominal power.</summary>
    double[] GainsDb();

    /// <summary>Adds the scheme's part to a grant of data. Null if the node cannot send.</summary>
    Grant? Complete(NodeContext node, Grant grant) => grant;

    /// <summary>Whether a node is left out on purpose, so that sums without it are complete.</summary>
    bool Excludes(NodeContext node) => false;

    /// <summary>
    /// Takes every frame at once, for loops that cannot wait: a failed frame's review comes a round trip later.
    /// </summary>
    void TakeMeasurements(FrameReport frame)
    {
    }

    /// <summary>Learns from a frame whose samples were received.</summary>
    /// <param name="failed">By <see cref="Arq.HasFailed"/>.</param>
    /// <param name="backedOff">It clipped and the nodes are now turned down, so its format is not to blame.</param>
    Verdict Review(FrameReport frame, bool failed, bool backedOff);

    void DiscardCsi()
    {
    }
}
