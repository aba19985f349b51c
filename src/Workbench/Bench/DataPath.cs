using VecComp.Dsp.Combining;

namespace VecComp.Workbench.Bench;

/// <summary>The receiver's conversion, FFT and combining of a frame's data symbols, with precomputed weights.</summary>
internal sealed class DataPath
{
    private readonly FramePlan plan;

    public DataPath(BenchFrame frame)
    {
        (plan, LinkPlan link, Spreading spreading) = (frame.Frame, frame.Link, frame.Round.Format.Spreading);
        Demodulator = new Demodulator(link.SignatureSeed, link.ReceiveAntennas);
        Combiner = new Combiner(link.ReceiveAntennas, spreading);
        var channels = new PilotReader(link, Demodulator, null);
        Demodulator.Find(frame.Capture);
        channels.Estimate(plan);
        new OpenLoopCombinerDesign(
            [.. Enumerable.Range(0, link.Nodes).Select(node => link.BeamformerOf(node, spreading))],
            link.ReceiveAntennas, spreading)
            .Design(asInPaper: false, channels.During(plan, plan.FirstDataSymbol, plan.DataSymbols), Combiner);
        Estimates.Begin(plan);
    }

    public Demodulator Demodulator { get; }

    public Combiner Combiner { get; }

    public SymbolEstimates Estimates { get; } = new();

    public void Run()
    {
        for (int symbol = 0; symbol < plan.DataSymbols; symbol++)
            Estimates.Combine(symbol, Demodulator.Symbol(plan.FirstDataSymbol + symbol), Combiner);
    }
}
