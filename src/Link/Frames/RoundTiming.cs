namespace VecComp.Link.Frames;

/// <summary>The fixed times of a round, in samples.</summary>
internal static class RoundTiming
{
    /// <summary>The longest round trip, through both radios' filters and the air, that ranging can measure.</summary>
    public const int MostRoundTripSamples = 960;

    public const double MostTurnaroundSeconds = 1;

    /// <summary>How long before its time a beacon is handed to the radio, unless one has been late.</summary>
    public const double LeastBeaconLeadSeconds = 2e-3;

    /// <summary>
    /// Fine CFO estimation uses the phase between two beacons. After a longer silence than this, that phase is
    /// ambiguous by whole cycles, so an extra beacon goes first.
    /// </summary>
    public const double ColdSeconds = 0.05;

    /// <summary>How many grants may be open at a node: 0.4 s of the shortest usual frames.</summary>
    public const int MostRoundsAhead = 128;

    /// <summary>A capture reaches this far before and after the frame's nominal place.</summary>
    public const int GuardSamples = 64;

    /// <summary>From one node's ranging signature to the next one's.</summary>
    public const int RangingSlotSamples = (Signatures.RangingSymbols + 1) * Ofdm.SymbolSamples;

    /// <summary>
    /// From the start of a beacon to the start of the frame that answers it, at the computation point.
    /// </summary>
    public static int FrameOffset(int turnaroundSamples) => Beacon.Samples + turnaroundSamples + MostRoundTripSamples;
}
