namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>
/// Open loop: nodes have no CSI, and send through seeded random beamformers. Every frame carries each node's own
/// pilots, from which the computation point designs the combiner.
/// </summary>
internal abstract class OpenLoopScheme(bool asInPaper) : IScheme
{
    /// <summary>Nodes × streams × receive antennas × spread: the entries of one group's channel matrix.</summary>
    private const int MostChannelEntries = 1 << 20;

    public abstract string Name { get; }

    public abstract IReadOnlyList<int> Spreads { get; }

    public int MostSpread => Ofdm.Subcarriers;

    public virtual int LeastDimensions(int nodes, int streams) => 0;

    public virtual bool Fits(int nodes, int transmitAntennas, int receiveAntennas, Spreading spreading) =>
        (long)nodes * spreading.Streams * receiveAntennas * spreading.Spread <= MostChannelEntries;

    public virtual double EqualiserEntries(LinkPlan link, Spreading spreading) =>
        (double)link.Nodes * spreading.Streams * link.ReceiveAntennas * spreading.Spread * Lanes.Pad(spreading.Groups);

    public abstract string Advice(Job job);

    public FramePlan Frame(LinkPlan link, Spreading spreading, RowLayout layout) =>
        FramePlan.WithNodePilots(link.Pilots, spreading, layout);

    public bool CanEqualise(DataRound round) => true;

    public IForecaster CreateForecaster(LinkModel model) => new OpenLoopForecaster(model, asInPaper);

    public ITransmitter CreateTransmitter(LinkPlan link, int node) => new OpenLoopTransmitter(link, node);

    public IEqualiser CreateEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading) =>
        new OpenLoopEqualiser(frontEnd, spreading, asInPaper);

    public abstract ISchemeController CreateController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power);
}
