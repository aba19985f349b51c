namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>Combines a frame with weights from its own pilots, renewed as often as the channels' change asks.</summary>
internal sealed class OpenLoopEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading, bool asInPaper) : ISumEqualiser
{
    /// <summary>What holding the weights still may add to the interference, in units of the noise.</summary>
    private const double HoldingError = 0.1;

    private const int MostUpdates = 16;

    private readonly Combiner combiner = new(frontEnd.Link.ReceiveAntennas, spreading);
    private readonly OpenLoopCombinerDesign design = new(
        [.. Enumerable.Range(0, frontEnd.Link.Nodes).Select(node => frontEnd.Link.BeamformerOf(node, spreading))],
        frontEnd.Link.ReceiveAntennas,
        spreading);

    public ChannelState? Channels { get; private set; }

    public void Equalise(Capture capture, DataRound round, SymbolEstimates estimates, Span<bool> heard)
    {
        (_, Demodulator demodulator, PilotReader pilots, StageClock? clock) = frontEnd;
        FramePlan frame = estimates.Frame;
        demodulator.Find(capture);
        clock?.Lap(Stage.Sync);
        pilots.Estimate(frame);
        clock?.Lap(Stage.Estimation);
        int held = SymbolsPerUpdate(frame);
        for (int first = 0; first < frame.DataSymbols; first += held)
        {
            int symbols = Math.Min(held, frame.DataSymbols - first);
            ChannelState state = Channels = pilots.During(frame, frame.FirstDataSymbol + first, symbols);
            clock?.Lap(Stage.Tracking);
            state.Present.CopyTo(heard);
            if (!heard.Contains(true))
                return;
            design.Design(asInPaper, state, combiner);
            clock?.Lap(Stage.Weights);
            for (int symbol = first; symbol < first + symbols; symbol++)
            {
                ComplexPlanes subcarriers = demodulator.Symbol(frame.FirstDataSymbol + symbol);
                clock?.Lap(Stage.Fft);
                Combine(symbol, subcarriers, estimates);
                clock?.Lap(Stage.Combining);
            }
        }
    }

    public void Combine(int dataSymbol, ComplexPlanes subcarriers, SymbolEstimates estimates) =>
        estimates.Combine(dataSymbol, subcarriers, combiner);

    public NodeMeasurement Measure(int node) => frontEnd.Pilots.Measure(node);

    private int SymbolsPerUpdate(FramePlan frame)
    {
        double longest = frame.BlockSpacing * frontEnd.Pilots.Estimator.LongestHold(HoldingError);
        int updates = (int)Math.Clamp(Math.Ceiling(frame.DataSymbols / longest), 1, MostUpdates);
        return (frame.DataSymbols + updates - 1) / updates;
    }
}
