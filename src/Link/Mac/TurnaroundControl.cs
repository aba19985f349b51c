namespace VecComp.Link.Mac;

internal enum TurnaroundState
{
    /// <summary>The job fixes it, or a node cannot be told another.</summary>
    Fixed,

    /// <summary>Too few nodes have measured their processing time, so the planned turnaround is used.</summary>
    Measuring,

    /// <summary>The slowest node's processing time, plus a margin.</summary>
    Tracking,
}

/// <summary>
/// Adapts the turnaround to the lead that the nodes measure. A node cannot see its radio's own latency, so a margin
/// covers that: it grows when a burst is late, and decays while none is.
/// </summary>
internal sealed class TurnaroundControl(Plan plan)
{
    private readonly LinkTuning tuning = plan.Tuning;
    private double processingSamples;
    private double marginSeconds = plan.Tuning.LeadMargin.LeastSeconds;
    private int measuredRounds;
    private bool adjustable;

    public TurnaroundState State => plan.Job.FixesTurnaround || !adjustable ? TurnaroundState.Fixed
        : measuredRounds < tuning.LeadMeasurements ? TurnaroundState.Measuring
        : TurnaroundState.Tracking;

    /// <summary>The least that the nodes need.</summary>
    public int Samples => State switch
    {
        TurnaroundState.Fixed => plan.Link.TurnaroundSamples,
        TurnaroundState.Measuring => Math.Max(plan.Link.TurnaroundSamples, NeededSamples),
        _ => NeededSamples,
    };

    private int NeededSamples => (int)Math.Min(
        processingSamples + (marginSeconds * plan.Link.SampleRateHz),
        RoundTiming.MostTurnaroundSeconds * plan.Link.SampleRateHz);

    /// <summary>
    /// Frames may be spaced by a longer turnaround, up to the one that the planner allowed phase noise for.
    /// </summary>
    public TddSchedule ScheduleFor(int captureSamples) => TddSchedule.For(
        plan.Link, captureSamples, Samples,
        State == TurnaroundState.Fixed ? Samples : Math.Max(Samples, plan.Link.TurnaroundSamples));

    /// <summary>Takes one round's reports: a peak detector over all nodes, with a slow release.</summary>
    public void Take(IEnumerable<StatusReport> reports)
    {
        adjustable = reports.All(report => report.TakesGrantsAhead);
        int? measured = reports.Max(report => report.ProcessingSamples);

        // Over the air no round has reports of its own, so the margin alone adapts.
        if (measured is not null || plan.Job.Control == ControlPath.Air)
            marginSeconds = Math.Max(tuning.LeadMargin.LeastSeconds, marginSeconds * (1 - tuning.LeadMargin.Release));
        if (measured is not int slowest)
            return;
        measuredRounds++;
        processingSamples = Math.Max(slowest, double.Lerp(processingSamples, slowest, tuning.LeadRelease));
    }

    /// <param name="grantedSamples">
    /// The late burst's turnaround. If that has been raised since, nothing changes.
    /// </param>
    public void TakeLateBurst(int grantedSamples)
    {
        double hadSeconds = (grantedSamples - processingSamples) / plan.Link.SampleRateHz;
        marginSeconds = Math.Max(marginSeconds, tuning.LeadMargin.Growth * hadSeconds);
    }
}
