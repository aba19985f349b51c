namespace VecComp.Link.Receiver;

/// <summary>Estimates every node's channel from its own pilots, in an open-loop frame or a sounding.</summary>
internal sealed class PilotReader(LinkPlan link, Demodulator demodulator, IChannelOracle? oracle)
{
    private readonly ChannelState state = new(link.Nodes, link.TransmitAntennas, link.ReceiveAntennas);

    public ChannelEstimator Estimator { get; } = new(link.Pilots, link.ReceiveAntennas);

    public void Estimate(FramePlan frame)
    {
        for (int block = 0; block < PilotPlan.Blocks; block++)
        {
            for (int symbol = 0; symbol < frame.BlockSymbols; symbol++)
            {
                ComplexPlanes subcarriers = demodulator.Symbol(frame.PilotSymbol(block, symbol));
                for (int antenna = 0; antenna < subcarriers.Rows; antenna++)
                    Estimator.Observe(block, symbol, antenna, subcarriers[antenna]);
            }
        }
        Estimator.Estimate();
    }

    /// <summary>The channels in the middle of a run of the frame's symbols, valid until the next call.</summary>
    public ChannelState During(FramePlan frame, int firstSymbol, int symbols)
    {
        Estimator.Evaluate(firstSymbol - frame.PreambleSymbols + (symbols / 2.0), frame.BlockSpacing, symbols, state);
        oracle?.Tell(demodulator.WindowSample(firstSymbol + (symbols / 2)), state);
        return state;
    }

    public NodeMeasurement Measure(int node) => new(
        true, Estimator.Nodes[node].Snr, demodulator.TimingOffsetSamples + Estimator.Nodes[node].DelaySamples);
}
