namespace VecComp.Link.Mac;

/// <summary>
/// How many rounds may be open at once: the bandwidth-delay product of the control link. It goes by the least round
/// trip, because a longer one is mostly queueing, which more grants would only lengthen.
/// </summary>
internal sealed class PipelineDepth(Plan plan)
{
    private TimeSpan? leastRoundTrip;
    private (int Nodes, ulong Incarnations) membership;
    private bool allTakeGrantsAhead;

    public void Take(TimeSpan roundTrip, IReadOnlyList<StatusReport> reports)
    {
        // A node that joins may have a slower link.
        (int, ulong) present = (reports.Count, reports.Aggregate(0ul, (sum, report) => sum + report.Incarnation));
        leastRoundTrip = present == membership && leastRoundTrip < roundTrip ? leastRoundTrip : roundTrip;
        (membership, allTakeGrantsAhead) = (present, reports.Count > 0 && reports.All(one => one.TakesGrantsAhead));
    }

    public int RoundsFor(TddSchedule schedule)
    {
        (double allowance, double slackSeconds) = plan.Tuning.Pipeline;
        double seconds = (allowance * leastRoundTrip.GetValueOrDefault().TotalSeconds) + slackSeconds;
        double rounds = ((seconds * plan.Link.SampleRateHz) + schedule.TurnaroundSamples) / schedule.PeriodSamples;
        return allTakeGrantsAhead ? (int)Math.Min(Math.Ceiling(rounds) + 1, plan.Tuning.MostOpenRounds) : 1;
    }
}
