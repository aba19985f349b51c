using System.Numerics;
using VecComp.Coding;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Link.Frames;
using VecComp.Link.Schemes.Aligned;
using VecComp.Link.Schemes.OpenLoop;
using VecComp.Simd;

namespace VecComp.Link.Receiver;

/// <summary>
/// From a frame's samples to its rows. It carries nothing from one frame to the next, so a recording decodes as the
/// live run did, and it allocates only when a frame is larger than any before or of another format.
/// </summary>
internal sealed class FrameReceiver
{
    private readonly LinkPlan link;
    private readonly StageClock? clock;
    private readonly Demodulator demodulator;
    private readonly ChannelReader channels;
    private readonly SymbolEstimates estimates = new();
    private readonly NoiseVarianceEstimator audit = new();
    private readonly IdleResourceMeter silence = new();
    private readonly bool[] heard;
    private OpenLoopEqualiser? blind;
    private AlignedEqualiser? aligned;
    private RowBuffers buffers;

    public FrameReceiver(LinkPlan link, IChannelOracle? oracle = null, StageClock? clock = null)
    {
        (this.link, this.clock) = (link, clock);
        demodulator = new Demodulator(link.SignatureSeed, link.ReceiveAntennas);
        channels = new ChannelReader(link, demodulator, oracle);
        heard = new bool[link.Nodes];
        buffers = new RowBuffers(link.Code, 1);
    }

    /// <summary>What the pilots of the last blind frame or sounding showed of each node.</summary>
    public ReadOnlySpan<PilotMeasurement> Soundings => channels.Estimator.Nodes;

    /// <summary>Each node's gain in the last aligned frame, against the common one.</summary>
    public ReadOnlySpan<Complex> AlignedGains => aligned?.Monitor.NodeGains;

    /// <summary>How late a node's last blind frame or sounding came.</summary>
    public double TimingOffsetSamples(int node) => demodulator.TimingOffsetSamples + Soundings[node].DelaySamples;

    public static int CaptureSamples(FramePlan frame) =>
        frame.Samples + (2 * RoundTiming.GuardSamples) + IdleResourceMeter.SamplesAfter(frame);

    public Reception Receive(DataRound round, Capture? capture)
    {
        FramePlan frame = link.Frame(round.Format, round.Rows);
        Prepare(frame);
        if (capture is { } samples)
            Equalise(samples, frame, round);
        if (!heard.Contains(true))
            return Nothing(round, capture);

        Combiner last = frame.Format.IsAligned ? aligned!.Monitor.Follow(round.Combiner!, 1) : blind!.Combiner;
        silence.Correct(estimates, capture!.Value, demodulator, last);
        HardDecide(frame.Layout);
        clock?.Lap(Stage.Decoding);
        if (!audit.Correct(estimates, buffers.Residuals))
            return Nothing(round, capture);
        AssessReliability(frame.Layout);
        return new Reception(round, capture, heard, buffers.Rows, estimates);
    }

    /// <summary>Every node's channel, valid until the next frame.</summary>
    public ChannelState Sound(Capture capture)
    {
        FramePlan frame = link.Sounding();
        demodulator.Assume(capture);
        channels.Estimate(frame);
        return channels.During(frame, frame.FirstDataSymbol, 0);
    }

    private void Prepare(FramePlan frame)
    {
        // Planes an odd number of cache lines apart do not evict one another.
        if (buffers.Sums.Length < frame.Layout.Rows)
            buffers = new RowBuffers(link.Code, Lanes.Pad(frame.Layout.Rows) | Lanes.Widest);
        buffers.Rows.Count = frame.Layout.Rows;
        estimates.Begin(frame);
        Array.Clear(heard);
    }

    private void Equalise(Capture capture, FramePlan frame, DataRound round)
    {
        if (frame.Format.IsAligned)
        {
            if (aligned?.Spreading != frame.Format.Spreading)
                aligned = new AlignedEqualiser(link, frame.Format.Spreading, demodulator);
            aligned.Equalise(capture, frame, round, estimates, heard);
        }
        else
        {
            if (blind?.Spreading != frame.Format.Spreading)
                blind = new OpenLoopEqualiser(link, frame.Format.Spreading, demodulator, channels, clock);
            blind.Equalise(capture, frame, estimates, heard);
        }
    }

    private void HardDecide(RowLayout layout)
    {
        layout.ToPlanes(estimates.Sums.Re, buffers.Sums.Re);
        layout.ToPlanes(estimates.Sums.Im, buffers.Sums.Im);
        buffers.Decoder.HardDecide(buffers.Sums, heard, buffers.Rows, buffers.Residuals);
    }

    private void AssessReliability(RowLayout layout)
    {
        layout.ToPlanes(estimates.Variances, buffers.Variances);
        buffers.Decoder.AssessReliability(buffers.Variances, buffers.Rows);
    }

    private Reception Nothing(DataRound round, Capture? capture)
    {
        Array.Clear(heard);
        Array.Clear(buffers.Rows.Nodes);
        foreach (double[] column in buffers.Rows.Values)
            Array.Fill(column, double.NaN);
        return new Reception(round, capture, heard, buffers.Rows, null);
    }

    private sealed class RowBuffers(Code code, int rows)
    {
        public IDecoder Decoder { get; } = code.CreateDecoder(rows);

        public DecodedRows Rows { get; } = new(code.Columns.Count, rows);

        public ComplexPlanes Sums { get; } = new(code.Slots, rows);

        public Planes Residuals { get; } = new(code.Slots, rows);

        public Planes Variances { get; } = new(code.Slots, rows);
    }
}
