namespace VecComp.Link.Mac;

/// <summary>
/// What the scheduler is doing to grant the next frame. A state that has nothing to do takes no round.
/// <code>
/// AwaitingRows → AwaitingRadios → Ranging → Sounding → (grant the frame) → AwaitingRows … → Finished
/// </code>
/// </summary>
internal enum SchedulerState
{
    AwaitingRows,
    AwaitingRadios,
    Ranging,
    Sounding,
    Finished,
}

/// <summary>
/// The computation point's MAC scheduler. It gives out grants and takes in reports, and has no thread, clock or radio.
/// A round is open from its grants until its outcome has been taken. Frames are granted while others are open, up to
/// <see cref="Depth"/>; a ranging or a sounding is waited for, because the next grants depend on it.
/// </summary>
internal sealed class RoundScheduler
{
    private readonly Plan plan;
    private readonly bool pipelined;
    private readonly BufferStatus buffers;
    private readonly RowWindow window;
    private readonly GrantIssuer issuer;
    private readonly RoundReview review;
    private readonly PipelineDepth pipeline;
    private readonly int[] openRounds = new int[Enum.GetValues<GrantKind>().Length];
    private RowSpan offered;
    private int roundsInState;
    private int framesSinceRanging;
    private bool waiting;

    /// <summary>
    /// The control plane lost every node in mid-pipeline, so repeats wait for them as new rows would.
    /// </summary>
    private bool awaitingRejoins;

    /// <param name="firstRow">Counted from 0.</param>
    /// <param name="pipelined">Time passes while the host works or waits, so rounds should overlap.</param>
    public RoundScheduler(Plan plan, long firstRow = 0, bool pipelined = false)
    {
        (this.plan, this.pipelined, window) = (plan, pipelined, new RowWindow(firstRow));
        Nodes = [.. plan.Job.NodeNames.Select((name, index) => new NodeContext(index, name, plan.Tuning))];
        (buffers, issuer) = (new BufferStatus(Nodes, plan.Job.Patience, plan.Tuning), new(plan, Nodes, pipelined));
        (review, pipeline) = (new RoundReview(plan, Nodes, issuer, pipelined), new PipelineDepth(plan));
    }

    public SchedulerState State { get; private set; }

    public IReadOnlyList<NodeContext> Nodes { get; }

    public PowerControl Power => review.Power;

    public HostFaults Faults => review.Faults;

    /// <inheritdoc cref="RowWindow.Acknowledged"/>
    public long Row => window.Acknowledged;

    /// <summary>
    /// What control over the air puts before a frame's beacon, which the schedule must leave room for.
    /// </summary>
    public int DownlinkSamples { get; set; }

    /// <summary>That of a full frame.</summary>
    public TddSchedule Schedule => issuer.Turnaround.ScheduleFor(FullFrameSamples);

    public int Depth => pipelined ? pipeline.RoundsFor(Schedule) : 1;

    /// <inheritdoc cref="RoundReview.RoundsPlayed"/>
    public int RoundsPlayed => review.RoundsPlayed;

    /// <summary>Without the beacons, which the radio counts.</summary>
    public RunTally Tally =>
        new(issuer.Airtime, issuer.Soundings, review.RepeatedFrames, Faults.CountOf(HostFaultKind.Overflow))
        {
            Batches = buffers.Batches,
        };

    /// <summary>When <see cref="Next"/> should be asked again even if nothing has been reported.</summary>
    public TimeSpan? WakeAt => State == SchedulerState.AwaitingRows && IsIdle ? buffers.WakeAt : null;

    /// <summary>No round is open.</summary>
    public bool IsIdle => openRounds.Sum() == 0;

    private ISchemeController Controller => review.Controller;

    private int PilotSamples =>
        Controller.SendsDownlinkPilots ? DownlinkPilots.SamplesFor(plan.Link.ReceiveAntennas) : 0;

    private int FullFrameSamples => DownlinkSamples + PilotSamples
        + FrameReceiver.CaptureSamples(plan.Link.Frame(Controller.Format, FullFrameRows, BlocksIn(FullFrameRows)));

    /// <summary>When a frame's outcome is known, the beacons of those within a turnaround after it have gone.</summary>
    private bool HasUnplayedFrames =>
        openRounds[(int)GrantKind.Data] > 1 + (Schedule.TurnaroundSamples / Schedule.PeriodSamples);

    private int FullFrameRows => plan.Link.RowsPerFrame(Controller.Format);

    /// <summary>The next round to grant; null if there is none just now.</summary>
    /// <param name="now">On any steady clock.</param>
    /// <param name="hasRoom">False while the receiver cannot hold a frame of new rows. Repeats go on.</param>
    public Round? Next(TimeSpan now, bool hasRoom = true)
    {
        Round? round = Faults.AwaitedRound > issuer.LatestRound ? PollWithFeedback() : null;
        for (waiting = openRounds.Sum() >= Depth; round is null && !waiting;)
        {
            round = State switch
            {
                SchedulerState.AwaitingRows => AwaitRows(now, hasRoom),
                SchedulerState.AwaitingRadios => AwaitRadios(),
                SchedulerState.Ranging => Range(),
                SchedulerState.Sounding => Sound(),
                _ => Wait(),
            };
        }

        // Feedback rides on grants, so the last frames in the pipeline would otherwise go without.
        if (round is null && Controller.HasFeedback && HasUnplayedFrames && openRounds.Sum() < Depth)
            round = PollWithFeedback();
        return round is null ? null : round with { IssuedAt = now };
    }

    /// <inheritdoc cref="BufferStatus.TakeLatest"/>
    public void TakeLatest(IReadOnlyList<StatusReport?> latest) => buffers.TakeLatest(latest);

    /// <summary>Returns the round with its senders. Rounds must be answered in order.</summary>
    /// <param name="reports">By node; null for one that is gone or too slow.</param>
    public Round TakeReports(Round round, IReadOnlyList<StatusReport?> reports, TimeSpan now)
    {
        foreach (NodeContext node in Nodes)
            node.Take(reports[node.Index], round.Number);
        reports = [.. Nodes.Select(node => node.Joined ? node.Status : null)];
        StatusReport[] given = [.. reports.OfType<StatusReport>()];
        pipeline.Take(now - round.IssuedAt, given);
        if (pipelined)
            issuer.Turnaround.Take(given);
        round = round with { Reports = reports, Senders = [.. reports.Select(report => report is { Ready: true })] };
        issuer.Count(round);
        Controller.TakeReports(round);
        openRounds[(int)round.Kind] -= round.IsOnAir ? 0 : 1;
        Faults.TakeReports(round.Number);
        if (round.Data is not { } granted)
            return round;

        bool limited = given.Any(report => report is { Ready: true, PowerLimited: true });
        bool complete = Nodes.All(node => round.Senders[node.Index] || !granted.Senders[node.Index] || !node.Joined);
        return round with
        {
            Data = granted with { Senders = round.Senders, Complete = complete && !limited, PowerLimited = limited },
        };
    }

    public void TakePause(Round round) => Close(round);

    /// <inheritdoc cref="RoundReview.TakeRanging"/>
    public void TakeRanging(Round round, IReadOnlyList<int?> roundTripSamples) =>
        review.TakeRanging(round, roundTripSamples, () => Close(round));

    /// <param name="sounding">Null if nobody could send, or the samples were lost.</param>
    public void TakeSounding(Round round, Sounding? sounding) => review.TakeSounding(round, sounding, fault =>
    {
        Close(round);
        roundsInState -= fault is null ? 0 : 1;
    });

    /// <summary>Closes every control loop on a frame.</summary>
    /// <param name="settle">
    /// Is told whether the rows stand, and of any host's fault: at once, or after the next reports if the frame failed.
    /// </param>
    public void Review(FrameReport frame, Action<bool, HostFault?> settle)
    {
        bool unanswered = pipelined && frame.Round.Reports.All(report => report is null);
        review.TakeFrame(frame, unanswered, (repeat, fault) =>
        {
            Close(frame.Round);
            awaitingRejoins |= unanswered;
            window.Settle(frame.Round.Rows, repeat);
            settle(repeat is null, fault);
        });
    }

    private void Close(Round round) => openRounds[(int)round.Kind]--;

    private Round? AwaitRows(TimeSpan now, bool hasRoom)
    {
        if (window.FirstRepeat is { } repeat)
        {
            awaitingRejoins = awaitingRejoins && buffers.RowsToSend(repeat.First, repeat.Count, now) is null;
            return !awaitingRejoins ? Offer(repeat)
                : IsIdle && buffers.TakePoll(repeat.First, repeat.Count, now) ? Issue(GrantKind.Poll)
                : Wait();
        }

        // Nagle's rule: a short frame waits for the open rounds, whose reports may bring more rows.
        if (!hasRoom || !(IsIdle || buffers.Offers(window.Next, FullFrameRows)))
            return Wait();
        return buffers.RowsToSend(window.Next, FullFrameRows, now) switch
        {
            > 0 and int rows => Offer(new RowSpan(window.Next, rows)),
            0 when IsIdle => Enter(SchedulerState.Finished),
            null when IsIdle && buffers.TakePoll(window.Next, FullFrameRows, now) => Issue(GrantKind.Poll),
            _ => Wait(),
        };
    }

    private Round? Offer(RowSpan rows)
    {
        offered = rows;
        return Enter(SchedulerState.AwaitingRadios);
    }

    private Round? AwaitRadios()
    {
        (int polls, double stepSeconds) = plan.Tuning.RadioStart;
        bool Starting(NodeContext node) =>
            node.Has(offered.First + 1) && node is { Timing.FailedRangings: 0, Status.RadioStarting: true };
        if (roundsInState < polls && Nodes.Any(Starting))
            return IsOpen(GrantKind.Poll) ? Wait() : Issue(GrantKind.Poll) with { PauseSeconds = stepSeconds };
        framesSinceRanging++;
        return Enter(SchedulerState.Ranging);
    }

    private Round? Range()
    {
        bool Wanted(NodeContext node) => !node.IsRanged && node.Has(offered.End);
        bool eager = Nodes.Any(node => Wanted(node) && node.Timing.State == TimingState.Acquiring);
        bool retry = roundsInState == 0 && Nodes.Any(Wanted)
            && (framesSinceRanging >= plan.Tuning.FramesBetweenRangings || !Nodes.Any(node => node.IsRanged));
        if (IsOpen(GrantKind.Ranging) && (eager || !Nodes.Any(node => node.IsRanged)))
            return Wait();
        if (IsOpen(GrantKind.Ranging) || !(eager || retry))
            return Enter(SchedulerState.Sounding);
        framesSinceRanging = 0;
        return Issue(
            GrantKind.Ranging,
            TimingAdvanceEstimator.CaptureSamples(plan.Link),
            (node, grant) => Wanted(node) ? grant with { TimingAdvanceSamples = 0 } : null);
    }

    private Round? Sound() => IsOpen(GrantKind.Sounding) ? Wait()
        : Controller.AwaitsReports ? PollAfterSounding()
        : !Controller.NeedsSounding(roundsInState) ? SendRows()
        : Issue(
            GrantKind.Sounding,
            FrameReceiver.CaptureSamples(plan.Link.Sounding()),
            (node, grant) => node.IsRanged ? grant : null);

    /// <summary>
    /// The pause lets virtual time pass, in which the nodes hear the beacon that follows the sounding.
    /// </summary>
    private Round? PollAfterSounding() =>
        IsOpen(GrantKind.Poll) ? Wait() : Issue(GrantKind.Poll) with { PauseSeconds = 1e-3 };

    private Round PollWithFeedback() => Issue(GrantKind.Poll, 0, Controller.HasFeedback ? Controller.Complete : null);

    private Round SendRows()
    {
        // A frame may have failed while these rows waited, and a grant can make nodes forget all earlier rows.
        offered = window.FirstRepeat is { } repeat && repeat.First < offered.First ? repeat : offered;
        (FrameFormat format, double[] gainsDb) = (Controller.Format, Controller.GainsDb());
        RowSpan rows = window.Grant(offered, plan.Link.RowsIn(Controller.DataSymbols, format));
        int blocks = BlocksIn(rows.Count);
        Round round = Issue(
            GrantKind.Data,
            FrameReceiver.CaptureSamples(plan.Link.Frame(format, rows.Count, blocks)),
            (node, grant) => !node.IsRanged ? null : Controller.Complete(node, grant with
            {
                FirstRow = rows.First,
                Rows = rows.Count,
                Format = format,
                Blocks = blocks,
                GainDb = gainsDb[node.Index],
            }));
        Enter(SchedulerState.AwaitingRows);

        // Until the reports are in, the senders are the nodes that a complete sum needs.
        bool[] due = [.. Nodes.Select(node => node.Has(rows.End) && !Controller.Excludes(node))];
        var data =
            new DataRound(round.Number, format, rows.First, rows.Count, due, Complete: true, Controller.Combiner);
        return round with { Rows = rows, Data = data with { Blocks = blocks } };
    }

    /// <summary>A node of release 0.1.0 sends no check.</summary>
    private int BlocksIn(int rows) =>
        plan.Link.Checks(Controller.Format.Scheme) && Nodes.All(node => !node.Joined || node.Status.TakesGrantsAhead)
            ? review.BlockLength.BlocksIn(rows)
            : 0;

    private bool IsOpen(GrantKind kind) => openRounds[(int)kind] > 0;

    private Round? Enter(SchedulerState state)
    {
        (State, roundsInState) = (state, 0);
        return null;
    }

    private Round? Wait()
    {
        waiting = true;
        return null;
    }

    private Round Issue(GrantKind kind, int captureSamples = 0, Func<NodeContext, Grant, Grant?>? grantFor = null)
    {
        // The nodes' buffer status is a round trip old, so they read ahead by a pipeline's length and more.
        int depth = Depth;
        var poll = new Grant(0, GrantKind.Poll, Row)
        {
            AcknowledgedRows = depth > 1 || !IsIdle ? Row : null,
            KeepsEarlierGrants = !IsIdle,
            RowsWanted = depth > 1 ? window.Next + ((depth + 3L) * FullFrameRows * 2) : 0,
        };
        openRounds[(int)kind]++;
        roundsInState += kind != GrantKind.Poll || State == SchedulerState.AwaitingRadios ? 1 : 0;

        // Nodes that predict their channels need beacons at even intervals, however short a frame is.
        int pilots = kind is GrantKind.Sounding or GrantKind.Data ? PilotSamples : 0;
        int beat = Math.Max(pilots > 0 ? FullFrameSamples : 0, DownlinkSamples + pilots + captureSamples);
        var size = new RoundSize(pilots, captureSamples, beat);
        return issuer.Issue(kind, poll, Power.BackOffDb, size, grantFor);
    }
}
