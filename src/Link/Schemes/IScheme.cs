using VecComp.Link.Transmitter;

namespace VecComp.Link.Schemes;

/// <summary>
/// One way to make the nodes' symbols add up, which a job names with <c>mode</c>. It owns its formats, frame layout,
/// forecast, transmitter, equaliser and controller. <see cref="SchemeList"/> has them all.
/// </summary>
internal interface IScheme
{
    /// <summary>As in jobs, reports and recordings.</summary>
    string Name { get; }

    /// <summary>Those that the planner chooses among, shortest first.</summary>
    IReadOnlyList<int> Spreads { get; }

    /// <summary>The longest that a job may ask for.</summary>
    int MostSpread { get; }

    /// <summary>The only kind of code that it can use; null for any.</summary>
    CodingKind? Coding => null;

    bool Carries(Code code) => true;

    /// <summary>False if the functions of a code that it carries come out as estimates.</summary>
    bool IsExactFor(Code code) => true;

    /// <summary>Whether the nodes' symbols add up, so that a check can.</summary>
    bool FormsSums => true;

    /// <summary>False if a row with a missing reading can only be uncertain.</summary>
    bool CountsAbsences => true;

    /// <summary>Whether it needs more feedback than control over the air can carry.</summary>
    bool NeedsBulkFeedback => false;

    /// <summary>The antennas × spread below which no SNR is enough; 0 if there is no such bound.</summary>
    int LeastDimensions(int nodes, int streams);

    /// <summary>Whether the arrays can carry it, and the equaliser's matrices stay within the stated limits.</summary>
    bool Fits(int nodes, int transmitAntennas, int receiveAntennas, Spreading spreading);

    /// <summary>The complex numbers in those matrices.</summary>
    double EqualiserEntries(LinkPlan link, Spreading spreading);

    /// <summary>What to tell a user whose rows miss.</summary>
    string Advice(Job job);

    FramePlan Frame(LinkPlan link, Spreading spreading, RowLayout layout);

    /// <summary>Whether a round that was read from a recording holds all that the equaliser needs.</summary>
    bool CanEqualise(DataRound round);

    /// <summary>Feedback with which a node can warm up alone; null if it needs none, or cannot.</summary>
    CsiFeedback? NeutralFeedback(LinkPlan link, long soundingRound, long measuredRound) => null;

    IForecaster CreateForecaster(LinkModel model);

    ITransmitter CreateTransmitter(LinkPlan link, int node);

    IEqualiser CreateEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading);

    ISchemeController CreateController(Plan plan, IReadOnlyList<NodeContext> nodes, PowerControl power);
}

/// <summary>A scheme's part in planning one job.</summary>
internal interface IForecaster
{
    /// <summary>Longer frames spend less on pilots; shorter ones keep up with phases and channels that move.</summary>
    int DataSymbols { get; }

    /// <summary>On more receive antennas a forecast takes too long to search with.</summary>
    int LargestArray { get; }

    Forecast Predict(Spreading spreading, Code code);
}

/// <summary>A scheme's part in one node: from symbols to the resource grid.</summary>
internal interface ITransmitter
{
    /// <summary>
    /// Whether the bursts add coherently. They must then keep the sounding's phase reference and the granted amplitude.
    /// </summary>
    bool IsCoherent { get; }

    /// <summary>Whether its frames would be misread if they turned by half a cycle.</summary>
    bool NeedsResolvedCfo => true;

    /// <summary>That of the feedback which it holds; 0 for none.</summary>
    long SoundingRound { get; }

    /// <summary>Takes a grant's format and feedback. False if it lacks something that it needs to send.</summary>
    bool Prepare(Grant grant);

    /// <summary>Takes every beacon, on the radio's thread.</summary>
    void TakeBeaconSnr(double snrDb)
    {
    }

    /// <summary>Writes the pilots and the rows of the grant that was prepared last.</summary>
    void Map(Grant grant, FramePlan frame, ReadOnlySpan<int> levels, ResourceMapper grid);
}

/// <summary>
/// A scheme's part in the receiver: an <see cref="ISumEqualiser"/> or an <see cref="IRowEqualiser"/>.
/// </summary>
internal interface IEqualiser
{
    /// <summary>From the frame's own pilots; null if they do not show each node's channel.</summary>
    ChannelState? Channels => null;

    /// <summary>Of a node that was heard in the last frame.</summary>
    NodeMeasurement Measure(int node);
}

/// <summary>From samples to estimates of the sums, for the code's own decoder. It allocates nothing.</summary>
internal interface ISumEqualiser : IEqualiser
{
    /// <param name="heard">Takes the nodes whose pilots are in the frame.</param>
    void Equalise(Capture capture, DataRound round, SymbolEstimates estimates, Span<bool> heard);

    /// <summary>Combines any OFDM symbol into the given place, with the weights that the last frame ended on.</summary>
    void Combine(int dataSymbol, ComplexPlanes subcarriers, SymbolEstimates estimates);
}

/// <summary>From samples straight to rows, where the air forms no sums.</summary>
internal interface IRowEqualiser : IEqualiser
{
    /// <param name="heard">Takes the nodes that sent. If there are none, the rows are left as they were.</param>
    void Decode(Capture capture, DataRound round, FramePlan frame, DecodedRows rows, Span<bool> heard);
}
