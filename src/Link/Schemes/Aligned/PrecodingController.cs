using System.Numerics.Tensors;
using Serilog;

namespace VecComp.Link.Schemes.Aligned;

/// <summary>
/// Turns soundings into precoders, corrects each node's phase from frame to frame, and sounds again when the CSI is
/// stale or a node has been ranged anew.
/// </summary>
internal sealed class PrecodingController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power)
    : ISchemeController
{
    private readonly LinkTuning tuning = plan.Tuning;
    private readonly RankAdaptation rank = new(plan);
    private readonly CsiAgeing ageing = new(plan.Tuning);
    private readonly SoundingPeriod period = new(plan.Tuning, plan.Chosen.FramesPerSounding);
    private readonly int[] timingEpochs = new int[nodes.Count];
    private readonly double[] phaseCorrections = new double[nodes.Count];
    private readonly long[] precoderSentIn = new long[nodes.Count];
    private int[] excluded = [];
    private Alignment? alignment;
    private long soundingRound;
    private (long LatestRound, int Frames) granted;

    public FrameFormat Format => rank.Format;

    public int DataSymbols => plan.Link.DataSymbols;

    public Combiner? Combiner => alignment?.Combiner;

    public double FramesPerSounding => period.Frames;

    public bool NeedsSounding(int soundings) => soundings < tuning.MostSoundings
        && (Combiner?.Spreading.Streams != Format.Streams || granted.Frames >= period.Frames
            || nodes.Any(node => node.Joined && node.IsRanged && !Excludes(node) && PrecoderOf(node) is null));

    public Verdict TakeSounding(long round, Sounding? sounding)
    {
        DiscardCsi();
        if (sounding is null)
            return Verdict.Unchanged;
        (soundingRound, granted) = (round, default);
        ageing.TakeSounding();
        return Adopt(sounding) > tuning.FailedMissRate ? StepDown() : Verdict.Unchanged;
    }

    public double[] GainsDb() => [.. nodes.Select(_ => -power.BackOffDb - rank.HeadroomDb)];

    public Grant? Complete(NodeContext node, Grant grant)
    {
        if (PrecoderOf(node) is not { } precoder)
            return null;
        granted = (grant.Round, granted.Frames + (grant.Round == granted.LatestRound ? 0 : 1));
        bool held = node.Status.SoundingRound == soundingRound
            || precoderSentIn[node.Index] > Math.Max(soundingRound, node.AnsweredRound);
        precoderSentIn[node.Index] = held ? precoderSentIn[node.Index] : grant.Round;
        byte[] payload = held ? [] : PackedPlanes.Pack(precoder.Re, precoder.Im);
        return grant with { Feedback = new CsiFeedback(soundingRound, phaseCorrections[node.Index], payload) };
    }

    public bool Excludes(NodeContext node) => excluded.Contains(node.Index);

    public Verdict Review(FrameReport frame, bool failed, bool backedOff)
    {
        if (frame.Data.PowerLimited)
            return rank.RaiseHeadroom() ? Verdict.MoreRobust : Verdict.Unchanged;

        // A frame that was granted before the latest correction says nothing about the present precoders.
        if (frame.Data.Combiner != Combiner)
            return Verdict.StaleCsi;
        bool fresh = ageing.Age == 0;
        bool stale = frame is not { MeanVariance: double variance, HeardAllSenders: true } || Track(frame, variance);
        if (stale)
            DiscardCsi();
        if (!fresh)
            return stale ? Verdict.StaleCsi : Verdict.Unchanged;
        return (backedOff || !failed) && frame.MissRate <= tuning.FailedMissRate ? Verdict.Holds : StepDown();
    }

    public void DiscardCsi() => alignment = null;

    private ComplexPlanes? PrecoderOf(NodeContext node) =>
        timingEpochs[node.Index] == node.Timing.Epoch ? alignment?.Precoders[node.Index] : null;

    private Verdict StepDown()
    {
        if (!rank.StepDown())
            return Verdict.Failing;
        DiscardCsi();
        return Verdict.MoreRobust;
    }

    /// <summary>Returns the predicted share of rows that will miss; 1 if nobody was heard.</summary>
    private double Adopt(Sounding sounding)
    {
        int[] members = [.. nodes.Select(node => node.Index).Where(node => sounding.Nodes[node].Heard)];
        if (members.Length == 0)
            return 1;
        double? median = members.Select(node => sounding.Nodes[node].Snr).Order().ElementAt(members.Length / 2);
        int[] weak = [.. members.Where(node => sounding.Nodes[node].Snr < tuning.WeakNodeRatio * median)];
        double missRate = Align(sounding.Channels, members);

        // In auto the fallback spreads a weak node's symbols, which serves it better than leaving it out.
        Exclude(missRate > plan.GoodMissRate && plan.Job.Scheme is not null ? weak : []);
        foreach (NodeContext node in nodes)
            (timingEpochs[node.Index], phaseCorrections[node.Index]) = (node.Timing.Epoch, 0);
        return excluded is [] ? missRate : Align(sounding.Channels, [.. members.Except(excluded)]);
    }

    private double Align(ChannelState channels, int[] members)
    {
        alignment = Aligner.Align(channels, members, Format.Streams, plan.Link.Seed);
        Span<float> variances = alignment.Combiner.Variance.All;
        double variance = TensorPrimitives.Sum(variances) / (variances.Length * Format.Spread);
        return plan.MissRate(variance * Decibels.ToPower(rank.HeadroomDb));
    }

    private void Exclude(int[] weak)
    {
        if (weak.Except(excluded).Any())
        {
            Log.Warning(
                "Too weak to align, and left out of the results: {Nodes}. Move it nearer, or use --mode auto.",
                NodeContext.NamesOf(weak.Select(node => nodes[node])));
        }
        excluded = weak;
    }

    /// <summary>
    /// A node's phase error has a part from its sounding, which stays, and a part from phase noise, which does not.
    /// The running mean over frames is the first alone. Returns whether the CSI is now stale.
    /// </summary>
    private bool Track(FrameReport frame, double variance)
    {
        // Without the gain of mending: stale CSI errs in gain, and so in many rows at once.
        double worstRate = Math.Max(frame.MissRate, plan.Link.Code.MissRate(variance));
        bool stale = ageing.TakeFrame(variance, missing: worstRate > plan.GoodMissRate);
        period.TakeFrame(ageing.Age, stale, missing: worstRate > plan.GoodMissRate);
        double gain = Math.Max(tuning.LeastPhaseLoopGain, 1.0 / (ageing.Age + 1));
        for (int node = 0; node < nodes.Count; node++)
        {
            double correctedSince = phaseCorrections[node] - frame.Round.Grants[node].Feedback?.PhaseRadians ?? 0;
            phaseCorrections[node] -= gain * (frame.Nodes[node].PhaseErrorRadians + correctedSince);
        }

        if (frame.MissRate <= plan.GoodMissRate)
            rank.TakeGoodFrame();
        if (ageing.Age >= tuning.FramesBetweenRetrials && (worstRate > plan.FailedMissRate || excluded is not []))
            DiscardCsi();
        return stale;
    }
}
