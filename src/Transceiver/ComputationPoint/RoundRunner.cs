using System.Diagnostics;
using VecComp.Channels;
using VecComp.Radio;
using VecComp.Transceiver.InBand.ComputationPoint;
using VecComp.Transceiver.Results;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Runs the scheduler's rounds on a radio and a control plane, until every node's input has ended.
/// <code>
/// caller's thread:  grants ─┐      ┌─ submit ─┐                ┌─ add to the ring ─┐        ┌─ review, reorder, sinks
/// elsewhere:                └ nodes ┘          └ beacon, capture ┘                   └ receive ┘
/// </code>
/// In real time the radio has a thread and the ring has workers, and each stage holds several rounds. A host that is
/// slow at any stage gets fewer grants, and loses nothing. In virtual time the caller's thread does all the work.
/// </summary>
internal sealed class RoundRunner
{
    /// <summary>Nodes in other processes must listen through all of it, and are not waited for without end.</summary>
    private static readonly TimeSpan LongestSkip = TimeSpan.FromMilliseconds(20);

    private readonly Plan plan;
    private readonly IControlPlane control;
    private readonly IChannelOracle? oracle;
    private readonly Pace pace;
    private readonly DelayedControlPlane? delayed;
    private readonly InBandControlPlane? inBand;
    private readonly BeaconSender beacons;
    private readonly TimeSpan resultDelay;
    private readonly RoundRadio radio;
    private readonly FrameReceiver sounder;
    private readonly TimingAdvanceEstimator ranging;
    private readonly Stopwatch clock = new();
    private readonly Queue<(Round Round, Task<IReadOnlyList<StatusReport?>> Reports)> granted = [];
    private readonly Queue<PlayedRound> receiving = [];
    private readonly Stack<SampleBlock> spareBlocks = [];

    /// <summary>Frames that stand, by first row, until every earlier row does.</summary>
    private readonly SortedList<long, (Reception Reception, SampleBlock Block)> settled = [];

    private long nextRow;
    private int framesHeld;

    /// <param name="firstRow">Counted from 0.</param>
    public RoundRunner(
        Plan plan, IRadio radio, IControlPlane control, IChannelOracle? oracle = null, Pace pace = Pace.Virtual,
        long firstRow = 0)
    {
        (this.plan, this.control, this.oracle, this.pace, nextRow) = (plan, control, oracle, pace, firstRow);
        Scheduler = new RoundScheduler(plan, firstRow, pipelined: pace != Pace.Virtual);
        inBand = control as InBandControlPlane;
        beacons = new BeaconSender(plan.Link, radio, Scheduler.Power.BeaconAmplitude, inBand?.Writer);
        this.radio = new RoundRadio(plan.Link, radio, beacons, pace);
        (sounder, ranging) = (new FrameReceiver(plan.Link, oracle), new TimingAdvanceEstimator(plan.Link));
    }

    /// <summary>Simulated hosts take no time, so they keep the planned turnaround and do not adapt it.</summary>
    private RoundRunner(
        Plan plan, IRadio radio, IControlPlane control, IChannelOracle? oracle, Latency latency, long firstRow)
        : this(plan with { Job = plan.Job with { FixesTurnaround = true } }, radio, control, oracle,
            Pace.VirtualWithDelays, firstRow)
    {
        resultDelay = TimeSpan.FromSeconds(latency.ResultSeconds);
        if (inBand is null)
            this.control = delayed = new(control, TimeSpan.FromSeconds(latency.ControlSeconds), () => Now);
    }

    public RoundScheduler Scheduler { get; }

    /// <summary>For the sinks. The next sounding overwrites its channels.</summary>
    public Sounding? LatestSounding { get; private set; }

    public int BeaconsSent => beacons.Count;

    public RunTally Tally => Scheduler.Tally with
    {
        Airtime = Scheduler.Tally.Airtime.PlusSymbols(beacons: beacons.Symbols) with
        {
            Control = inBand?.Downlink.Airtime.Control ?? 0,
            Results = inBand?.Downlink.Airtime.Results ?? 0,
        },
        ControlBytes = control.ControlBytes,
        ResultBytes = control.ResultBytes,
        JoinedAfter = inBand?.JoinedAfter,
        RealTime = pace == Pace.Virtual || IsSimulated ? null : new RealTimeTally(
            radio.AirUse.Seconds, radio.AirUse.Share, Scheduler.Schedule.TurnaroundSamples / plan.Link.SampleRateHz,
            Scheduler.Depth, Scheduler.RoundsPlayed,
            [.. Enum.GetValues<HostFaultKind>().Select(Scheduler.Faults.CountOf)]),
    };

    private TimeSpan Now => pace == Pace.VirtualWithDelays ? radio.Now : clock.Elapsed;

    private bool IsSimulated => delayed is not null || (inBand is not null && pace != Pace.RealTime);

    /// <summary>With control over the air, the nodes have yet to be told once the scheduler has finished.</summary>
    private bool IsOver => Scheduler.State == SchedulerState.Finished
        && (inBand is null || (inBand.Downlink.IsDone && !radio.HasWork));

    /// <summary>
    /// On simulated radios. With any latency or no network, rounds are pipelined as they are in real time.
    /// </summary>
    public static RoundRunner InVirtualTime(
        Plan plan, IRadio radio, IControlPlane control, Latency latency, IChannelOracle? oracle = null,
        long firstRow = 0) => latency.IsNone && control is not InBandControlPlane
        ? new RoundRunner(plan, radio, control, oracle, Pace.Virtual, firstRow)
        : new RoundRunner(plan, radio, control, oracle, latency, firstRow);

    /// <summary>Every row reaches every sink once, in order, on the caller's thread.</summary>
    public void Run(IReadOnlyList<IResultSink> sinks, CancellationToken cancel)
    {
        // Never disposed of: the control plane may signal it after the run.
        var news = new AutoResetEvent(false);
        void Wake() => news.Set();
        int workers = pace == Pace.RealTime ? Math.Max(1, FrameRing.SpareCores) : 0;
        int mostFrames = Math.Min(Footprint.Widest(plan.Link).FramesThatFit, 3 * RoundTiming.MostRoundsAhead);
        using var ring = new FrameRing(plan.Link, workers, oracle, Wake);
        using RadioThread? thread = pace == Pace.RealTime ? new RadioThread(radio, Wake) : null;
        using CancellationTokenRegistration stopping = cancel.Register(Wake);
        control.OnChange(Wake);

        // Delays are timed on the radio's clock, which is known only after a read.
        if (IsSimulated)
            radio.Step(cancel);
        for (clock.Start(); !IsOver;)
        {
            cancel.ThrowIfCancellationRequested();
            thread?.ThrowIfFailed();
            delayed?.Deliver(cancel);
            bool busy = TakeReports() | TakePlayed(ring) | TakeReceived(ring) | Deliver(ring, sinks)
                | Grant(hasRoom: framesHeld < mostFrames, cancel);
            if (busy || FeedDownlink() || IsOver)
                continue;
            TimeSpan? wakeAt = Times.Earliest(Scheduler.WakeAt, radio.WantsRound ? inBand?.Downlink.WakeAt : null);
            if (pace != Pace.RealTime && NeedsTime(wakeAt))
                radio.Step(cancel);
            else
                news.WaitOne(MillisecondsUntil(wakeAt));
        }
    }

    /// <summary>
    /// Whether it is virtual time that must pass, and not the host's. What nobody needs of it is skipped.
    /// </summary>
    private bool NeedsTime(TimeSpan? wakeAt)
    {
        if (inBand is not null && radio.WantsRound && wakeAt is { } due)
            radio.SkipTo(due < Now + LongestSkip ? due : Now + LongestSkip);
        return inBand is not null || (Scheduler.IsIdle && control.SkipToNextReading())
            || (pace == Pace.Virtual ? radio.HasWork : !Scheduler.IsIdle || wakeAt is not null);
    }

    private int MillisecondsUntil(TimeSpan? time) =>
        time - Now is { } left ? Math.Max(1, (int)Math.Ceiling(left.TotalMilliseconds)) : Timeout.Infinite;

    private bool Grant(bool hasRoom, CancellationToken cancel)
    {
        if (control.Latest is { } latest)
            Scheduler.TakeLatest(latest);
        if (Scheduler.Next(Now, hasRoom) is not { } round)
            return false;
        framesHeld += round.Data is null ? 0 : 1;
        granted.Enqueue((round, control.ExchangeAsync(round.Grants, cancel)));
        return true;
    }

    private bool TakeReports()
    {
        if (!granted.TryPeek(out var oldest) || !oldest.Reports.IsCompleted)
            return false;
        Round round = Scheduler.TakeReports(granted.Dequeue().Round, oldest.Reports.Result, Now);
        if (round.IsOnAir && inBand is not null)
            inBand.Downlink.Enqueue(round);
        else if (round.IsOnAir)
            Submit(round, null);
        return true;
    }

    private bool FeedDownlink()
    {
        if (inBand is null || !radio.WantsRound)
            return false;
        if (Scheduler.State == SchedulerState.Finished)
            inBand.Downlink.Finish(nextRow);
        Scheduler.DownlinkSamples = inBand.Downlink.UsualSamples;
        if (inBand.Downlink.Next(Now, Scheduler.Schedule) is not var (round, block))
            return false;
        Submit(round, block);
        return true;
    }

    /// <summary>Pinned memory is never compacted, so blocks grow in few and large steps.</summary>
    private void Submit(Round round, DownlinkBlock? downlink)
    {
        const int StepSamples = 1 << 13;
        int samples = (round.CaptureSamples / StepSamples * StepSamples) + StepSamples;
        bool fits = spareBlocks.TryPop(out SampleBlock? block) && block.Capacity >= samples;
        radio.Submit(round, fits ? block! : new SampleBlock(plan.Link.ReceiveAntennas, samples), downlink);
    }

    private bool TakePlayed(FrameRing ring)
    {
        if (radio.TryTake(resultDelay) is not { } played)
            return false;
        (Round round, SampleBlock block, Capture? capture) = played;
        if (played.Downlink is not null)
            inBand!.TakePlayed(played, Now);
        if (round.Data is { } data)
        {
            ring.Add(data, capture);
            receiving.Enqueue(played);
            return true;
        }

        int? RoundTripOf(bool sent, int node) =>
            sent && capture is { } samples ? ranging.RoundTripSamples(samples, node) : null;
        if (round.Kind == GrantKind.Ranging)
        {
            int?[] roundTrips = [.. round.Senders.Select(RoundTripOf)];
            inBand?.TakeHeard(round, node => roundTrips[node] is not null, Now);
            Scheduler.TakeRanging(round, roundTrips);
        }
        else if (round.Kind == GrantKind.Sounding)
        {
            Sounding? sounding = capture is { } samples ? LatestSounding = sounder.Sound(samples) : null;
            inBand?.TakeHeard(round, node => sounding?.Nodes[node].Heard == true, Now);
            Scheduler.TakeSounding(round, sounding);
        }
        else if (played.IsPause)
        {
            Scheduler.TakePause(round);
        }
        spareBlocks.Push(block);
        return true;
    }

    private bool TakeReceived(FrameRing ring)
    {
        if (!ring.CanTake)
            return false;
        (PlayedRound played, Reception reception) = (receiving.Dequeue(), ring.Take(hold: true));
        inBand?.TakeHeard(played.Round, node => reception.Heard[node], Now);
        Scheduler.Review(FrameReport.Of(played.Round, reception, plan), (stands, fault) =>
        {
            if (stands)
                settled.Add(reception.Round.FirstRow, (reception with { Fault = fault }, played.Block));
            else
                Release(ring, reception, played.Block);
        });
        return true;
    }

    private bool Deliver(FrameRing ring, IReadOnlyList<IResultSink> sinks)
    {
        // All at once, because the next grant will let the nodes forget every row that is settled.
        long before = nextRow;
        for (; settled.Remove(nextRow, out var frame); nextRow += frame.Reception.Round.Rows)
        {
            foreach (IResultSink sink in sinks)
                sink.Accept(frame.Reception);
            if (control.WantsResults)
                Array.ForEach(ResultBatch.Pack(frame.Reception), control.Publish);
            Release(ring, frame.Reception, frame.Block);
        }
        return nextRow > before;
    }

    private void Release(FrameRing ring, Reception reception, SampleBlock block)
    {
        ring.Release(reception);
        spareBlocks.Push(block);
        framesHeld--;
    }
}
