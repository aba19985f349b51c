using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Link.Frames;
using VecComp.Link.Receiver;
using VecComp.Simd;

namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>Combines a frame whose nodes sent through random beamformers, with weights from its own pilots.</summary>
internal sealed class OpenLoopEqualiser(
    LinkPlan link, Spreading spreading, Demodulator demodulator, ChannelReader channels, StageClock? clock)
{
    /// <summary>What holding the weights still may add to the disturbance, in units of the noise.</summary>
    private const double HoldingError = 0.1;

    private const int MostUpdates = 16;

    private readonly Combiner combiner = new(link.ReceiveAntennas, spreading);
    private readonly OpenLoopCombinerDesign design = new(
        [.. Enumerable.Range(0, link.Nodes).Select(node => link.BeamformerOf(node, spreading))], link.ReceiveAntennas,
        spreading);

    public Spreading Spreading => spreading;

    /// <summary>As at the end of the last frame.</summary>
    public Combiner Combiner => combiner;

    /// <param name="heard">Takes the nodes whose pilots are in the frame.</param>
    public void Equalise(Capture capture, FramePlan frame, SymbolEstimates estimates, Span<bool> heard)
    {
        demodulator.Find(capture);
        clock?.Lap(Stage.Sync);
        channels.Estimate(frame);
        clock?.Lap(Stage.Estimation);
        int held = SymbolsPerUpdate(frame);
        for (int first = 0; first < frame.DataSymbols; first += held)
        {
            int symbols = Math.Min(held, frame.DataSymbols - first);
            ChannelState state = channels.During(frame, frame.FirstDataSymbol + first, symbols);
            clock?.Lap(Stage.Tracking);
            state.Present.CopyTo(heard);
            if (!heard.Contains(true))
                return;
            design.Design(frame.Format.Mode == LinkMode.Paper, state, combiner);
            clock?.Lap(Stage.Weights);
            for (int symbol = first; symbol < first + symbols; symbol++)
            {
                ComplexPlanes subcarriers = demodulator.Symbol(frame.FirstDataSymbol + symbol);
                clock?.Lap(Stage.Fft);
                estimates.Combine(symbol, subcarriers, combiner);
                clock?.Lap(Stage.Combining);
            }
        }
    }

    private int SymbolsPerUpdate(FramePlan frame)
    {
        double longest = frame.BlockSpacing * channels.Estimator.LongestHold(HoldingError);
        int updates = (int)Math.Clamp(Math.Ceiling(frame.DataSymbols / longest), 1, MostUpdates);
        return (frame.DataSymbols + updates - 1) / updates;
    }
}
