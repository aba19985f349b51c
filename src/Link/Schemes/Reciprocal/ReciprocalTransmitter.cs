using System.Collections.Concurrent;
using System.Numerics;
using VecComp.Link.Transmitter;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// A node's part. The control plane's thread takes its calibration and lays out its symbols; the radio's thread follows
/// the downlink, and precodes each burst once its beacon has come.
/// </summary>
internal sealed class ReciprocalTransmitter(LinkPlan link, int node) : ITransmitter, IBeaconPrecoder
{
    private readonly ConcurrentDictionary<Spreading, (ZeroForcingPrecoder Precoder, float[] Pilots)> formats = [];
    private readonly ConcurrentQueue<MeasuredGain> measuredGains = [];
    private readonly GainLoop loop = new();
    private volatile Calibration? calibration;
    private DownlinkCsi? unreported;
    private volatile float effectiveSnrDb = float.NaN, dopplerHz = float.NaN;

    // The radio's thread alone uses the rest.
    private DownlinkTracker? downlink;
    private (long Round, double Seconds, long StartSample, double OffsetHz) sounding;
    private bool owesCsi;
    private bool tracked;
    private double phaseNoise;
    private (long Round, double Seconds, Complex Applied) precoded;

    public bool IsCoherent => true;

    public long SoundingRound => calibration?.SoundingRound ?? 0;

    private ComplexPlanes Predicted =>
        field ??= new(link.TransmitAntennas * link.ReceiveAntennas, ExpansionBasis.AllTerms);

    public bool Prepare(Grant grant)
    {
        if (grant.Feedback is { Payload.IsEmpty: false } given)
        {
            ComplexPlanes? factors = PackedResponses.Unpack(given.Payload.Span, link.TransmitAntennas);
            calibration = new Calibration(given.SoundingRound, factors ?? throw grant.Unfit());
        }
        return calibration is { } held && held.SoundingRound == grant.Feedback?.SoundingRound;
    }

    public void Map(Grant grant, FramePlan frame, ReadOnlySpan<int> levels, ResourceMapper grid)
    {
        Spreading granted = grant.Format.Spreading;
        ComplexSpan symbols = grid.Encode(grant, frame, levels);
        float[] pilots = formats.GetOrAdd(
            granted, one => (new ZeroForcingPrecoder(link, one), ReciprocalScheme.Pilots(link, node, one))).Pilots;
        int width = granted.Streams * granted.Groups;
        for (int symbol = 0; symbol < PilotPlan.Blocks * frame.BlockSymbols; symbol++)
        {
            ComplexSpan row =
                grid.RowOf(frame.PilotSymbol(symbol / frame.BlockSymbols, symbol % frame.BlockSymbols), 0);
            PairStreams(pilots.AsSpan(symbol * 2 * width, 2 * width), granted.Groups, row);
        }
        for (int symbol = 0; symbol < frame.DataSymbols; symbol++)
        {
            ComplexSpan own = symbols.Slice(symbol * frame.PerSymbol, frame.PerSymbol);
            if (frame.IsRealOnly)
                PairStreams(own.Re, granted.Groups, grid.RowOf(frame.FirstDataSymbol + symbol, 0));
            else
                own.CopyTo(grid.RowOf(frame.FirstDataSymbol + symbol, 0));
        }
    }

    public StatusReport Answer(Grant grant, StatusReport report)
    {
        if (grant.Feedback?.Measured is { } measured)
        {
            if (measured is not { Round: > 0, Gain.Magnitude: > 0.01 and < 100 })
                throw grant.Unfit();
            if (measuredGains.Count < RoundTiming.MostRoundsAhead)
                measuredGains.Enqueue(measured);
        }
        bool measures = report.Ready && float.IsFinite(effectiveSnrDb);
        return report with
        {
            DownlinkCsi = Interlocked.Exchange(ref unreported, null),
            EffectiveSnrDb = measures ? effectiveSnrDb : null,
            DopplerHz = measures && report.Health is not null ? dopplerHz : null,
        };
    }

    public void TakeBeacon(HeardBeacon heard, (long Round, double MiddleSamples)? sounds)
    {
        if (sounds is not null && DownlinkPilots.SymbolsFor(link.ReceiveAntennas) > 0)
            downlink ??= new DownlinkTracker(link);
        if (sounds is not null)
            (sounding, effectiveSnrDb) = (default, float.NaN);
        tracked = downlink?.Take(heard, restarts: sounds is not null) == true;
        if (!tracked)
            return;
        long start = heard.Beacon.StartSample;
        if (sounds is var (round, middle))
            (sounding, owesCsi) = ((round, (start + middle) / link.SampleRateHz, start, heard.Clock.OffsetHz), true);
        else if (owesCsi)
            ReportCsi(downlink!, (start - sounding.StartSample) / link.SampleRateHz);
        phaseNoise = heard.Clock.PhaseNoiseRate;
    }

    public BeaconReference? Precode(Grant grant, ComplexPlanes grid, long startSample)
    {
        if (!tracked || calibration is not { } held || held.SoundingRound != sounding.Round)
            return null;
        ChannelPredictor predictor = downlink!.Predictor;
        ZeroForcingPrecoder precoder = formats[grant.Format.Spreading].Precoder;
        double start = startSample / link.SampleRateHz, power = 0;
        double length = grid.Rows / link.TransmitAntennas * Ofdm.SymbolSamples / link.SampleRateHz;
        for (int end = 0; end < 2; end++)
        {
            predictor.Predict(start + (end * length), Predicted);
            power += precoder.Design(end, Predicted, held.Factors) / 2;
        }
        precoder.Apply(grid);

        double middle = start + (length / 2);
        while (measuredGains.TryDequeue(out MeasuredGain measured))
            loop.TakeMeasured(measured, predictor.ChangeRate, phaseNoise * (middle - downlink.Seconds));
        dopplerHz = (float)(Math.Sqrt(2 * (predictor.SlowChangeRate ?? predictor.ChangeRate)) / Math.Tau);
        precoded = (grant.Round, middle, loop.CorrectionAt(middle));
        Vectors.Scale(grid.All, precoded.Applied, grid.All);
        double rayleighPower = ReciprocalScheme.InversionLoss(grant.Format.Spreading, link.TransmitAntennas);
        effectiveSnrDb = (float)Decibels.FromPower(rayleighPower / (power * precoded.Applied.Power()));
        return float.IsFinite(effectiveSnrDb) ? downlink.Reference : null;
    }

    public void TakeSent(bool cut) => loop.TakeSent(precoded.Round, precoded.Seconds, precoded.Applied, cut);

    /// <summary>Makes each two real streams of unit energy the parts of a complex one.</summary>
    private static void PairStreams(Span<float> values, int groups, ComplexSpan row)
    {
        for (int at = 0; at < values.Length; at += 2 * groups)
        {
            var both = new ComplexSpan(values.Slice(at, groups), values.Slice(at + groups, groups));
            Vectors.Scale(both, Math.Sqrt(0.5), row.Slice(at / 2, groups));
        }
    }

    /// <summary>
    /// The beacon after a sounding lets the channels be interpolated at its instant. It also shows how far the
    /// sounding's phase was off, which would otherwise end up in the calibration.
    /// </summary>
    private void ReportCsi(DownlinkTracker tracker, double elapsedSeconds)
    {
        double share = (sounding.Seconds - (sounding.StartSample / link.SampleRateHz)) / elapsedSeconds;
        double missed = Math.IEEERemainder(
            tracker.Reference.PhaseRadians - (Math.Tau * sounding.OffsetHz * elapsedSeconds), Math.Tau);
        tracker.Predictor.Predict(sounding.Seconds, Predicted);
        Vectors.Scale(Predicted.All, Vectors.Phasor(-share * missed), Predicted.All);
        int terms = Math.Min(tracker.Predictor.SignificantTerms, PackedResponses.MostTerms);
        (unreported, owesCsi) = (new DownlinkCsi(sounding.Round, PackedResponses.Pack(Predicted, terms, 0)), false);
        loop.Restart(sounding.Seconds, tracker.Predictor.ChangeRate);
    }

    private sealed record Calibration(long SoundingRound, ComplexPlanes Factors);
}
