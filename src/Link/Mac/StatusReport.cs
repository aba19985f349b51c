namespace VecComp.Link.Mac;

/// <summary>A node's answer to a grant. Each member is explained with its field in rounds.proto.</summary>
internal sealed record StatusReport(long RowsRead = 0, bool InputEnded = false, bool Ready = false)
{
    public long SoundingRound { get; init; }

    public ulong Incarnation { get; init; }

    public bool RadioStarting { get; init; }

    public bool CfoUnresolved { get; init; }

    public bool PowerLimited { get; init; }

    public bool TakesGrantsAhead { get; init; }

    public bool Announces { get; init; }

    public int? ProcessingSamples { get; init; }

    /// <summary>Measured on its request to join over the air, so it needs no ranging. This does not travel.</summary>
    public int? RoundTripSamples { get; init; }

    public DownlinkCsi? DownlinkCsi { get; init; }

    public double? EffectiveSnrDb { get; init; }

    public double? DopplerHz { get; init; }

    /// <summary>Null if no fault is new, and the last one still serves.</summary>
    public NodeHealth? Health { get; init; }
}

/// <summary>A node's downlink channels at the instant of its sounding in this round.</summary>
/// <param name="Payload">If it is cut short, it gives them more coarsely.</param>
internal sealed record DownlinkCsi(long Round, ReadOnlyMemory<byte> Payload)
{
    /// <summary>Enough for an indoor channel.</summary>
    public static int UsualBytes(LinkPlan link) => 16 + (30 * link.TransmitAntennas * link.ReceiveAntennas);
}

/// <summary>The latest beacon's measurements, and totals since the node joined.</summary>
/// <param name="CfoHz">The node's carrier less the computation point's.</param>
internal readonly record struct NodeHealth(
    long BeaconsHeard, double BeaconSnrDb, double CfoHz, long LateBursts, long Underflows, long Overflows)
{
    /// <summary>A node reports it at least this often.</summary>
    public const int MostRoundsApart = 16;

    public override string ToString() =>
        $"Beacons heard: {BeaconsHeard}; late bursts: {LateBursts}; underflows: {Underflows}; overflows: {Overflows}.";
}
