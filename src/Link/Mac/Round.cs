namespace VecComp.Link.Mac;

/// <summary>
/// A grant for every node, and the beacon that they answer. What is measured in a round is judged against these grants,
/// so a control loop makes no correction twice when later rounds were granted before the measurement came.
/// </summary>
/// <param name="BackOffDb">The back-off for clipping that the grants' gains include.</param>
internal sealed record Round(long Number, GrantKind Kind, IReadOnlyList<Grant> Grants, double BackOffDb)
{
    /// <summary>To pass on the radio's clock before the grants go out.</summary>
    public double RadioPauseSeconds { get; init; }

    /// <summary>To pass on the host's clock, since readings come by that one even in a simulated air.</summary>
    public TimeSpan HostPause { get; init; }

    /// <summary>The nodes that have reported ready; empty until the reports are in.</summary>
    public bool[] Senders { get; init; } = [];

    /// <summary>The receiver's view of a round of data.</summary>
    public DataRound? Data { get; init; }
}
