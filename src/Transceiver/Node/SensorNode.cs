using VecComp.Channels;
using VecComp.Dsp.Sync;
using VecComp.Link.Schemes;
using VecComp.Link.Transmitter;
using VecComp.Radio;

namespace VecComp.Transceiver.Node;

/// <summary>A burst as it was handed to the radio.</summary>
internal sealed record SentBurst(long Round, BurstTiming Timing, double Amplitude);

/// <summary>
/// One node. The control plane's thread calls <see cref="Accept"/>, which prepares a burst; the radio's thread calls
/// <see cref="Listen"/>, which sends it when that round's beacon is heard. Without both, nothing is transmitted.
/// Neither thread holds a lock while it works, so preparing later bursts never delays the one that is due.
/// </summary>
internal sealed class SensorNode(LinkPlan link, int index, BeaconListener listener, ReadingQueue readings)
{
    private readonly Lock gate = new();
    private readonly BurstPreparer preparer = new(link, index, readings);
    private readonly OfdmModulator modulator = new(link.TransmitAntennas);
    private readonly CfoSfoTracker tracker = new(link.SampleRateHz, link.FrequencyHz, link.Clocks == ClockModel.Ideal);
    private readonly List<PreparedBurst> prepared = [];
    private BeaconMeasurement? latest;
    private NodeHealth health, reportedHealth;
    private int? processingSamples;

    /// <summary>
    /// AGC has turned the receiver's phase since the last sounding. The node then leaves out coherent bursts, which
    /// would spoil the sum, and being unheard brings about a new sounding.
    /// </summary>
    private bool phaseReferenceLost;

    /// <param name="realTime">Whether the radio's clock runs with the host's.</param>
    public SensorNode(LinkPlan link, int index, IRadio radio, ReadingQueue readings, bool realTime = false)
        : this(
            link, index,
            new BeaconListener(radio, link.SignatureSeed, DownlinkPilots.SamplesFor(link.ReceiveAntennas), realTime),
            readings)
    {
    }

    public SentBurst? LastBurst { get; private set; }

    public NodeHealth Health
    {
        get
        {
            lock (gate)
                return health;
        }
    }

    /// <summary>How many rows a node holds unless it is asked for more: three of the largest frames.</summary>
    public static int QueueCapacity(LinkPlan link) => 3 * link.MostRowsPerFrame;

    /// <summary>Itself, or a new node on the same radio if the place is another.</summary>
    public SensorNode As(int place) => place == index ? this : new SensorNode(link, place, listener, readings);

    public StatusReport Accept(Grant grant)
    {
        if (!grant.KeepsEarlierGrants)
            CancelGrants();
        readings.ForgetBefore(grant.AcknowledgedRows ?? grant.FirstRow);
        PreparedBurst? burst = preparer.Prepare(grant);
        if (burst is not null)
            modulator.Reserve(burst.Grid);
        (long rowsRead, bool ended) = readings.Progress;
        lock (gate)
        {
            if (burst is not null)
                prepared.Add(burst);
            if (prepared.Count > 2 * RoundTiming.MostRoundsAhead)
                Drop(1);
            listener.Detector.ExpectedRound = (ushort)(prepared.Count > 0 ? prepared[0].Grant.Round : grant.Round);
            (int? slowest, processingSamples) = (processingSamples, null);
            var report = new StatusReport(rowsRead, ended, Ready: burst is not null)
            {
                SoundingRound = preparer.SoundingRound,
                CfoUnresolved = burst is not null && !MaySend(burst),
                PowerLimited = burst is { IsLimited: true },
                TakesGrantsAhead = true,
                ProcessingSamples = slowest,
                Health = IsHealthDue(grant) ? reportedHealth = health : null,
            };
            return preparer.BeaconPrecoders.Aggregate(report, (sofar, precoder) => precoder.Answer(grant, sofar));
        }
    }

    /// <summary>Those from before it joined, as while it warmed up, must not be blamed for a round.</summary>
    public void ForgetFaults()
    {
        lock (gate)
            health = health with { LateBursts = 0, Underflows = 0, Overflows = 0 };
    }

    /// <summary>Drops the bursts that are waiting for their beacons.</summary>
    public void CancelGrants()
    {
        lock (gate)
            Drop(prepared.Count);
    }

    /// <summary>Reads from the radio once, and answers a beacon. False if no samples came.</summary>
    public bool Listen(TimeSpan timeout)
    {
        (bool received, BeaconMeasurement? beacon) = listener.Listen(timeout);
        if (beacon is not null)
            Answer(beacon);
        else if (listener.FollowsGap)
            TakeFaults(null);
        return received;
    }

    /// <summary>Follows the clocks, and sends the burst that was prepared for this beacon's round.</summary>
    public void Answer(BeaconMeasurement beacon)
    {
        PreparedBurst? due = TakeBurstFor(beacon.Round);
        tracker.Update(latest = beacon, holdReference: due is null or { IsCoherent: true });
        preparer.TakeBeaconSnr(Decibels.FromPower(beacon.Snr));
        bool sounds = due?.Grant.Kind == GrantKind.Sounding;
        foreach (IBeaconPrecoder precoder in preparer.BeaconPrecoders)
        {
            precoder.TakeBeacon(
                new HeardBeacon(beacon, listener.Detector, tracker),
                sounds ? (due!.Grant.Round, OffsetOf(due.Grant) + (modulator.SamplesOf(due.Grid) / 2)) : null);
        }
        phaseReferenceLost &= !sounds;
        if (due is not null && MaySend(due) && !(due.IsCoherent && phaseReferenceLost))
            Send(due, beacon);
        if (due is not null)
            preparer.Recycle(due);
        phaseReferenceLost |= !sounds && listener.Radio.AdjustGain(beacon.StartSample, Beacon.Samples);
        TakeFaults(beacon);
        if (listener.RealTime)
            GcSchedule.CollectIfDue();
    }

    /// <summary>Sends a control burst in answer to the latest beacon, at nominal power.</summary>
    /// <param name="offsetSamples">From where the round's answer begins.</param>
    public void SendControl(ComplexPlanes grid, Grant poll, int offsetSamples)
    {
        int count = modulator.SamplesOf(grid);
        BurstTiming timing = tracker.Predict(
            OffsetOf(poll) + offsetSamples, count, new BeaconReference(DelayFit.Centroid(latest!.Channel), 0));
        listener.Transmit(
            modulator.Modulate(grid, modulator.Limit(grid, 1), timing), count, timing.StartSample, overlaps: true);
    }

    /// <summary>Overlapping rounds come fast, so most reports leave the health out, unless it is news.</summary>
    private bool IsHealthDue(Grant grant) =>
        !grant.KeepsEarlierGrants || grant.Round % NodeHealth.MostRoundsApart == 0
        || (health.LateBursts, health.Underflows, health.Overflows)
            != (reportedHealth.LateBursts, reportedHealth.Underflows, reportedHealth.Overflows);

    /// <summary>Pilots show CFO only modulo a cycle a frame, so rows wait until it is known to half that.</summary>
    private bool MaySend(PreparedBurst burst) =>
        burst.Transmitter is not { NeedsResolvedCfo: true } || tracker.HoldsFor(modulator.SamplesOf(burst.Grid));

    /// <summary>Beacons come in order, so the bursts of earlier rounds have missed theirs.</summary>
    private PreparedBurst? TakeBurstFor(ushort round)
    {
        lock (gate)
        {
            int place = 0;
            while (place < prepared.Count && (ushort)prepared[place].Grant.Round != round)
                place++;
            if (place == prepared.Count)
                return null;
            Drop(place);
            PreparedBurst due = prepared[0];
            prepared.RemoveAt(0);
            listener.Detector.ExpectedRound = (ushort)(prepared.Count > 0 ? prepared[0] : due).Grant.Round;
            return due;
        }
    }

    private void Drop(int count)
    {
        for (int place = 0; place < count; place++)
            preparer.Recycle(prepared[place]);
        prepared.RemoveRange(0, count);
    }

    /// <summary>From the beacon's start to the burst's, in the computation point's samples.</summary>
    private double OffsetOf(Grant grant) =>
        RoundTiming.FrameOffset(grant.TurnaroundSamples ?? link.TurnaroundSamples) - grant.TimingAdvanceSamples;

    private void Send(PreparedBurst burst, BeaconMeasurement beacon)
    {
        (Grant grant, int count) = (burst.Grant, modulator.SamplesOf(burst.Grid));
        int turnaround = grant.TurnaroundSamples ?? link.TurnaroundSamples;
        int slot = grant.Kind == GrantKind.Ranging ? index * RoundTiming.RangingSlotSamples : 0;
        (double amplitude, BeaconReference? reference) = (burst.Amplitude, null);
        if (burst.Transmitter is IBeaconPrecoder precoder)
        {
            if ((reference = precoder.Precode(grant, burst.Grid, beacon.StartSample + (long)OffsetOf(grant))) is null)
                return;
            amplitude = modulator.Limit(burst.Grid, amplitude);
            precoder.TakeSent(cut: amplitude < burst.Amplitude);
        }
        BurstTiming timing = tracker.Predict(OffsetOf(grant) + slot, count, reference);
        timing = timing with { PhaseRadians = timing.PhaseRadians + (grant.Feedback?.PhaseRadians ?? 0) };

        // Without a turnaround of its own a round overlaps no other, so no beacon comes before the burst is over.
        bool overlaps = grant.TurnaroundSamples is not null;
        listener.Transmit(modulator.Modulate(burst.Grid, amplitude, timing), count, timing.StartSample, overlaps);
        LastBurst = new SentBurst(grant.Round, timing, amplitude);
        if (!overlaps)
            return;
        long lead = timing.StartSample - slot - listener.Present;
        lock (gate)
            processingSamples = (int)Math.Clamp(Math.Max(turnaround - lead, processingSamples ?? 0), 0, int.MaxValue);
    }

    private void TakeFaults(BeaconMeasurement? beacon)
    {
        RadioFaults faults = listener.Radio.TakeFaults();
        lock (gate)
        {
            health = new NodeHealth(
                health.BeaconsHeard + (beacon is null ? 0 : 1),
                beacon is null ? health.BeaconSnrDb : Decibels.FromPower(beacon.Snr), 0 - tracker.OffsetHz,
                health.LateBursts + faults.LateBursts, health.Underflows + faults.Underflows,
                health.Overflows + faults.Overflows);
        }
    }
}
