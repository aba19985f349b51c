namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>Open loop with the MMSE combiner for the sum, over antennas and spread subcarriers.</summary>
internal sealed class MmseScheme() : OpenLoopScheme(asInPaper: false)
{
    /// <summary>Nodes × streams, which the combiner must tell apart.</summary>
    private const int MostColumns = 512;

    public override string Name => "mmse";

    /// <summary>The longest spread for each number of groups: a shorter one would leave subcarriers empty.</summary>
    public override IReadOnlyList<int> Spreads { get; } = [.. Enumerable.Range(1, Ofdm.Subcarriers)
        .Where(spread => Ofdm.Subcarriers / (spread + 1) < Ofdm.Subcarriers / spread)];

    public override int LeastDimensions(int nodes, int streams) => nodes * streams;

    public override bool Fits(int nodes, int transmitAntennas, int receiveAntennas, Spreading spreading) =>
        nodes * spreading.Streams <= MostColumns && base.Fits(nodes, transmitAntennas, receiveAntennas, spreading);

    public override double EqualiserEntries(LinkPlan link, Spreading spreading) =>
        base.EqualiserEntries(link, spreading) + (Math.Pow(link.Nodes * spreading.Streams, 2) * Lanes.Widest);

    public override string Advice(Job job) => job.Spread is null
        ? "Use fewer levels, or more antennas or power."
        : "Leave --spread to be chosen, or use more antennas or power.";

    public override ISchemeController CreateController(
        Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power) => new OuterLoop(plan, power);
}
