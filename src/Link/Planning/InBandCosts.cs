using VecComp.Dsp.Fec;

namespace VecComp.Link.Planning;

/// <summary>Predicts the OFDM symbols of control over the air, from the usual lengths of its messages.</summary>
internal static class InBandCosts
{
    /// <summary>Between downlink blocks at most, so that a node may miss two.</summary>
    public const double KeepAliveSeconds = 0.25;

    /// <summary>The longest request to join, with its envelope.</summary>
    public const int JoinBytes = 44;

    /// <summary>Kept from a link's measured SNR, for fading across the band and in time.</summary>
    public const double MarginDb = 3;

    private const int OrderBytes = 62, AnswerBytes = 15, ReportBytes = 42, JobBytes = 350;

    /// <summary>The block of a frame's grant, with a measured gain for each node. 0 on a network.</summary>
    public static int GrantSymbols(Job job, int bytesPerNode = 2) =>
        job.Control == ControlPath.Air ? Downlink(job).SymbolsFor(OrderBytes + (bytesPerNode * job.Nodes)) : 0;

    /// <summary>The job, the nodes' requests to join and the answers, and the farewells, with their beacons.</summary>
    public static double Session(Job job) => (7 * (Beacon.Symbols + 1))
        + Downlink(job).SymbolsFor(JobBytes + (AnswerBytes * job.Nodes))
        + (job.Nodes * (2 + Uplink(job, -MarginDb).SymbolsFor(JoinBytes)));

    /// <summary>For each live row: a round that asks the nodes for it, and keep-alives while it is awaited.</summary>
    public static double Survey(Job job) =>
        (Beacon.Symbols + 1 + GrantSymbols(job, 0)) * Math.Max(1, (job.RowIntervalSeconds ?? 0) / KeepAliveSeconds);

    /// <summary>So many bytes to and from each node after a sounding. The calibration is the smaller part.</summary>
    public static double Feedback(Job job, double bytes) => bytes == 0 ? 0
        : Beacon.Symbols + (job.Nodes * (1 + Uplink(job, 0).SymbolsFor(ReportBytes + (int)bytes)));

    private static Mcs Downlink(Job job) =>
        Mcs.For(LinkModel.WeakestSnrDb(job) + Decibels.FromPower(job.TransmitAntennas) - MarginDb);

    private static Mcs Uplink(Job job, double extraDb) =>
        Mcs.For(LinkModel.WeakestSnrDb(job) + Decibels.FromPower(job.ReceiveAntennas) - MarginDb + extraDb);
}
