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
    private readonly SymbolEstimates estimates = new();
    private readonly IdleResourceMeter idleResources = new();
    private readonly NoiseVarianceEstimator noiseVariance = new();
    private readonly bool[] heard;
    private readonly NodeMeasurement[] nodes;
    private readonly BlockChecker? checker;
    private (FrameFormat Format, IEqualiser Equaliser)? inUse;
    private RowDecoder decoder;
    private RowDecoder? checks;
    private CheckOutcome outcome;

    public FrameReceiver(LinkPlan link, IChannelOracle? oracle = null, StageClock? clock = null)
    {
        var demodulator = new Demodulator(link.SignatureSeed, link.ReceiveAntennas);
        frontEnd = new ReceiverFrontEnd(link, demodulator, new PilotReader(link, demodulator, oracle), clock);
        (this.link, heard, nodes) = (link, new bool[link.Nodes], new NodeMeasurement[link.Nodes]);
        (decoder, checker) = (new RowDecoder(link.Code, 1), link.Check?.Key is null ? null : new BlockChecker(link));
    }

    public static int CaptureSamples(FramePlan frame) =>
        frame.Samples + (2 * RoundTiming.GuardSamples) + IdleResourceMeter.SamplesAfter(frame);

    /// <param name="capture">Null makes the round's rows lost.</param>
    public Reception Receive(DataRound round, Capture? capture)
    {
        IEqualiser equaliser = Prepare(round);
        bool decoded = capture is { } samples && equaliser switch
        {
            ISumEqualiser ofSums => Decode(samples, round, ofSums),
            _ => Decode(samples, round, (IRowEqualiser)equaliser),
        };
        if (!decoded)
        {
            Array.Clear(heard);
            decoder.LoseRows();
        }
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = heard[node] ? equaliser.Measure(node) : default;
        return new Reception(
            round, capture, heard, nodes, decoder.Rows, decoded && equaliser is ISumEqualiser ? estimates : null)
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
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = channels.Present[node] ? frontEnd.Pilots.Measure(node) : default;
        return new Sounding(channels, nodes);
    }

    /// <summary>The receive chain. False if nobody was heard, or the estimates are not numbers.</summary>
    private bool Decode(Capture capture, DataRound round, ISumEqualiser equaliser)
    {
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
        if (digits is not null && checker is not null)
            outcome = checker.Verify(round, estimates.Frame, heard, decoder, digits);
        frontEnd.Clock?.Lap(Stage.Check);
        return true;
    }

    private bool Decode(Capture capture, DataRound round, IRowEqualiser equaliser)
    {
        equaliser.Decode(capture, round, estimates.Frame, decoder.Rows, heard);
        return heard.Contains(true);
    }

    private IEqualiser Prepare(DataRound round)
    {
        FramePlan frame = link.Frame(round);
        (decoder, outcome) = (decoder.For(frame.Layout, 0), default);
        if (frame.Blocks > 0)
            checks = (checks ?? new RowDecoder(link.Code.CheckCode!.Code, 1)).For(frame.Checks, frame.Layout.Elements);
        estimates.Begin(frame);
        Array.Clear(heard);
        if (inUse?.Format != round.Format)
            inUse = (round.Format, round.Format.Scheme.CreateEqualiser(frontEnd, round.Format.Spreading));
        return inUse.Value.Equaliser;
    }
}
