namespace VecComp.Link.Mac;

/// <param name="BeatSamples">The length that the round's period is made for, beside its beacon.</param>
internal readonly record struct RoundSize(int PilotSamples, int CaptureSamples, int BeatSamples);

/// <summary>Numbers the rounds, and gives each its timing and what all its grants have in common.</summary>
/// <param name="pipelined">Otherwise time waits for the host, and rounds keep the link plan's turnaround.</param>
internal sealed class GrantIssuer(Plan plan, IReadOnlyList<NodeContext> nodes, bool pipelined)
{
    public TurnaroundControl Turnaround { get; } = new(plan);

    public long LatestRound { get; private set; }

    /// <summary>Whether a round is due to start with a random back-off.</summary>
    public bool BackOffDue { get; set; }

    /// <summary>Of all that the nodes were ready to send.</summary>
    public Airtime Airtime { get; private set; } = Airtime.None;

    public int Soundings { get; private set; }

    /// <param name="poll">With the rows that are acknowledged and wanted. Every grant starts from it.</param>
    /// <param name="grantFor">Completes a node's grant. Null, from it or in its place, only polls the node.</param>
    public Round Issue(
        GrantKind kind, Grant poll, double backOffDb, RoundSize size,
        Func<NodeContext, Grant, Grant?>? grantFor)
    {
        TddSchedule schedule = Turnaround.ScheduleFor(size.BeatSamples);
        double pauseSeconds = kind == GrantKind.Poll ? 0 : TakeRandomBackOff(size.CaptureSamples);
        poll = poll with { Round = ++LatestRound };
        Grant GrantOf(NodeContext node) => grantFor?.Invoke(node, poll with
        {
            Kind = kind,
            Incarnation = node.Joined ? node.Status.Incarnation : 0,
            GainDb = -backOffDb,
            TimingAdvanceSamples = node.Timing.Samples,
            TurnaroundSamples = pipelined ? schedule.TurnaroundSamples : null,
        }) ?? poll;
        return new Round(LatestRound, kind, [.. nodes.Select(GrantOf)], backOffDb)
        {
            Schedule = schedule,
            PilotSamples = size.PilotSamples,
            CaptureSamples = size.CaptureSamples,
            PauseSeconds = pauseSeconds,
        };
    }

    /// <summary>Takes a round whose reports are in.</summary>
    public void Count(Round round)
    {
        if (!round.Senders.Contains(true))
            return;
        Soundings += round.Kind == GrantKind.Sounding ? 1 : 0;
        FramePlan frame = round.Data is { } data ? plan.Link.Frame(data) : plan.Link.Sounding();
        Airtime = round.Kind switch
        {
            GrantKind.Ranging => Airtime.PlusSymbols(ranging: round.Senders.Count(true) * Signatures.RangingSymbols),
            GrantKind.Sounding => Airtime.PlusSymbols(soundings: frame.Symbols),
            GrantKind.Data => Airtime.PlusSymbols(data: frame.DataSymbols, pilots: frame.Symbols - frame.DataSymbols),
            _ => Airtime,
        };
    }

    /// <summary>
    /// Random back-off of up to a round after a failed frame, in seconds. Two testbeds with one job have the same round
    /// length, so frames that have collided once would otherwise do so for ever.
    /// </summary>
    private double TakeRandomBackOff(int captureSamples)
    {
        if (!BackOffDue)
            return 0;
        (LinkPlan link, BackOffDue) = (plan.Link, false);
        double samples = (2.0 * link.TurnaroundSamples) + captureSamples;
        return SeededRandom.For(link.SignatureSeed, "pause", LatestRound).NextDouble() * samples / link.SampleRateHz;
    }
}
