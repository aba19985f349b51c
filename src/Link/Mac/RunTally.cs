namespace VecComp.Link.Mac;

/// <summary>What a run has spent so far.</summary>
/// <param name="DroppedRounds">Played, but not received, because the computation point's radio overflowed.</param>
internal sealed record RunTally(Airtime Airtime, int Soundings, int RepeatedFrames, int DroppedRounds)
{
    /// <summary>Of gRPC messages, both ways.</summary>
    public long ControlBytes { get; init; }

    /// <summary>Of the results that went back to the nodes over gRPC. They are not among the control bytes.</summary>
    public long ResultBytes { get; init; }

    /// <summary>With control over the air: from the first beacon until every node had joined, if all did.</summary>
    public TimeSpan? JoinedAfter { get; init; }

    /// <summary>How often a frame took all the live readings that there were.</summary>
    public long Batches { get; init; }

    /// <summary>Null in virtual time.</summary>
    public RealTimeTally? RealTime { get; init; }
}

/// <summary>How the hosts kept up with radios that do not wait.</summary>
/// <param name="Seconds">From the first frame to the last.</param>
/// <param name="AirShare">The share of that time in which a beacon or its answer was on the air.</param>
/// <param name="Depth">The rounds that could be open at once, at the end.</param>
/// <param name="Faults">By <see cref="HostFaultKind"/>, the rounds that were spoilt.</param>
internal sealed record RealTimeTally(
    double Seconds, double AirShare, double TurnaroundSeconds, int Depth, int Rounds, IReadOnlyList<int> Faults)
{
    public int CountOf(HostFaultKind kind) => Faults[(int)kind];

    public override string ToString() =>
        $"the air in use {Math.Floor(100 * AirShare)}% of {Seconds:F1} s; " +
        $"turnaround {1e3 * TurnaroundSeconds:F1} ms; up to {Depth} rounds open; " +
        $"host faults in {Faults.Sum():N0} of {Rounds:N0} rounds";
}
