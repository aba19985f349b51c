using System.Collections.Concurrent;
using System.Diagnostics;
using VecComp.Channels;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Radio;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>A round after the radio's part in it.</summary>
/// <param name="Capture">Null if nobody could send, or samples were lost.</param>
internal sealed record PlayedRound(Round Round, SampleBlock Block, Capture? Capture)
{
    /// <summary>When its answer was over, on the radio's clock.</summary>
    public TimeSpan EndedAt { get; init; }
}

/// <summary>
/// The radio's part in rounds: it places each on the TDD timeline, sends its beacon and captures its answer. One thread
/// submits rounds and takes them back, in order; one, which may be the same, calls <see cref="Step"/>.
/// </summary>
/// <param name="beaconAmplitude">Against nominal.</param>
internal sealed class RoundRadio(LinkPlan link, IRadio radio, double beaconAmplitude, Pace pace)
{
    /// <summary>What a pause reads, to let virtual time pass.</summary>
    public const int PeekSamples = 512;

    /// <summary>A beacon's lead doubles when one is late, up to this.</summary>
    private const double MostLeadSeconds = 0.25;

    /// <summary>The gap after each extra beacon, in beacons: short, so a coarse CFO resolves the cycles.</summary>
    private static readonly int[] ColdLeads = [4];

    /// <summary>The same for faint beacons: each gap refines the CFO enough for the next.</summary>
    private static readonly int[] FaintLeads = [2, 2, 2, 4];

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(200);

    private readonly Beacon beacon = new(link.SignatureSeed);
    private readonly SampleBlock beaconSamples = new(link.ReceiveAntennas, Beacon.Samples);
    private readonly SampleBlock withPilots = WithPilots(link);
    private readonly SampleBlock unwanted = new(link.ReceiveAntennas, 4096);
    private readonly RadioClock clock = new(link.SampleRateHz, pace == Pace.RealTime);
    private readonly ConcurrentQueue<PlayedRound> submitted = [], played = [];
    private readonly TddTimeline timeline = new(link);
    private readonly Queue<Placed> placed = [];
    private double leadSeconds = RoundTiming.LeastBeaconLeadSeconds;
    private long? lastBeacon;
    private bool receiving;
    private long? firstFrame;
    private long busySamples;

    public int BeaconsSent { get; private set; }

    /// <summary>In all beacons, with their downlink pilots.</summary>
    public long BeaconSymbols { get; private set; }

    /// <summary>
    /// From the first frame's start to the latest one's end: the time, and the share that was in use.
    /// </summary>
    public (double Seconds, double Share) AirUse { get; private set; }

    public TimeSpan Now => TimeSpan.FromSeconds(clock.Newest / link.SampleRateHz);

    public bool HasWork => !submitted.IsEmpty || placed.Count > 0;

    /// <param name="block">Takes the answer.</param>
    public void Submit(Round round, SampleBlock block) => submitted.Enqueue(new PlayedRound(round, block, null));

    /// <param name="age">How long ago a round must have ended.</param>
    public PlayedRound? TryTake(TimeSpan age) =>
        played.TryPeek(out PlayedRound? round) && (age == TimeSpan.Zero || round.EndedAt + age <= Now)
            && played.TryDequeue(out _) ? round : null;

    /// <summary>Sends the beacons that are due, and reads once. Returns whether a round has been played.</summary>
    public bool Step(CancellationToken cancel)
    {
        if (pace == Pace.Virtual ? placed.Count == 0 : !receiving)
            CatchUp(cancel);
        long lead = pace == Pace.Virtual ? link.TurnaroundSamples : (long)(leadSeconds * link.SampleRateHz);
        int before = BeaconsSent;
        while (submitted.TryPeek(out PlayedRound? next) && timeline.NextBeat <= clock.Present + (2 * lead))
        {
            placed.Enqueue(Place(next, clock.Present + lead));
            submitted.TryDequeue(out _);
        }
        if (pace == Pace.RealTime && BeaconsSent > before)
            GcSchedule.CollectIfDue();

        if (!placed.TryPeek(out Placed? oldest))
            Await(unwanted, 0, unwanted.Capacity, cancel);
        else if (Read(oldest, cancel))
            played.Enqueue(Finish(placed.Dequeue()) with { EndedAt = Now });
        return !played.IsEmpty;
    }

    /// <summary>The downlink pilots, with room for a beacon after them.</summary>
    private static SampleBlock WithPilots(LinkPlan link)
    {
        if (DownlinkPilots.SymbolsFor(link.ReceiveAntennas) == 0)
            return new SampleBlock(link.ReceiveAntennas, 0);
        var pilots = new DownlinkPilots(link.SignatureSeed, link.ReceiveAntennas);
        var block = new SampleBlock(link.ReceiveAntennas, pilots.Samples + Beacon.Samples);
        pilots.Write(block);
        return block;
    }

    private Placed Place(PlayedRound request, long earliest)
    {
        Round round = request.Round;
        earliest = Math.Max(earliest, timeline.NextBeat) + (long)(round.PauseSeconds * link.SampleRateHz);
        if (round.Kind == GrantKind.Poll)
            return new Placed(request, timeline.KeepClear(earliest, PeekSamples), PeekSamples);
        if (!round.Senders.Contains(true))
            return new Placed(request, 0, 0);

        bool cold =
            link.Clocks != ClockModel.Ideal && !(earliest - lastBeacon < RoundTiming.ColdSeconds * link.SampleRateHz);
        int[] gaps =
            round.Reports.Any(report => report is { CfoUnresolved: true }) ? FaintLeads : cold ? ColdLeads : [];

        // A second beacon after a sounding lets the nodes interpolate their channels at its instant.
        bool trails = round is { Kind: GrantKind.Sounding, PilotSamples: > 0 };
        int trailingStart = round.CaptureSamples + TddSchedule.GapSamples(link);
        (long start, long answer) = timeline.Reserve(
            earliest, gaps.Sum() * Beacon.Samples,
            trails ? round with { CaptureSamples = trailingStart + round.PilotSamples + (2 * Beacon.Samples) } : round);
        foreach (int gap in gaps)
        {
            Send(~round.Number, start, 0);
            start += gap * Beacon.Samples;
        }
        Send(round.Number, start, round.PilotSamples);
        if (trails)
            Send(~round.Number, answer + trailingStart, round.PilotSamples);
        var place = new Placed(request, answer, round.CaptureSamples) { LeadSeconds = leadSeconds };
        place.Late = radio.TakeFaults().LateBursts > 0;
        return place;
    }

    private void Send(long round, long start, int pilotSamples)
    {
        beacon.Write(round, beaconSamples, beaconAmplitude);
        for (int antenna = 0; pilotSamples > 0 && antenna < withPilots.Channels; antenna++)
            beaconSamples[antenna][..Beacon.Samples].CopyTo(withPilots[antenna][pilotSamples..]);
        radio.Transmit(pilotSamples > 0 ? withPilots : beaconSamples, pilotSamples + Beacon.Samples, start);
        lastBeacon = start;
        BeaconSymbols += Beacon.Symbols + (pilotSamples / Ofdm.SymbolSamples);
        BeaconsSent++;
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
        if (round.Samples == 0 || round.Request.Round.Kind == GrantKind.Poll)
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
        bool gainChanged = fault is null && radio.AdjustGain(round.Start, round.Samples);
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
        busySamples += round.Samples + (firstFrame is null ? 0 : Beacon.Samples + round.Request.Round.PilotSamples);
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
