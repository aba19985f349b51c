using Serilog;

namespace VecComp.Link.Mac;

/// <summary>
/// <code>
/// AwaitingRows → AwaitingRadios → Ranging → Sounding → AwaitingFrame ─┬→ AwaitingRows
///      ↓               ↑                                              │
///   Finished           └──────────────── ARQ repeat ──────────────────┘
/// </code>
/// A state that has nothing to do takes no round.
/// </summary>
internal enum SchedulerState
{
    AwaitingRows,
    AwaitingRadios,
    Ranging,
    Sounding,
    AwaitingFrame,
    Finished,
}

/// <summary>
/// The computation point's MAC scheduler. It gives out grants and takes in reports, and has no thread, clock or radio.
/// </summary>
internal sealed class RoundScheduler
{
    private readonly Plan plan;
    private readonly BufferStatus buffers;
    private readonly LinkAdaptation adaptation;
    private readonly Arq arq;
    private long latestRound;
    private int rowsOffered;
    private int rowsGranted;
    private int roundsInState;
    private int framesSinceRanging;
    private bool backOffDue;

    /// <param name="firstRow">Counted from 0.</param>
    public RoundScheduler(Plan plan, long firstRow = 0)
    {
        (this.plan, Row) = (plan, firstRow);
        Nodes = [.. plan.Job.NodeNames.Select((name, index) => new NodeContext(index, name, plan.Tuning))];
        buffers = new BufferStatus(Nodes, plan.Job.Patience);
        Power = new PowerControl(plan, Nodes);
        arq = new Arq(plan.Tuning, plan.FailedMissRate);
        ISchemeController? Control(Plan? by) => by?.Format.Scheme.CreateController(by, Nodes, Power);
        adaptation = new LinkAdaptation(plan, Control(plan)!, () => Control(Planner.Fallback(plan)));
    }

    public SchedulerState State { get; private set; }

    public IReadOnlyList<NodeContext> Nodes { get; }

    public PowerControl Power { get; }

    /// <summary>The first row that may still be granted, counted from 0.</summary>
    public long Row { get; private set; }

    /// <summary>Of all that the nodes were ready to send.</summary>
    public Airtime Airtime { get; private set; } = Airtime.None;

    public int Soundings { get; private set; }

    public int RepeatedFrames => arq.RepeatedFrames;

    /// <summary>Whether a whole frame of rows is waiting behind the one that was granted last.</summary>
    public bool NextFrameIsFull => buffers.Offers(Row, Row + rowsGranted + FullFrameRows);

    private ISchemeController Controller => adaptation.Controller;

    private int FullFrameRows => plan.Link.RowsPerFrame(Controller.Format);

    /// <summary>
    /// The next round; null once every input has ended. Asking before the last frame is reviewed gives up its repeat.
    /// </summary>
    /// <param name="now">On any steady clock of the host.</param>
    public Round? Next(TimeSpan now)
    {
        Round? round = null;
        while (round is null && State != SchedulerState.Finished)
        {
            round = State switch
            {
                SchedulerState.AwaitingRows => AwaitRows(now),
                SchedulerState.AwaitingRadios => AwaitRadios(),
                SchedulerState.Ranging => Range(),
                SchedulerState.Sounding => Controller.NeedsSounding(roundsInState) ? Sound() : SendRows(),
                _ => ReleaseRows(),
            };
        }
        return round;
    }

    /// <summary>Returns the round with its senders.</summary>
    /// <param name="reports">By node; null for one that is gone or too slow.</param>
    public Round TakeReports(Round round, IReadOnlyList<StatusReport?> reports)
    {
        foreach (NodeContext node in Nodes)
            node.Take(reports[node.Index]);
        bool[] senders = [.. reports.Select(report => report is { Ready: true })];
        if (senders.Contains(true))
            Count(round, senders.Count(true));
        if (round.Data is not { } granted)
            return round with { Senders = senders };

        bool limited = reports.Any(report => report is { Ready: true, PowerLimited: true });
        bool complete = Nodes.All(node => senders[node.Index] || !granted.Senders[node.Index] || !node.Joined);
        DataRound data = granted with { Senders = senders, Complete = complete && !limited, PowerLimited = limited };
        return round with { Senders = senders, Data = data };
    }

    /// <param name="roundTripSamples">Measures a node's; null if its signature is not there.</param>
    public void TakeRanging(Round round, Func<int, int?> roundTripSamples)
    {
        NodeContext[] asked = [.. Nodes.Where(node => round.Grants[node.Index].Kind == GrantKind.Ranging)];
        foreach (NodeContext node in asked)
            node.Timing.TakeRanging(round.Senders[node.Index] ? roundTripSamples(node.Index) : null);
        if (asked.Where(node => node.Timing.FailedRangings == plan.Tuning.EagerRangings).ToArray() is [_, ..] silent)
        {
            Log.Warning(
                "Not heard on the air: {Nodes}. Rows that lack their readings are marked. Check gains, antennas and " +
                "frequency.",
                NodeContext.NamesOf(silent));
        }
    }

    /// <param name="sounding">Null if nobody could send, or the samples were lost.</param>
    public void TakeSounding(Round round, Sounding? sounding)
    {
        if (sounding is not null)
            TakeMeasurements(round, sounding.Nodes);
        adaptation.TakeSounding(round.Number, sounding);
    }

    /// <summary>Closes every control loop on a frame. Returns whether ARQ will send its rows again.</summary>
    public bool Review(FrameReport frame)
    {
        bool failed = arq.HasFailed(frame);
        Remedy remedy = Remedy.None;
        if (frame.Level is { } level)
        {
            TakeMeasurements(frame.Round, frame.Nodes);
            bool backedOff = Power.TakeLevel(level, frame.Round.BackOffDb);
            remedy = adaptation.Review(frame, failed, backedOff);
            remedy = backedOff ? Remedy.MoreRobust : remedy;
        }
        backOffDue = failed && plan.Link.RunId != 0;
        bool repeat = arq.Repeats(frame, remedy, rowsHeld: frame.Data.FirstRow == Row);
        if (repeat)
            Enter(SchedulerState.AwaitingRadios);
        return repeat;
    }

    private Round? AwaitRows(TimeSpan now)
    {
        if (buffers.RowsToSend(Row, FullFrameRows, now) is not int rows)
            return Issue(GrantKind.Poll) with { HostPause = buffers.Polls > 1 ? plan.Tuning.PollInterval : default };
        rowsOffered = rows;
        arq.BeginRows();
        return Enter(rows > 0 ? SchedulerState.AwaitingRadios : SchedulerState.Finished);
    }

    private Round? AwaitRadios()
    {
        (int polls, double stepSeconds) = plan.Tuning.RadioStart;
        bool Starting(NodeContext node) =>
            node.Has(Row + 1) && node is { Timing.FailedRangings: 0, Status.RadioStarting: true };
        if (roundsInState < polls && Nodes.Any(Starting))
            return Issue(GrantKind.Poll, pauseSeconds: stepSeconds);
        framesSinceRanging++;
        return Enter(SchedulerState.Ranging);
    }

    private Round? Range()
    {
        bool Wanted(NodeContext node) => !node.IsRanged && node.Has(Row + rowsOffered);
        bool retryDue = roundsInState == 0
            && (framesSinceRanging >= plan.Tuning.FramesBetweenRangings || !Nodes.Any(node => node.IsRanged));
        if (!Nodes.Any(node => Wanted(node) && (retryDue || node.Timing.State == TimingState.Acquiring)))
            return Enter(SchedulerState.Sounding);
        framesSinceRanging = 0;
        return Issue(GrantKind.Ranging, (node, grant) => Wanted(node) ? grant with { TimingAdvanceSamples = 0 } : null);
    }

    private Round Sound() => Issue(GrantKind.Sounding, (node, grant) => node.IsRanged ? grant : null);

    private Round SendRows()
    {
        FrameFormat format = Controller.Format;
        rowsGranted = Math.Min(rowsOffered, plan.Link.RowsIn(Controller.DataSymbols, format.Spreading));
        double[] gainsDb = Controller.GainsDb();
        Round round = Issue(GrantKind.Data, (node, grant) => !node.IsRanged ? null : Controller.Complete(
            node, grant with { Rows = rowsGranted, Format = format, GainDb = gainsDb[node.Index] }));
        Enter(SchedulerState.AwaitingFrame);

        // Until the reports are in, the senders are the nodes that a complete sum needs.
        bool[] due = [.. Nodes.Select(node => node.Has(Row + rowsGranted) && !Controller.Excludes(node))];
        var data = new DataRound(round.Number, format, Row, rowsGranted, due, Complete: true, Controller.Combiner);
        return round with { Data = data };
    }

    private Round? ReleaseRows()
    {
        Row += rowsGranted;
        return Enter(SchedulerState.AwaitingRows);
    }

    private Round? Enter(SchedulerState state)
    {
        (State, roundsInState) = (state, 0);
        return null;
    }

    /// <param name="grantFor">Completes a node's grant. Null, from it or in its place, only polls the node.</param>
    private Round Issue(GrantKind kind, Func<NodeContext, Grant, Grant?>? grantFor = null, double pauseSeconds = 0)
    {
        pauseSeconds += State == SchedulerState.AwaitingRows ? 0 : TakeRandomBackOff();
        roundsInState++;
        var common = new Grant(++latestRound, kind, Row) { GainDb = -Power.BackOffDb };
        Grant[] grants = [.. Nodes.Select(node =>
            grantFor?.Invoke(node, common with { TimingAdvanceSamples = node.Timing.Samples }) ?? common.AsPoll())];
        return new Round(latestRound, kind, grants, Power.BackOffDb) { RadioPauseSeconds = pauseSeconds };
    }

    /// <summary>
    /// Random back-off of up to a round after a failed frame, in seconds. Two testbeds with one job have the same round
    /// length, so frames that have collided once would otherwise do so for ever.
    /// </summary>
    private double TakeRandomBackOff()
    {
        if (!backOffDue)
            return 0;
        (LinkPlan link, backOffDue) = (plan.Link, false);
        double samples = (2.0 * link.TurnaroundSamples) + link.Frame(Controller.Format, FullFrameRows).Samples;
        return SeededRandom.For(link.SignatureSeed, "pause", latestRound).NextDouble() * samples / link.SampleRateHz;
    }

    private void TakeMeasurements(Round round, IReadOnlyList<NodeMeasurement> measured)
    {
        foreach (NodeContext node in Nodes.Where(node => round.Senders[node.Index]))
            node.Take(measured[node.Index], round.Grants[node.Index]);
    }

    private void Count(Round round, int senders)
    {
        Soundings += round.Kind == GrantKind.Sounding ? 1 : 0;
        FramePlan frame = round.Data is { } data ? plan.Link.Frame(data.Format, data.Rows) : plan.Link.Sounding();
        Airtime = round.Kind switch
        {
            GrantKind.Ranging => Airtime.PlusSymbols(ranging: senders * Signatures.RangingSymbols),
            GrantKind.Sounding => Airtime.PlusSymbols(soundings: frame.Symbols),
            GrantKind.Data => Airtime.PlusSymbols(data: frame.DataSymbols, pilots: frame.Symbols - frame.DataSymbols),
            _ => Airtime,
        };
    }
}
