namespace VecComp.Link.Mac;

/// <summary>
/// Places rounds on the radio's clock. Equal rounds keep their schedule's beat; where lengths or turnarounds change,
/// a beacon moves to the next place at which neither it nor its answer meets an earlier round's answer.
/// </summary>
internal sealed class TddTimeline(LinkPlan link)
{
    private readonly Queue<(long Start, long End)> answers = [];
    private long lastEnd = long.MinValue / 2, beaconEnd = long.MinValue / 2;

    /// <summary>No beacon starts earlier, though its downlink block may.</summary>
    public long NextBeat { get; private set; } = long.MinValue / 2;

    /// <summary>Places a pause after all answers, and returns when it starts.</summary>
    public long KeepClear(long earliest, int samples) => (NextBeat = Math.Max(earliest, lastEnd) + samples) - samples;

    /// <summary>Returns when the round's first beacon starts, and when the capture of its answer does.</summary>
    /// <param name="leadSamples">From the first of any extra beacons to the round's own.</param>
    /// <param name="blockSamples">
    /// Of a downlink block. It goes ahead of the beat, so beacons stay evenly spaced.
    /// </param>
    public (long Beacon, long Answer) Reserve(long earliest, int leadSamples, Round round, int blockSamples = 0)
    {
        // Half of each allowance is enough here, so that a period which was rounded down still fits.
        int gap = TddSchedule.GapSamples(link) / 2;
        int period = leadSamples + blockSamples + round.Schedule.PeriodSamples;
        leadSamples += blockSamples + round.PilotSamples;
        int length = leadSamples + Beacon.Samples + (RoundTiming.MostRoundTripSamples / 2);
        int offset = leadSamples + RoundTiming.FrameOffset(round.Schedule.TurnaroundSamples) - RoundTiming.GuardSamples;
        long start = Math.Max(Math.Max(earliest, NextBeat - blockSamples), beaconEnd + gap);
        start = round.CaptureSamples > 0 ? Math.Max(start, lastEnd + gap - offset) : start;
        while (answers.TryPeek(out var oldest) && oldest.End + gap <= start)
            answers.Dequeue();
        foreach ((long from, long to) in answers)
            start = start + length > from && start < to + gap ? to + (2 * gap) : start;

        if (round.CaptureSamples > 0)
            answers.Enqueue((start + offset, lastEnd = start + offset + round.CaptureSamples));
        (NextBeat, beaconEnd) = (Math.Max(start + period, start + length), start + length);
        return (start, start + offset);
    }
}
