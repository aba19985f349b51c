namespace VecComp.Link.Mac;

/// <summary>
/// The timing of a round in a steady TDD schedule, in samples. Where the turnaround is longer than a round's airtime,
/// rounds interleave, so that frames follow one another with only a beacon between them:
/// <code>
/// | beacon 1 |          | beacon 2 | frame 1 | beacon 3 | frame 2 |
///            └── turnaround of round 1 ──┘
/// </code>
/// </summary>
/// <param name="PeriodSamples">From this round's beacon to the next one's.</param>
internal readonly record struct TddSchedule(int TurnaroundSamples, int PeriodSamples)
{
    /// <summary>After a frame, for the radios to switch between transmitting and receiving.</summary>
    public static int GapSamples(LinkPlan link) => Math.Max(Ofdm.SymbolSamples, (int)(150e-6 * link.SampleRateHz));

    /// <summary>
    /// The shortest period for any turnaround from <paramref name="least"/> to <paramref name="most"/>.
    /// </summary>
    public static TddSchedule For(LinkPlan link, int captureSamples, int least, int most)
    {
        int airtime = Beacon.Samples + RoundTiming.MostRoundTripSamples + captureSamples + GapSamples(link);
        int backToBack = (least + airtime - 1) / airtime * airtime;
        return backToBack <= most ? new TddSchedule(backToBack, airtime)
            : least >= airtime ? new TddSchedule(least, least / (least / airtime))
            : new TddSchedule(least, least + airtime);
    }
}
