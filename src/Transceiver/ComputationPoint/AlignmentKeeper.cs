using System.Numerics;
using System.Numerics.Tensors;
using Google.Protobuf;
using Serilog;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Precoding;
using VecComp.Link.Frames;
using VecComp.Link.Planning;
using VecComp.Protocol.Control;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Holds the alignment that the latest sounding gave, trims it from frame to frame, and says when it is spent.
/// </summary>
internal sealed class AlignmentKeeper(Plan plan, IReadOnlyList<NodeContext> nodes, FormatChooser formats)
{
    /// <summary>A node this far below the median, in power, may be left out for the others' sake.</summary>
    private const double WeakRatio = 0.1;

    /// <summary>
    /// A new sounding is worth its airtime once the error has grown this much beyond the least since the last.
    /// </summary>
    private const double StaleRatio = 1.5;

    private const double LeastTrimWeight = 0.1;

    /// <summary>
    /// Only a sounding can show that a node which was left out has recovered, or that an alignment fails because its
    /// own sounding was spoilt.
    /// </summary>
    private const int FramesBetweenChances = 5;

    private readonly int[] epochs = new int[nodes.Count];
    private readonly double[] trims = new double[nodes.Count];
    private bool[] setAside = new bool[nodes.Count];
    private Alignment? alignment;
    private long soundingRound;
    private double leastVariance;
    private bool missedWhenFresh;
    private bool fleeting;
    private double extraHeadroomDb;
    private int goodFrames;

    /// <summary>
    /// What all nodes are lowered by, so that none reaches its own power limit and loses weight in the sum.
    /// </summary>
    public double HeadroomDb => PowerLimits.HeadroomDb(plan.Link.Code, plan.Link.TransmitAntennas) + extraHeadroomDb;

    public Combiner? Combiner => alignment?.Combiner;

    /// <summary>Frames received since the sounding.</summary>
    public int Age { get; private set; }

    public bool NeedsSounding =>
        alignment is null || alignment.Combiner.Spreading.Streams != formats.Format.Streams || nodes.Any(node =>
            node.Joined && node.Ranged && !setAside[node.Index]
            && (epochs[node.Index] != node.Epoch || alignment.Precoders[node.Index] is null));

    private double BearableMissRate => 10 * plan.Job.Target;

    /// <summary>Too weak to align without ruining the sum, and reported absent instead.</summary>
    public bool IsSetAside(NodeContext node) => setAside[node.Index];

    public void Discard() => alignment = null;

    /// <summary>False if it is as high as it goes.</summary>
    public bool RaiseHeadroom()
    {
        (double before, goodFrames) = (extraHeadroomDb, 0);
        return (extraHeadroomDb = Math.Min(before + 1, 6)) > before;
    }

    /// <summary>Returns the predicted share of rows that will miss; 1 if nobody was heard.</summary>
    public double Adopt(ChannelState channels, ReadOnlySpan<PilotMeasurement> soundings, long round)
    {
        int[] members = [.. nodes.Select(node => node.Index).Where(node => channels.Present[node])];
        (alignment, soundingRound, Age, leastVariance) = (null, round, 0, double.PositiveInfinity);
        if (members.Length == 0)
            return 1;

        PilotMeasurement[] levels = soundings.ToArray();
        double median = members.Select(node => levels[node].Snr).Order().ElementAt(members.Length / 2);
        int[] strong = [.. members.Where(node => levels[node].Snr >= WeakRatio * median)];
        double missRate = Align(channels, members);

        // In auto the fallback spreads the weak node's symbols, which serves it better than leaving it out.
        bool leaveOut = missRate > BearableMissRate && strong.Length < members.Length
            && plan.Job.Mode == LinkMode.Aligned;
        SetAside(leaveOut ? [.. members.Except(strong)] : []);
        foreach (NodeContext node in nodes)
            (epochs[node.Index], trims[node.Index]) = (node.Epoch, 0);
        return leaveOut ? Align(channels, strong) : missRate;
    }

    /// <summary>Null for a node that is not aligned.</summary>
    public Order? OrderFor(NodeContext node) =>
        alignment?.Precoders[node.Index] is not { } precoder || epochs[node.Index] != node.Epoch
            ? null
            : new Order
            {
                Duty = Duty.SendAligned,
                SoundingRound = soundingRound,
                PhaseRadians = trims[node.Index],
                Precoder = node.LastReply.SoundingRound == soundingRound
                    ? ByteString.Empty
                    : ByteString.CopyFrom(PackedPlanes.Pack(precoder.Re, precoder.Im)),
            };

    /// <summary>
    /// Each frame shows a node's phase error: that of its sounding, which stays, and that of its latest prediction,
    /// which does not. Their running mean is the first alone. Returns whether the alignment is now spent.
    /// </summary>
    /// <param name="failedShare">Of misses, beyond which a frame has failed.</param>
    public bool Learn(ReadOnlySpan<Complex> gains, double meanVariance, double missRate, double failedShare)
    {
        double weight = Math.Max(LeastTrimWeight, 1.0 / (++Age + 1));
        for (int node = 0; node < gains.Length; node++)
            trims[node] -= weight * gains[node].Phase;

        if (missRate <= BearableMissRate)
            formats.CountGoodAlignedFrame();
        if (missRate <= BearableMissRate && ++goodFrames % 32 == 0)
            extraHeadroomDb = Math.Max(0, extraHeadroomDb - 1);
        leastVariance = Math.Min(leastVariance, meanVariance);
        double worstRate = Math.Max(missRate, plan.Link.Code.MissRate(meanVariance));
        bool missing = worstRate > BearableMissRate;
        bool spent = missing && (meanVariance > StaleRatio * leastVariance || fleeting);

        // Where even a fresh alignment misses and the next frame is worse still, every frame gets its own sounding.
        fleeting = spent && (Age == 1 || (Age == 2 && missedWhenFresh));
        missedWhenFresh = missing;
        if (spent || (Age >= FramesBetweenChances && (worstRate > failedShare || setAside.Contains(true))))
            alignment = null;
        return spent;
    }

    private double Align(ChannelState channels, int[] members)
    {
        alignment = Aligner.Align(channels, members, formats.Format.Streams, plan.Link.Seed);
        Span<float> variances = alignment.Combiner.Variance.All;
        double variance = TensorPrimitives.Sum(variances) / (variances.Length * formats.Format.Spread);
        return plan.Link.Code.MissRate(variance * Decibels.ToPower(HeadroomDb));
    }

    private void SetAside(int[] weak)
    {
        if (weak.Any(node => !setAside[node]))
        {
            Log.Warning(
                "Too weak to align, and left out of the results: {Nodes}. Move it nearer, or use --mode auto.",
                NodeTable.NamesOf(weak.Select(node => nodes[node])));
        }
        setAside = [.. nodes.Select(node => weak.Contains(node.Index))];
    }
}
