namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Each node measures its channel on the downlink, predicts it across the turnaround, and inverts it toward a seeded
/// combiner. A group of <c>spread</c> subcarriers carries <c>streams</c> symbols, each as two real values, because a
/// node cannot tell its channel's common phase from its oscillator's. A codeword that is a single real number takes
/// one of the two, so a group carries twice as many.
/// <code>
/// | downlink pilots | beacon |  turnaround  | shared pilots | data | shared pilots |
/// </code>
/// </summary>
internal sealed class ReciprocalScheme : IScheme
{
    /// <summary>A node's downlink channels must fit one status report.</summary>
    private const int MostAntennaPairs = 32;

    /// <summary>Real pilot values for each node, at least: enough to solve for every node's gain.</summary>
    private const int PilotsPerNode = 4;

    public string Name => "reciprocal";

    public IReadOnlyList<int> Spreads { get; } = [2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26, 34, 52];

    public int MostSpread => Spreads[^1];

    /// <summary>The combiner that both ends know, laid out as a <see cref="RandomBeamformer"/> of the array.</summary>
    public static ComplexPlanes Directions(LinkPlan link, Spreading spreading)
    {
        ComplexPlanes directions = RandomBeamformer.ForNode(
            link.Seed, -1, link.ReceiveAntennas, RealStreams(spreading), BeamformerKind.Orthonormal);
        Vectors.Scale(directions.All, Math.Sqrt(2.0 * spreading.Streams / spreading.Spread), directions.All);
        return directions;
    }

    public static Spreading RealStreams(Spreading spreading) => spreading with { Streams = 2 * spreading.Streams };

    /// <summary>The mean power that zero forcing takes for unit gain, at unit SNR in Rayleigh fading.</summary>
    public static double InversionLoss(Spreading spreading, int transmitAntennas) =>
        2.0 * spreading.Streams / ((spreading.Spread * transmitAntennas) - (2 * spreading.Streams));

    /// <summary>The power of the node whose inverse costs most, against nominal.</summary>
    public static double NeediestNodeDb(Code code, int transmitAntennas, LinkTuning tuning) =>
        (code.IsTolerant ? tuning.NeediestNodeDb.Tolerant : tuning.NeediestNodeDb.Exact)
        - PowerLimits.HeadroomDb(code, transmitAntennas);

    /// <summary>One node's ±1 pilots, [symbol][real stream][group].</summary>
    public static float[] Pilots(LinkPlan link, int node, Spreading spreading)
    {
        int symbols = PilotPlan.Blocks * SchemeList.Reciprocal.Frame(link, spreading, default).BlockSymbols;
        var random = SeededRandom.For(link.SignatureSeed, "reciprocal pilot", node);
        return [.. Enumerable.Range(0, symbols * 2 * spreading.Streams * spreading.Groups)
            .Select(_ => random.NextBits() >> 63 == 0 ? 1f : -1f)];
    }

    public int LeastDimensions(int nodes, int streams) => 0;

    public bool Fits(int nodes, int transmitAntennas, int receiveAntennas, Spreading spreading) =>
        receiveAntennas <= DownlinkPilots.MostAntennas && transmitAntennas * receiveAntennas <= MostAntennaPairs
        && spreading.Streams <= spreading.Spread && 2 * spreading.Streams < spreading.Spread * transmitAntennas
        && 2 * spreading.Streams <= spreading.Spread * receiveAntennas;

    public double EqualiserEntries(LinkPlan link, Spreading spreading) =>
        link.Nodes * Math.Max(PilotsPerNode * link.Nodes, 4.0 * Ofdm.Subcarriers);

    public string Advice(Job job) => job.Spread is null
        ? "Use fewer levels, a shorter --turnaround, or more antennas or power."
        : "Leave --spread to be chosen, or use more antennas or power.";

    public FramePlan Frame(LinkPlan link, Spreading spreading, RowLayout layout)
    {
        int perSymbol = PilotPlan.Blocks * 2 * spreading.Streams * spreading.Groups;
        int symbols =
            Math.Max(SharedPilots.SymbolsPerBlock, ((PilotsPerNode * link.Nodes) + perSymbol - 1) / perSymbol);
        return new FramePlan(link.Code.IsReal ? RealStreams(spreading) : spreading, layout, PreambleSymbols: 0, symbols)
        {
            IsRealOnly = link.Code.IsReal,
        };
    }

    public bool CanEqualise(DataRound round) => round.Combiner is not null;

    public CsiFeedback NeutralFeedback(LinkPlan link, long soundingRound, long measuredRound)
    {
        var firstTerms = new ComplexPlanes(link.TransmitAntennas, 1);
        for (int antenna = 0; antenna < link.TransmitAntennas; antenna++)
            firstTerms[antenna].Set(0, Math.Sqrt(Ofdm.Subcarriers));
        return new CsiFeedback(soundingRound, 0, PackedResponses.Pack(firstTerms, 1, 0))
        {
            Measured = new MeasuredGain(measuredRound, 1),
        };
    }

    public IForecaster CreateForecaster(LinkModel model) => new ReciprocalForecaster(model);

    public ITransmitter CreateTransmitter(LinkPlan link, int node) => new ReciprocalTransmitter(link, node);

    public IEqualiser CreateEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading) =>
        new ReciprocalEqualiser(frontEnd, spreading);

    public ISchemeController CreateController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power) =>
        new ReciprocalController(plan, nodes, power);
}
