using VecComp.Dsp.Combining;
using VecComp.Dsp.Precoding;
using VecComp.Link.Frames;
using VecComp.Link.Receiver;
using VecComp.Simd;

namespace VecComp.Link.Schemes.Aligned;

/// <summary>
/// Combines an aligned frame with the sounding's weights, following the phase that all nodes have in common.
/// </summary>
internal sealed class AlignedEqualiser(LinkPlan link, Spreading spreading, Demodulator demodulator)
{
    /// <summary>How far the common phase may turn while the weights stand still.</summary>
    private const double StepRadians = 0.002;

    public Spreading Spreading => spreading;

    public AlignmentMonitor Monitor { get; } =
        new(link.SignatureSeed, link.Nodes, link.ReceiveAntennas, spreading);

    /// <param name="heard">Takes the nodes whose pilots are in the frame.</param>
    public void Equalise(Capture capture, FramePlan frame, DataRound round, SymbolEstimates estimates, Span<bool> heard)
    {
        Combiner combiner = round.Combiner
            ?? throw new ArgumentException("An aligned round has a combiner.", nameof(round));
        demodulator.Assume(capture);
        for (int symbol = 0; symbol < SharedPilots.Symbols; symbol++)
        {
            (int block, int index) = Math.DivRem(symbol, SharedPilots.SymbolsPerBlock);
            Monitor.Observe(symbol, demodulator.Symbol(frame.PilotSymbol(block, index)), combiner);
        }
        if (!Monitor.Estimate(round.Senders, combiner))
            return;
        Monitor.Present.CopyTo(heard);

        int held =
            (int)Math.Clamp(frame.BlockSpacing * StepRadians / Math.Abs(Monitor.TurnRadians), 1, frame.DataSymbols);
        for (int first = 0; first < frame.DataSymbols; first += held)
        {
            int symbols = Math.Min(held, frame.DataSymbols - first);
            Combiner followed =
                Monitor.Follow(combiner, (first + ((frame.BlockSymbols + symbols) / 2.0)) / frame.BlockSpacing);
            for (int symbol = first; symbol < first + symbols; symbol++)
            {
                ComplexPlanes subcarriers = demodulator.Symbol(frame.FirstDataSymbol + symbol);
                if (frame.Format.IsRealValued)
                    estimates.CombineReal(symbol, subcarriers, followed);
                else
                    estimates.Combine(symbol, subcarriers, followed);
            }
        }
    }
}
