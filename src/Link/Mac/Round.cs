namespace VecComp.Link.Mac;

/// <summary>
/// A grant for every node, and the beacon that they answer. What is measured in a round is judged against these grants,
/// so a control loop makes no correction twice when later rounds were granted before the measurement came.
/// </summary>
/// <param name="BackOffDb">The back-off for clipping that the grants' gains include.</param>
internal sealed record Round(long Number, GrantKind Kind, IReadOnlyList<Grant> Grants, double BackOffDb)
{
    public TimeSpan IssuedAt { get; init; }

    public TddSchedule Schedule { get; init; }

    /// <summary>How long the answer is, with its guards.</summary>
    public int CaptureSamples { get; init; }

    /// <summary>Of the <see cref="DownlinkPilots"/> before its beacon; 0 if it has none.</summary>
    public int PilotSamples { get; init; }

    /// <summary>To pass on the radio's clock before the beacon, or in its place if the round is a poll.</summary>
    public double PauseSeconds { get; init; }

    /// <summary>By node, null for one that is gone or too slow; empty until they are in.</summary>
    public IReadOnlyList<StatusReport?> Reports { get; init; } = [];

    /// <summary>The nodes that have reported ready.</summary>
    public bool[] Senders { get; init; } = [];

    public RowSpan Rows { get; init; }

    /// <summary>The receiver's view of a round of data.</summary>
    public DataRound? Data { get; init; }

    /// <summary>What the computation point's own radio reported, once the round has been played.</summary>
    public HostFault? Fault { get; init; }

    /// <summary>AGC moved the computation point's receive gain after this round, which makes its CSI stale.</summary>
    public bool GainChanged { get; init; }

    /// <summary>Whether the radio has a part in it. If so, the scheduler must be told how it went.</summary>
    public bool IsOnAir => Kind != GrantKind.Poll || PauseSeconds > 0;
}
