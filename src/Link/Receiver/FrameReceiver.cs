using VecComp.Link.Check;

namespace VecComp.Link.Receiver;

/// <summary>The receiver's stages that all schemes' equalisers share.</summary>
internal sealed record ReceiverFrontEnd(LinkPlan Link, Demodulator Demodulator, PilotReader Pilots, StageClock? Clock);

/// <summary>
/// From a frame's samples to its rows. It carries nothing from one frame to the next, so a recording decodes as the
/// live run did, and it allocates only when a frame is larger than any before or of another format.
/// </summary>
internal sealed class FrameReceiver
{
    private readonly LinkPlan link;
    private readonly ReceiverFrontEnd frontEnd;
    private readonly IdleResourceMeter idleResources = new();
    private readonly NoiseVarianceEstimator noiseVariance = new();
    private (FrameFormat Format, IEqualiser Equaliser)? inUse;
    private FrameBuffers? own;
    private BlockChecker? checker;
    private RowDecoder? checks;
    private CheckOutcome outcome;

    public FrameReceiver(LinkPlan link, IChannelOracle? oracle = null, StageClock? clock = null)
    {
        var demodulator = new Demodulator(link.SignatureSeed, link.ReceiveAntennas);
        this.link = link;
        frontEnd = new ReceiverFrontEnd(link, demodulator, new PilotReader(link, demodulator, oracle), clock);
    }

    public static int CaptureSamples(FramePlan frame) =>
        frame.Samples + (2 * RoundTiming.GuardSamples) + IdleResourceMeter.SamplesAfter(frame);

    /// <param name="capture">Null makes the round's rows lost.</param>
    /// <param name="buffers">By default the receiver's own, which the next frame overwrites.</param>
    public Reception Receive(DataRound round, Capture? capture, FrameBuffers? buffers = null)
    {
        buffers ??= own ??= new FrameBuffers(link);
        IEqualiser equaliser = Prepare(round, buffers);
        (bool[] heard, NodeMeasurement[] nodes, RowDecoder decoder) = (buffers.Heard, buffers.Nodes, buffers.Decoder);
        bool decoded = capture is { } samples && equaliser switch
        {
            ISumEqualiser ofSums => Decode(samples, round, ofSums, buffers),
            _ => Decode(samples, round, (IRowEqualiser)equaliser, buffers),
        };
        if (!decoded)
        {
            Array.Clear(heard);
            decoder.LoseRows();
        }
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = heard[node] ? equaliser.Measure(node) : default;
        SymbolEstimates? estimates = decoded && equaliser is ISumEqualiser ? buffers.Estimates : null;
        return new Reception(round, capture, heard, nodes, decoder.Rows, estimates)
        {
            Check = outcome,
            Residuals = decoder.Residuals,
            Channels = decoded ? equaliser.Channels : null,
        };
    }

    public Sounding Sound(Capture capture)
    {
        FramePlan frame = link.Sounding();
        frontEnd.Demodulator.Assume(capture);
        frontEnd.Pilots.Estimate(frame);
        ChannelState channels = frontEnd.Pilots.During(frame, frame.FirstDataSymbol, 0);
        NodeMeasurement Measure(bool present, int node) => present ? frontEnd.Pilots.Measure(node) : default;
        return new Sounding(channels, [.. channels.Present.Select(Measure)]);
    }

    private static bool Decode(Capture capture, DataRound round, IRowEqualiser equaliser, FrameBuffers buffers)
    {
        equaliser.Decode(capture, round, buffers.Estimates.Frame, buffers.Decoder.Rows, buffers.Heard);
        return buffers.Heard.Contains(true);
    }

    /// <summary>The receive chain. False if nobody was heard, or the estimates are not numbers.</summary>
    private bool Decode(Capture capture, DataRound round, ISumEqualiser equaliser, FrameBuffers buffers)
    {
        (SymbolEstimates estimates, bool[] heard, RowDecoder decoder) =
            (buffers.Estimates, buffers.Heard, buffers.Decoder);
        equaliser.Equalise(capture, round, estimates, heard);
        if (!heard.Contains(true))
            return false;
        idleResources.Correct(estimates, capture, frontEnd.Demodulator, equaliser);
        RowDecoder? digits = round.Blocks > 0 ? checks : null;
        decoder.HardDecide(estimates, heard);
        digits?.HardDecide(estimates, heard);
        frontEnd.Clock?.Lap(Stage.Decoding);
        if (!noiseVariance.Correct(estimates, decoder, digits))
            return false;
        decoder.AssessReliability(estimates);
        digits?.AssessReliability(estimates);
        frontEnd.Clock?.Lap(Stage.Status);
        if (digits is not null && link.Check?.Key is not null)
            outcome = (checker ??= new BlockChecker(link)).Verify(round, estimates.Frame, heard, decoder, digits);
        frontEnd.Clock?.Lap(Stage.Check);
        return true;
    }

    private IEqualiser Prepare(DataRound round, FrameBuffers buffers)
    {
        FramePlan frame = link.Frame(round);
        buffers.Begin(frame);
        outcome = default;
        if (frame.Blocks > 0)
            checks = (checks ?? new RowDecoder(link.Code.CheckCode!.Code, 1)).For(frame.Checks, frame.Layout.Elements);
        if (inUse?.Format != round.Format)
            inUse = (round.Format, round.Format.Scheme.CreateEqualiser(frontEnd, round.Format.Spreading));
        return inUse.Value.Equaliser;
    }
}
