namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>Open loop with the paper's combiner, U = Σ HₖVₖ / Nr, which takes all nodes to be equally strong.</summary>
internal sealed class PaperScheme() : OpenLoopScheme(asInPaper: true)
{
    public override string Name => "paper";

    public override IReadOnlyList<int> Spreads { get; } = [1];

    public override string Advice(Job job) =>
        $"The paper's combiner needs rx × spread far above nodes × streams, which is " +
        $"{job.Nodes * (job.Streams ?? 1)}, and it is {job.ReceiveAntennas * (job.Spread ?? 1)}: " +
        (job.Spread == MostSpread ? "use more antennas or fewer levels" : $"try --spread {MostSpread}") +
        ", or use --mode mmse or --mode auto.";

    public override ISchemeController CreateController(
        Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power) => new Controller(plan, power);

    /// <summary>The format is fixed. A sounding levels a new node's power before its first frame.</summary>
    private sealed class Controller(Plan plan, PowerControl power) : ISchemeController
    {
        public FrameFormat Format => plan.Format;

        public int DataSymbols => plan.Link.DataSymbols;

        public bool NeedsSounding(int soundings) => soundings == 0 && power.AwaitsMeasurements;

        public double[] GainsDb() => power.GainsDb(toleranceDb: 0);

        public Verdict Review(FrameReport frame, bool failed, bool backedOff) => Verdict.Unchanged;
    }
}
