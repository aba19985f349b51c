namespace VecComp.Link.Schemes.Aligned;

/// <summary>Combines with the sounding's weights, and tracks the common phase error on the shared pilots.</summary>
internal sealed class AlignedEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading) : ISumEqualiser
{
    /// <summary>How far the common phase may turn while the weights stand still.</summary>
    private const double StepRadians = 0.002;

    private readonly ComplexPlanes band = new(1, Ofdm.Subcarriers);
    private readonly AlignmentMonitor monitor =
        new(frontEnd.Link.SignatureSeed, frontEnd.Link.Nodes, frontEnd.Link.ReceiveAntennas, spreading);

    private Combiner? tracked;

    public void Equalise(Capture capture, DataRound round, SymbolEstimates estimates, Span<bool> heard)
    {
        (Demodulator demodulator, FramePlan frame, Combiner combiner) =
            (frontEnd.Demodulator, estimates.Frame, round.Combiner!);
        demodulator.Assume(capture);
        for (int symbol = 0; symbol < SharedPilots.Symbols; symbol++)
        {
            (int block, int index) = Math.DivRem(symbol, SharedPilots.SymbolsPerBlock);
            monitor.Observe(symbol, demodulator.Symbol(frame.PilotSymbol(block, index)), combiner);
        }
        if (!monitor.Estimate(round.Senders, combiner))
            return;
        monitor.Present.CopyTo(heard);

        int held =
            (int)Math.Clamp(frame.BlockSpacing * StepRadians / Math.Abs(monitor.TurnRadians), 1, frame.DataSymbols);
        for (int first = 0; first < frame.DataSymbols; first += held)
        {
            int symbols = Math.Min(held, frame.DataSymbols - first);
            tracked = monitor.Follow(combiner, (first + ((frame.BlockSymbols + symbols) / 2.0)) / frame.BlockSpacing);
            for (int symbol = first; symbol < first + symbols; symbol++)
                Combine(symbol, demodulator.Symbol(frame.FirstDataSymbol + symbol), estimates);
        }
        tracked = monitor.Follow(combiner, 1);
    }

    public void Combine(int dataSymbol, ComplexPlanes subcarriers, SymbolEstimates estimates)
    {
        if (spreading.Spread != RealSignalling.Spread)
        {
            estimates.Combine(dataSymbol, subcarriers, tracked!);
            return;
        }
        for (int stream = 0; stream < spreading.Streams; stream++)
        {
            int at = ((dataSymbol * spreading.Streams) + stream) * Ofdm.HalfBand;
            tracked!.Apply(subcarriers, stream, band[0]);
            RealSignalling.Join(band[0], estimates.Sums.Slice(at, Ofdm.HalfBand));
            RealSignalling.JoinVariances(tracked.Variance[stream], estimates.Variances[at..]);
            estimates.Gains.Slice(at, Ofdm.HalfBand).Fill(1);
        }
    }

    public NodeMeasurement Measure(int node) => new(Heard: true, PhaseErrorRadians: monitor.NodeGains[node].Phase);
}
