using System.Collections.Concurrent;
using System.Diagnostics;
using VecComp.Channels;
using VecComp.Dsp.Sync;
using VecComp.Radio;
using VecComp.Transceiver.InBand.ComputationPoint;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>A round after the radio's part in it.</summary>
/// <param name="Capture">Null if nobody could send, or samples were lost.</param>
internal sealed record PlayedRound(Round Round, SampleBlock Block, Capture? Capture)
{
    /// <summary>When its answer was over, on the radio's clock.</summary>
    public TimeSpan EndedAt { get; init; }

    /// <summary>With control over the air. A poll that has one is the control plane's own round.</summary>
    public DownlinkBlock? Downlink { get; init; }

    /// <summary>Time passes, and nothing is sent.</summary>
    public bool IsPause => Round.Kind == GrantKind.Poll && Downlink is null;
}

/// <summary>
/// The radio's part in rounds: it places each on the TDD timeline, sends its beacon and captures its answer. One thread
/// submits rounds and takes them back, in order; one, which may be the same, calls <see cref="Step"/>.
/// </summary>
internal sealed class RoundRadio(LinkPlan link, IRadio radio, BeaconSender beacons, Pace pace)
{
    /// <summary>What a pause reads, to let virtual time pass.</summary>
    private const int PeekSamples = 512;

    /// <summary>A beacon's lead doubles when one is late, up to this.</summary>
    private const double MostLeadSeconds = 0.25;

    /// <summary>The gap after each extra beacon, in beacons: short, so a coarse CFO resolves the cycles.</summary>
    private static readonly int[] ColdLeads = [4];

    /// <summary>The same for faint beacons: each gap refines the CFO enough for the next.</summary>
    private static readonly int[] FaintLeads = [2, 2, 2, 4];

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(200);

    private readonly SampleBlock unwanted = new(link.ReceiveAntennas, 4096);
    private readonly RadioClock clock = new(link.SampleRateHz, pace == Pace.RealTime);
    private readonly ConcurrentQueue<PlayedRound> submitted = [], played = [];
    private readonly TddTimeline timeline = new(link);
    private readonly Queue<Placed> placed = [];
    private double leadSeconds = RoundTiming.LeastBeaconLeadSeconds;
    private bool receiving;
    private long? firstFrame;
    private long busySamples;

    /// <summary>
    /// From the first frame's start to the latest one's end: the time, and the share that was in use.
    /// </summary>
    public (double Seconds, double Share) AirUse { get; private set; }

    public TimeSpan Now => TimeSpan.FromSeconds(clock.Newest / link.SampleRateHz);

    public bool HasWork => !submitted.IsEmpty || placed.Count > 0;

    /// <summary>Whether a round that is submitted now is the next to be placed, and in virtual time, at once.</summary>
    public bool WantsRound => submitted.IsEmpty && (pace == Pace.RealTime || IsDue);

    private long LeadSamples =>
        pace == Pace.Virtual ? link.TurnaroundSamples : (long)(leadSeconds * link.SampleRateHz);

    private bool IsDue => timeline.NextBeat <= clock.Present + (2 * LeadSamples);

    /// <param name="block">Takes the answer.</param>
    public void Submit(Round round, SampleBlock block, DownlinkBlock? downlink = null) =>
        submitted.Enqueue(new PlayedRound(round, block, null) { Downlink = downlink });

    /// <summary>In virtual time, passes over the samples before this moment, if no round needs them.</summary>
    public void SkipTo(TimeSpan time)
    {
        if (!HasWork && played.IsEmpty)
            radio.SkipTo((long)(time.TotalSeconds * link.SampleRateHz));
    }

    /// <param name="age">How long ago a round must have ended.</param>
    public PlayedRound? TryTake(TimeSpan age) =>
        played.TryPeek(out PlayedRound? round) && (age == TimeSpan.Zero || round.EndedAt + age <= Now)
            && played.TryDequeue(out _) ? round : null;

    /// <summary>Sends the beacons that are due, and reads once. Returns whether a round was placed or played.</summary>
    public bool Step(CancellationToken cancel)
    {
        if (pace == Pace.Virtual ? placed.Count == 0 : !receiving)
            CatchUp(cancel);
        int before = placed.Count;
        while (submitted.TryPeek(out PlayedRound? next) && IsDue)
        {
            placed.Enqueue(Place(next, clock.Present + LeadSamples));
            submitted.TryDequeue(out _);
        }
        bool hasPlaced = placed.Count > before;
        if (pace == Pace.RealTime && hasPlaced)
            GcSchedule.CollectIfDue();

        if (!placed.TryPeek(out Placed? oldest))
            Await(unwanted, 0, unwanted.Capacity, cancel);
        else if (Read(oldest, cancel))
            played.Enqueue(Finish(placed.Dequeue()) with { EndedAt = Now });
        return !played.IsEmpty || (hasPlaced && beacons.CarryControl);
    }

    private Placed Place(PlayedRound request, long earliest)
    {
        Round round = request.Round;
        int blockSamples = request.Downlink?.Samples ?? 0;
        earliest = Math.Max(earliest, timeline.NextBeat - blockSamples)
            + (long)(round.PauseSeconds * link.SampleRateHz);
        if (request.IsPause)
            return new Placed(request, timeline.KeepClear(earliest, PeekSamples), PeekSamples);
        if (!round.Senders.Contains(true) && request.Downlink is null)
            return new Placed(request, 0, 0);

        // Control bursts are short, so one beacon gives their CFO well enough.
        bool cold = link.Clocks != ClockModel.Ideal && round.Kind != GrantKind.Poll
            && !(earliest - beacons.LatestStart < RoundTiming.ColdSeconds * link.SampleRateHz);
        int[] gaps =
            round.Reports.Any(report => report is { CfoUnresolved: true }) ? FaintLeads : cold ? ColdLeads : [];

        // A second beacon after a sounding lets the nodes interpolate their channels at its instant.
        bool trails = round is { Kind: GrantKind.Sounding, PilotSamples: > 0 };
        int trailingStart = round.CaptureSamples + TddSchedule.GapSamples(link);
        (long start, long answer) = timeline.Reserve(
            earliest, gaps.Sum() * Beacon.Samples,
            trails ? round with { CaptureSamples = trailingStart + round.PilotSamples + (2 * Beacon.Samples) } : round,
            blockSamples);
        foreach (int gap in gaps)
        {
            beacons.Send(~round.Number, start, 0);
            start += gap * Beacon.Samples;
        }
        beacons.Send(round.Number, start, round.PilotSamples, request.Downlink);
        if (trails)
            beacons.Send(~round.Number, answer + trailingStart, round.PilotSamples);
        long end = round.CaptureSamples > 0 ? answer : start + blockSamples + round.PilotSamples + (2 * Beacon.Samples);
        var place = new Placed(request, end, round.CaptureSamples) { LeadSeconds = leadSeconds };
        place.Late = radio.TakeFaults().LateBursts > 0;
        return place;
    }

    /// <summary>Reads once towards the end of a round's answer. Returns whether that is over.</summary>
    private bool Read(Placed round, CancellationToken cancel)
    {
        if (pace == Pace.Virtual)
            radio.SkipTo(round.Start);
        else if (round.Start - clock.Newest is > 0 and long ahead)
            return Await(unwanted, 0, (int)Math.Min(ahead, unwanted.Capacity), cancel).EndSample > round.Start;
        if (round.Samples == 0)
            return true;

        (SampleBlock block, long wanted, long before) = (round.Request.Block, round.Start + round.Filled, clock.Newest);
        int most = round.Samples - round.Filled;
        Received read =
            Await(block, round.Filled, pace == Pace.Virtual ? most : Math.Min(most, unwanted.Capacity), cancel);
        if (read.StartSample < before || read.StartSample > wanted)
            return true;
        int early = (int)Math.Min(read.Count, wanted - read.StartSample);
        for (int antenna = 0; early > 0 && antenna < block.Channels; antenna++)
            block[antenna][early..read.Count].CopyTo(block[antenna]);
        return (round.Filled += read.Count - early) == round.Samples;
    }

    private PlayedRound Finish(Placed round)
    {
        if (round.Request.IsPause || (round.Samples == 0 && round.Request.Downlink is null))
            return round.Request;

        // A device may report a late burst only after a while, and does not say which it was.
        if (radio.TakeFaults().LateBursts > 0)
        {
            foreach (Placed suspect in placed.Append(round))
                suspect.Late = true;
        }
        if (round.Late)
            leadSeconds = Math.Min(Math.Max(leadSeconds, 2 * round.LeadSeconds), MostLeadSeconds);
        else
            leadSeconds = Math.Max(RoundTiming.LeastBeaconLeadSeconds, leadSeconds * (1 - 1e-3));
        CountAirUse(round);
        bool whole = round.Filled == round.Samples;
        HostFault? fault = !whole ? new(HostFaultKind.Overflow) : round.Late ? new(HostFaultKind.LateBeacon) : null;

        // Control bursts come one at a time, so they say nothing of a frame's level.
        bool gainChanged = fault is null && round.Request.Round.Kind != GrantKind.Poll
            && radio.AdjustGain(round.Start, round.Samples);
        return round.Request with
        {
            Round = round.Request.Round with { Fault = fault, GainChanged = gainChanged },
            Capture = whole ? new Capture(round.Request.Block, round.Samples, round.Start) : null,
        };
    }

    private void CountAirUse(Placed round)
    {
        if (firstFrame is null && round.Request.Round.Data is null)
            return;
        int ahead = (round.Request.Downlink?.Samples ?? 0) + round.Request.Round.PilotSamples + Beacon.Samples;
        busySamples += round.Samples + (firstFrame is null ? 0 : ahead);
        double samples = round.Start + round.Samples - (firstFrame ??= round.Start);
        AirUse = (samples / link.SampleRateHz, busySamples / samples);
    }

    /// <summary>
    /// What a radio held may be older than an overflow, so the present is known only from a read that waited.
    /// </summary>
    private void CatchUp(CancellationToken cancel)
    {
        Drain();
        Await(unwanted, 0, PeekSamples, cancel);
        Drain();
    }

    private void Drain()
    {
        while (radio.Read(unwanted, 0, unwanted.Capacity, TimeSpan.Zero) is { Count: > 0 } read)
            clock.Take(read);
    }

    private Received Await(SampleBlock block, int offset, int count, CancellationToken cancel)
    {
        for (long since = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(since) < RadioStall.Limit;)
        {
            cancel.ThrowIfCancellationRequested();
            if (radio.Read(block, offset, count, ReadTimeout) is { Count: > 0 } read)
            {
                clock.Take(read);
                receiving = true;
                return read;
            }
        }
        throw RadioStall.Error();
    }

    /// <param name="Start">Of the capture.</param>
    private sealed record Placed(PlayedRound Request, long Start, int Samples)
    {
        public double LeadSeconds { get; init; }

        public int Filled { get; set; }

        public bool Late { get; set; }
    }
}
