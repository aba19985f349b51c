using System.Numerics;

namespace VecComp.Link.Schemes.Reciprocal;

internal enum CalibrationState
{
    /// <summary>A sounding is needed.</summary>
    None,

    /// <summary>The sounding is in, and the nodes are polled for their downlink channels.</summary>
    AwaitingCsi,

    /// <summary>The nodes' predictors and gain loops are starting, so frames are short.</summary>
    Settling,

    Calibrated,
}

/// <summary>
/// Calibrates the radios, sets the amplitude that every node can reach, and tells each its measured gain.
/// </summary>
internal sealed class ReciprocalController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power)
    : ISchemeController
{
    private readonly LinkTuning tuning = plan.Tuning;
    private readonly SpreadAdaptation spread = new(plan);
    private readonly Member[] members = [.. nodes.Select(_ => new Member())];
    private ChannelState? uplinks;
    private ReciprocityCalibration? calibration;
    private long soundingRound;
    private (long LatestRound, int Frames) granted;

    /// <summary>Polls while awaiting CSI, and frames after that.</summary>
    private int age;

    /// <summary>A frame has succeeded with this calibration.</summary>
    private bool hasHeld;

    private long? latestFrameSample;

    /// <summary>The first row of the latest frame that followed a pause, as between live readings.</summary>
    private long? resumedRow;

    public CalibrationState State { get; private set; }

    public FrameFormat Format => spread.Format;

    /// <summary>A sum that need not be exact is seldom spoilt while the loops settle.</summary>
    public int DataSymbols => State == CalibrationState.Calibrated || plan.Link.Code.IsTolerant
        ? plan.Link.DataSymbols
        : Math.Min(tuning.Settling.Symbols, plan.Link.DataSymbols);

    public Combiner? Combiner => calibration?.Combiner;

    public double? DopplerHz => nodes.Select(node => node.Status.DopplerHz).Where(hertz => hertz is >= 0 and < 1e4)
        .Order().ToArray() is [_, ..] reported ? reported[reported.Length / 2] : null;

    public bool SendsDownlinkPilots => true;

    public bool HasFeedback => calibration is not null && nodes.Any(node => members[node.Index].Measured is not null);

    public bool AwaitsReports => State == CalibrationState.AwaitingCsi;

    public bool NeedsSounding(int soundings) => soundings < tuning.MostSoundings
        && (State == CalibrationState.None || age >= tuning.FramesPerCalibration
            || nodes.Any(node =>
                node is { Joined: true, IsRanged: true, Status.TakesGrantsAhead: true } && FactorsOf(node) is null));

    public Verdict TakeSounding(long round, Sounding? sounding)
    {
        DiscardCsi();
        if (sounding is null)
            return Verdict.Unchanged;
        (State, soundingRound, uplinks) = (CalibrationState.AwaitingCsi, round, sounding.Channels);
        foreach (NodeContext node in nodes)
        {
            members[node.Index] = new Member
            {
                Csi = members[node.Index].Csi,
                TimingEpoch = node.Timing.Epoch,
                SnrDb = sounding.Nodes[node.Index].Snr is double snr
                    ? Decibels.FromPower(snr) - tuning.AmplitudeReleaseDb : null,
            };
        }

        // A node of release 0.1.0 has no such mode.
        bool anyTooOld = nodes.Any(node => node is { Joined: true, Status.TakesGrantsAhead: false });
        return anyTooOld ? Verdict.Failing : Verdict.Unchanged;
    }

    public void TakeReports(Round round)
    {
        foreach ((Member member, StatusReport? report) in members.Zip(round.Reports))
        {
            member.Csi = report?.DownlinkCsi ?? member.Csi;
            if (report?.SoundingRound == soundingRound && report.EffectiveSnrDb is double snrDb and > -100 and < 200)
                member.SnrDb = Math.Min(snrDb, member.SnrDb + tuning.AmplitudeReleaseDb ?? snrDb);
        }
        bool allIn = members.All(one => one.SnrDb is null || one.Csi?.Round == soundingRound);
        if (AwaitsReports && (++age >= tuning.CsiPolls || allIn))
            Calibrate();
    }

    /// <summary>
    /// The same for all: the amplitude at the combiner's output that leaves the neediest node its headroom.
    /// </summary>
    public double[] GainsDb()
    {
        int antennas = plan.Link.TransmitAntennas;
        double? weakestDb = nodes.Where(node => node.Joined && FactorsOf(node) is not null)
            .Min(node => members[node.Index].SnrDb);
        double powerDb = ReciprocalScheme.NeediestNodeDb(plan.Link.Code, antennas, tuning) - power.BackOffDb;
        double gainDb =
            (weakestDb ?? 0) + powerDb - Decibels.FromPower(ReciprocalScheme.InversionLoss(Format.Spreading, antennas));
        return [.. nodes.Select(_ => gainDb)];
    }

    public Grant? Complete(NodeContext node, Grant grant)
    {
        Member member = members[node.Index];
        (MeasuredGain? measured, member.Measured) = (member.Measured, null);
        if (FactorsOf(node) is not { } factors)
            return null;
        if (grant.Kind == GrantKind.Data && grant.Round > granted.LatestRound)
            granted = (grant.Round, granted.Frames + 1);
        if (granted.Frames >= tuning.Settling.Frames)
            State = CalibrationState.Calibrated;
        bool held = grant.Kind != GrantKind.Data
            || node.Status.SoundingRound == soundingRound || member.SentIn > node.AnsweredRound;
        var feedback = new CsiFeedback(soundingRound, 0, held ? default : factors.AsMemory()) { Measured = measured };
        member.SentIn = held ? member.SentIn : grant.Round;
        return grant with { Feedback = feedback };
    }

    public void TakeMeasurements(FrameReport frame)
    {
        if (frame.StartSample - latestFrameSample > RoundTiming.ColdSeconds * plan.Link.SampleRateHz && hasHeld)
            resumedRow = frame.Data.FirstRow;
        latestFrameSample = frame.StartSample ?? latestFrameSample;
        if (calibration is null || frame.Data.Combiner != Combiner || frame.MeanVariance is null)
            return;
        foreach (NodeContext node in nodes.Where(node => frame.Nodes[node.Index].Heard))
            members[node.Index].Measured = new MeasuredGain(frame.Round.Number, GainOf(frame, node.Index));
    }

    public Verdict Review(FrameReport frame, bool failed, bool backedOff)
    {
        if (calibration is null || frame.Data.Combiner != Combiner)
            return frame.Data.Combiner is null ? Verdict.Failing : Verdict.StaleCsi;
        if (frame is not { MeanVariance: double variance, HeardAllSenders: true })
        {
            bool wasSettling = age < tuning.Settling.Frames;
            DiscardCsi();
            return wasSettling ? Verdict.Failing : Verdict.StaleCsi;
        }

        if (failed && frame.Data.FirstRow == resumedRow)
            return Resume(frame, variance);

        // No spread cures a gain that has jumped, as after a fade, and the node's own loop would take many frames.
        if (failed && !backedOff && hasHeld && frame.Nodes.Index().Any(node => node.Item.Heard
            && Math.Abs(Decibels.FromPower(GainOf(frame, node.Index).Power())) > tuning.MostGainErrorDb))
        {
            DiscardCsi();
            return Verdict.StaleCsi;
        }
        hasHeld |= !failed;

        bool settling = ++age <= tuning.Settling.Frames;
        if (backedOff || frame.Data.Format != Format || (settling && frame.MissRate > plan.GoodMissRate))
            return Verdict.MoreRobust;
        Verdict verdict = spread.TakeFrame(frame.MissRate, variance);
        if (verdict == Verdict.Failing && age >= 2 * tuning.Settling.Frames)
            DiscardCsi();
        return verdict;
    }

    public void DiscardCsi() => (State, calibration, age, granted, hasHeld, resumedRow) =
        (CalibrationState.None, null, 0, default, false, null);

    /// <summary>Against the gain that the node was granted.</summary>
    private static Complex GainOf(FrameReport frame, int node) => Complex.FromPolarCoordinates(
        Math.Clamp(frame.Nodes[node].Amplitude / Decibels.ToAmplitude(frame.Round.Grants[node].GainDb), 0.1, 10),
        frame.Nodes[node].PhaseErrorRadians);

    /// <summary>
    /// During a pause each node's phase wanders with its channel. The first frame after it measures that, so its repeat
    /// should hold. If two repeats do not, the calibration is stale.
    /// </summary>
    private Verdict Resume(FrameReport frame, double variance)
    {
        if (frame.Round.Rows.Attempt > tuning.RepeatsAfterPause)
        {
            DiscardCsi();
            return Verdict.StaleCsi;
        }
        if (frame.Round.Rows.Attempt > 1 && frame.Data.Format == Format)
            spread.TakeFrame(frame.MissRate, variance);
        return Verdict.MoreRobust;
    }

    private byte[]? FactorsOf(NodeContext node) =>
        members[node.Index].TimingEpoch == node.Timing.Epoch ? calibration?.OfNodes[node.Index] : null;

    private void Calibrate()
    {
        int pairs = plan.Link.TransmitAntennas * plan.Link.ReceiveAntennas;
        ComplexPlanes?[] downlinks = [.. members.Select(member =>
            member is { SnrDb: not null, Csi: { } csi } && csi.Round == soundingRound
                ? PackedResponses.Unpack(csi.Payload.Span, pairs)
                : null)];
        DiscardCsi();
        if (downlinks.Any(downlink => downlink is not null))
            (State, calibration) = (CalibrationState.Settling, new ReciprocityCalibration(uplinks!, downlinks));
    }

    /// <summary>What is known of one node since the sounding.</summary>
    private sealed class Member
    {
        public int TimingEpoch { get; init; }

        public DownlinkCsi? Csi { get; set; }

        /// <summary>Its effective SNR, held at its recent lows. Null if its sounding was not heard.</summary>
        public double? SnrDb { get; set; }

        /// <summary>The round whose grant last carried its calibration.</summary>
        public long SentIn { get; set; }

        /// <summary>For its next grant.</summary>
        public MeasuredGain? Measured { get; set; }
    }
}
