namespace VecComp.ComputationPoint.Dashboard;

/// <param name="EvmLimit">The EVM of Gaussian noise at which the code just meets the job's target.</param>
internal sealed record QualityView(double EvmLimit, IReadOnlyList<QualityPoint> Points);

/// <summary>One frame's figures. An SNR is the median of the nodes'.</summary>
internal sealed record QualityPoint(double Seconds)
{
    /// <summary>
    /// Decision-directed: the rms distance from the combined symbols to the nearest possible sums, as a share of one
    /// node's rms symbol. Null if the frame has no sums.
    /// </summary>
    public float? Evm { get; init; }

    /// <summary>At nominal power. Null unless pilots or a sounding have measured it since the last point.</summary>
    public float? UplinkSnrDb { get; init; }

    public float? BeaconSnrDb { get; init; }
}

/// <summary>Keeps EVM and SNR over the latest frames.</summary>
internal sealed class LinkQuality(int frames)
{
    private readonly Queue<QualityPoint> points = [];
    private FrameSnapshot? latest;
    private double evmLimit;

    public QualityView? View => latest is null ? null : new(evmLimit, [.. points]);

    public void Take(FrameSnapshot frame, IReadOnlyList<NodeView> nodes)
    {
        if (frame.Run != latest?.Run)
            evmLimit = EvmLimitOf(frame.Run.Plan);
        bool sounded = frame.Channels.Source == ChannelSource.Sounding && !(frame.Channels.Seconds <= latest?.Seconds);
        latest = frame;
        var point = new QualityPoint(frame.Seconds)
        {
            Evm = (float?)frame.Evm,
            UplinkSnrDb = frame.HasOwnPilots || sounded ? Median(nodes.Select(node => node.SnrDb)) : null,
            BeaconSnrDb = Median(nodes.Select(node => node.BeaconSnrDb)),
        };
        points.Keep(point, frames);
    }

    /// <summary>By bisection in decibels, since misses only grow with the noise.</summary>
    private static double EvmLimitOf(Plan plan)
    {
        (double lowDb, double highDb) = (-120, 40);
        while (highDb - lowDb > 0.01)
        {
            double middleDb = (lowDb + highDb) / 2;
            (lowDb, highDb) =
                plan.MissRate(Decibels.ToPower(middleDb)) <= plan.Job.Target ? (middleDb, highDb) : (lowDb, middleDb);
        }
        return Decibels.ToAmplitude(lowDb);
    }

    private static float? Median(IEnumerable<double?> values) =>
        values.OfType<double>().Order().ToArray() is [_, ..] known ? (float)known[known.Length / 2] : null;
}
