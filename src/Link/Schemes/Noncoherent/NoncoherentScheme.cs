using VecComp.Coding.Sections;

namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Energy detection, with no phase or CSI at either end. A row has a cell of <c>spread</c> / 2 subcarriers for each
/// level, and a node puts its energy in its level's cell. The outermost cells with energy are the exact minimum and
/// maximum; the amounts of energy estimate the histogram.
/// <code>
/// | presence | rows: level 0 … level Q − 1, no reading, always empty | presence |
/// </code>
/// </summary>
internal sealed class NoncoherentScheme : IScheme
{
    /// <summary>Every codeword has the same power, so none needs the headroom that other schemes keep.</summary>
    public const double ExtraGainDb = 2.5;

    public string Name => "noncoherent";

    public IReadOnlyList<int> Spreads { get; } = [2, 4, 8, 16, 26, 52, 104];

    public int MostSpread => Spreads[^1];

    public CodingKind? Coding => CodingKind.Histogram;

    public bool FormsSums => false;

    public bool CountsAbsences => false;

    public bool Carries(Code code) => code is Codebook { Sections: [HistogramSection] };

    public bool IsExactFor(Code code) => ((Codebook)code).Functions.All(function => function.FollowsFromExtremes);

    public int LeastDimensions(int nodes, int streams) => 0;

    public bool Fits(int nodes, int transmitAntennas, int receiveAntennas, Spreading spreading) =>
        spreading.Streams == 1 && spreading.Spread % 2 == 0;

    public double EqualiserEntries(LinkPlan link, Spreading spreading) => (link.DataSymbols + 1) * Ofdm.Subcarriers;

    public string Advice(Job job) => job.Spread is null
        ? "Use more antennas or power."
        : "Leave --spread to be chosen, or use more antennas or power.";

    /// <summary>A slot is two cells, and a row has one more slot than its histogram code.</summary>
    public FramePlan Frame(LinkPlan link, Spreading spreading, RowLayout layout) => new(
        spreading, layout with { Slots = layout.Slots + 1 }, PreambleSymbols: 0,
        BlockSymbols: (link.Nodes + Ofdm.HalfBand - 1) / Ofdm.HalfBand);

    public bool CanEqualise(DataRound round) => true;

    public IForecaster CreateForecaster(LinkModel model) => new NoncoherentForecaster(model);

    public ITransmitter CreateTransmitter(LinkPlan link, int node) => new NoncoherentTransmitter(link, node);

    public IEqualiser CreateEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading) =>
        new EnergyDetector(frontEnd);

    public ISchemeController CreateController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power) =>
        new Controller(plan, power);

    /// <summary>Energies count nodes only if all arrive equally strong. Failed frames lengthen the spread.</summary>
    private sealed class Controller(Plan plan, PowerControl power) : ISchemeController
    {
        private int streak;

        public FrameFormat Format { get; private set; } = plan.Format;

        public int DataSymbols => plan.Link.DataSymbols;

        public bool NeedsSounding(int soundings) => soundings == 0 && power.AwaitsMeasurements;

        public double[] GainsDb() => [.. power.GainsDb(toleranceDb: 0).Select(gainDb => gainDb + ExtraGainDb)];

        public Verdict Review(FrameReport frame, bool failed, bool backedOff)
        {
            if (backedOff || plan.Job.Spread is not null || frame.Data.Format != Format || !frame.HeardAllSenders)
                return Verdict.Unchanged;
            streak = failed ? Math.Min(streak, 0) - 1 : Math.Max(streak, 0) + 1;
            if (streak >= plan.Tuning.LowerRankFrames)
                Format = plan.Format;
            int longer = Format.Scheme.Spreads.FirstOrDefault(spread => spread > Format.Spread, int.MaxValue);
            if (streak > -plan.Tuning.FailuresBeforeStep || longer > plan.Tuning.MostSpreadGrowth * plan.Format.Spread)
                return Verdict.Unchanged;
            (Format, streak) = (Format with { Spread = longer }, 0);
            return Verdict.MoreRobust;
        }
    }
}
