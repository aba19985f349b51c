using System.Diagnostics;
using Serilog;
using VecComp.Dsp.Sync;
using VecComp.Radio;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Runs the scheduler's rounds on a radio and a control plane, until every node's input has ended.
/// <code>
/// caller's thread:  grant ─┐              ┌─ add to the ring      take in order ─ review ─ sinks
/// radio's thread:          └─ beacon, read ┘        │                   │
/// workers:                                          └───── receive ─────┘
/// </code>
/// A frame is normally waited for, so that it can correct the next and be repeated. In real time, one that takes longer
/// to receive than to play is left to the workers while rounds go on, and a round that finds the ring full is dropped.
/// </summary>
internal sealed class RoundRunner
{
    private readonly Plan plan;
    private readonly IControlPlane control;
    private readonly IChannelOracle? oracle;
    private readonly Pace pace;
    private readonly RoundRadio player;
    private readonly RadioThread radio;
    private readonly FrameReceiver sounder;
    private readonly TimingAdvanceEstimator ranging;

    /// <summary>The rounds in the ring. A dropped round has no entry: it says nothing about the link.</summary>
    private readonly Queue<Round> unreviewed = [];

    private SampleBlock block;
    private FrameFormat? formatInUse;
    private int droppedRounds;

    /// <param name="firstRow">Counted from 0.</param>
    public RoundRunner(
        Plan plan, IRadio radio, IControlPlane control, IChannelOracle? oracle = null, Pace pace = Pace.Virtual,
        long firstRow = 0)
    {
        (this.plan, this.control, this.oracle, this.pace) = (plan, control, oracle, pace);
        Scheduler = new RoundScheduler(plan, firstRow);
        player = new RoundRadio(plan.Link, radio, Scheduler.Power.BeaconAmplitude);
        this.radio = new RadioThread(player, pace);
        (sounder, ranging) = (new FrameReceiver(plan.Link, oracle), new TimingAdvanceEstimator(plan.Link));
        block = new SampleBlock(plan.Link.ReceiveAntennas, 0);
    }

    public RoundScheduler Scheduler { get; }

    public int BeaconsSent => player.BeaconsSent;

    public RunTally Tally => new(
        Scheduler.Airtime.PlusSymbols(beacons: (long)player.BeaconsSent * Beacon.Symbols), Scheduler.Soundings,
        Scheduler.RepeatedFrames, droppedRounds);

    /// <summary>Every row reaches every sink once, in order, on the caller's thread.</summary>
    public void Run(IReadOnlyList<IResultSink> sinks, CancellationToken cancel)
    {
        int workers = pace == Pace.RealTime ? Math.Max(1, FrameRing.SpareCores) : 0;
        using var ring = new FrameRing(plan.Link, workers, oracle);
        try
        {
            radio.During(() => RunRounds(ring, sinks, cancel), cancel);
        }
        catch (OperationCanceledException)
        {
            // The nodes have let go of these rows, so a resumed run could not ask for them.
            while (ring.Count > 0)
                Deliver(ring, sinks);
            throw;
        }
    }

    private void RunRounds(FrameRing ring, IReadOnlyList<IResultSink> sinks, CancellationToken cancel)
    {
        for (var clock = Stopwatch.StartNew(); Scheduler.Next(clock.Elapsed) is { } round;)
        {
            cancel.WaitHandle.WaitOne(round.HostPause);
            cancel.ThrowIfCancellationRequested();
            if (round.RadioPauseSeconds > 0)
                radio.Pause(round.RadioPauseSeconds);
            round = Scheduler.TakeReports(round, control.Exchange(round.Grants, cancel));
            if (round.Kind == GrantKind.Ranging)
                PlayRanging(round);
            else if (round.Kind == GrantKind.Sounding)
                PlaySounding(round);
            else if (round.Data is { } data)
                PlayFrame(round, data, ring, sinks);
        }
    }

    private void PlayRanging(Round round)
    {
        Capture? capture = Play(round, ranging.CaptureSamples);
        Scheduler.TakeRanging(round, node => capture is { } samples ? ranging.RoundTripSamples(samples, node) : null);
    }

    private void PlaySounding(Round round)
    {
        int samples = FrameReceiver.CaptureSamples(plan.Link.Sounding());
        Capture? capture = round.Senders.Contains(true) ? Play(round, samples) : null;
        Scheduler.TakeSounding(round, capture is { } heard ? sounder.Sound(heard) : null);
    }

    private Capture? Play(Round round, int samples)
    {
        if (block.Capacity < samples)
            block = new SampleBlock(block.Channels, samples);
        return radio.Play(round.Number, block, samples);
    }

    private void PlayFrame(Round round, DataRound data, FrameRing ring, IReadOnlyList<IResultSink> sinks)
    {
        int samples = FrameReceiver.CaptureSamples(plan.Link.Frame(data.Format, data.Rows));
        bool cfoUnresolved = Scheduler.Nodes.Any(node => node is { Joined: true, Status.CfoUnresolved: true });
        Capture? capture = round.Senders.Contains(true)
            ? radio.Play(round.Number, ring.NextBlock(samples), samples, cfoUnresolved)
            : null;
        while (ring.AwaitOldest(TimeSpan.Zero))
            Deliver(ring, sinks);
        Admit(round, data, capture, ring);

        // Rounds run ahead of the receiver only if a whole frame of rows is waiting, or results would sit in the ring;
        // and not past a format's first frame, which is slow only because it compiles code and makes buffers.
        bool mayRunAhead = pace == Pace.RealTime && data.Format == formatInUse && Scheduler.NextFrameIsFull;
        if (mayRunAhead && (ring.Count > 1 || !ring.AwaitOldest(player.Duration(samples))))
            return;
        while (ring.Count > 0)
            Deliver(ring, sinks);
    }

    private void Admit(Round round, DataRound data, Capture? capture, FrameRing ring)
    {
        bool dropped = capture is not null && ring.IsFull;
        ring.Add(data, dropped ? null : capture);
        if (!dropped)
        {
            unreviewed.Enqueue(round);
        }
        else if (droppedRounds++ == 0)
        {
            Log.Warning(
                "This host cannot keep up, so rounds are dropped and their rows lost, first at row {Row}. " +
                "Lower the sample rate or raise --turnaround; 'veccomp bench' says what the host sustains.",
                data.FirstRow + 1);
        }
    }

    /// <summary>Takes the oldest frame and hands it to the sinks, unless ARQ will send it again.</summary>
    private void Deliver(FrameRing ring, IReadOnlyList<IResultSink> sinks)
    {
        Reception reception = ring.Take();
        formatInUse = reception.Estimates is null ? formatInUse : reception.Round.Format;
        bool admitted = unreviewed.TryPeek(out Round? oldest) && oldest.Number == reception.Round.Number;
        if (admitted && Scheduler.Review(FrameReport.Of(unreviewed.Dequeue(), reception, plan)))
            return;
        foreach (IResultSink sink in sinks)
            sink.Accept(reception);
    }
}
