namespace VecComp.Link.Schemes.Aligned;

/// <summary>
/// Closed-loop precoding: from a sounding, the computation point gives each node the precoder under which all arrive
/// along one direction and in one phase. A spread of two is <see cref="RealSignalling"/>.
/// <code>
/// | shared pilots | data | shared pilots |
/// </code>
/// </summary>
internal sealed class AlignedScheme : IScheme
{
    public string Name => "aligned";

    public IReadOnlyList<int> Spreads { get; } = [1, RealSignalling.Spread];

    public int MostSpread => RealSignalling.Spread;

    public bool NeedsBulkFeedback => true;

    public int LeastDimensions(int nodes, int streams) => 0;

    public bool Fits(int nodes, int transmitAntennas, int receiveAntennas, Spreading spreading) => true;

    public double EqualiserEntries(LinkPlan link, Spreading spreading) => 0;

    public string Advice(Job job) => job.Scheme is null
        ? "Use fewer levels, or more antennas or power."
        : "Use --mode auto, shared clocks, or more antennas or power.";

    public FramePlan Frame(LinkPlan link, Spreading spreading, RowLayout layout) =>
        new(spreading, layout, PreambleSymbols: 0, SharedPilots.SymbolsPerBlock);

    public bool CanEqualise(DataRound round) => round.Combiner?.Spreading.Streams == round.Format.Streams;

    public IForecaster CreateForecaster(LinkModel model) => new AlignedForecaster(model);

    public ITransmitter CreateTransmitter(LinkPlan link, int node) => new AlignedTransmitter(link, node);

    public IEqualiser CreateEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading) =>
        new AlignedEqualiser(frontEnd, spreading);

    public ISchemeController CreateController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power) =>
        new PrecodingController(plan, nodes, power);
}
