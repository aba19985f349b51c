namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Predicts from formulas: the Wiener predictor's error at each node's SNR, what zero forcing makes of it, the noise at
/// the neediest node's amplitude, and the second order of each node's phase error.
/// </summary>
internal sealed class ReciprocalForecaster(LinkModel model) : IForecaster
{
    private const int Trials = 12;

    /// <summary>Beyond this a moving channel is too far from its last beacon.</summary>
    private const double LongestFrameSeconds = 3.8e-3;

    /// <summary>A learnt spectrum is not the true one, which costs about 1 dB.</summary>
    private const double LearningLoss = 1.3;

    /// <summary>If the channel changes by more than this between beacons, a node loses its phase reference.</summary>
    private const double MostChange = 0.8;

    /// <summary>What <see cref="MeasuredGain"/> and the node's measurements add to a grant and its report.</summary>
    private const int RoundBytes = 22;

    private readonly Job job = model.Job;
    private readonly LinkTuning tuning = new();

    /// <summary>A downlink block takes its time from the frame's, so that the beacons keep their period.</summary>
    public int DataSymbols => job.DataSymbols
        ?? Math.Clamp((int)(LongestFrameSeconds / model.SymbolSeconds) - InBandCosts.GrantSymbols(job), 24, 128);

    public int LargestArray => DownlinkPilots.MostAntennas;

    private double FrameSeconds => DataSymbols * model.SymbolSeconds;

    /// <summary>From one beacon to the next.</summary>
    private double PeriodSeconds => job.Conditions.Latency.IsNone
        ? LinkModel.RoundSeconds(job, DataSymbols)
        : Math.Max(job.TurnaroundSeconds, FrameSeconds + (20 * model.SymbolSeconds));

    /// <summary>From the pilots to the middle of the burst.</summary>
    private double LeadSeconds => job.TurnaroundSeconds + (FrameSeconds / 2)
        + ((RoundTiming.FrameOffset(0) / job.Conditions.SampleRateHz) + (2 * model.SymbolSeconds));

    /// <summary>
    /// For each set of channels: the weakest node's SNR, and the sum of the nodes' errors in their channels.
    /// </summary>
    private (double Weakest, double Errors)[] Drawn => field ??= [.. Enumerable.Range(0, Trials).Select(trial =>
    {
        model.Draws.Draw(trial, null);
        return (model.Draws.Snrs.Min(), model.Draws.Snrs.Sum(ChannelError));
    })];

    public Forecast Predict(Spreading spreading, Code code)
    {
        double loss = ReciprocalScheme.InversionLoss(spreading, job.TransmitAntennas);
        double power = Decibels.ToPower(ReciprocalScheme.NeediestNodeDb(code, job.TransmitAntennas, tuning));

        // Half of the noise, and half of each node's error, are in the quadrature that is discarded. Spreading averages
        // a node's error, but for the part that all its chips share.
        double passed = loss + (1 / GainLoop.Diversity);
        double[] variances =
            [.. Drawn.Select(trial => ((loss / (power * trial.Weakest)) + (passed * trial.Errors)) / 2)];
        double own = (2 * model.PhaseDrift(LeadSeconds)) + model.CommonPhaseError
            + (2 * model.ChannelChange(LinkModel.RoundSeconds(job, DataSymbols)) / GainLoop.Diversity)
            + (model.ChannelChange(PeriodSeconds) > MostChange ? 2 : 0);
        double common = (job.Conditions.PhaseWalkRate * FrameSeconds / 6) + model.CommonPhaseError;
        var errors = new GainErrors(
            job.Nodes, own * own / 2, common * common / 2, model.ReceiverDistortion / (2 * spreading.Spread));

        // Live readings that come further apart than a node can follow need a calibration each.
        int terms = (int)(model.EstimationError / LinkModel.TermError);
        int pairs = job.TransmitAntennas * job.ReceiveAntennas;
        int settling = code.IsTolerant ? 0 : tuning.Settling.Frames;
        double pause = job.RowIntervalSeconds ?? 0;
        bool cold = pause > DownlinkTracker.LongestGapSeconds
            || (pause > RoundTiming.ColdSeconds && model.ChannelChange(pause) > MostChange);
        return Forecast.OfFades(
            variances.Select(variance => code.IsReal ? 2 * variance : variance), errors,
            [.. variances.Select(variance => variance / job.Nodes)]) with
        {
            SoundsFirst = true,
            FramesPerSounding = cold ? 1 : tuning.FramesPerCalibration,
            FeedbackBytes = PackedResponses.Size(pairs, terms)
                + PackedResponses.Size(job.TransmitAntennas, ReciprocityCalibration.Terms),
            RoundBytes = RoundBytes,
            BeaconSymbols = Beacon.Symbols + DownlinkPilots.SymbolsFor(job.ReceiveAntennas),
            RoundsPerSounding = cold ? 4 : 2 + settling + (job.Conditions.Latency.IsNone ? 1 : 3),
        };
    }

    /// <summary>As a share of the channel's power: prediction, calibration, and the node's own distortion.</summary>
    private double ChannelError(double snr)
    {
        const int Memory = ChannelPredictor.Memory;
        double terms = model.EstimationError / LinkModel.TermError;
        double noise =
            terms * ((job.ReceiveAntennas / (DownlinkPilots.Power * snr)) + (job.ReceiveAntennas * model.Distortion(1)))
            / (Ofdm.Subcarriers * DownlinkPilots.SymbolsFor(job.ReceiveAntennas));
        double period = PeriodSeconds;
        double Correlation(double lag) => 1 - (model.ChannelChange(lag) / 2);
        double predicted = WienerFilter.Solve(
            [.. Enumerable.Range(0, Memory * Memory).Select(
                at => Correlation(Math.Abs((at / Memory) - (at % Memory)) * period))],
            [.. Enumerable.Range(0, Memory).Select(age => Correlation(LeadSeconds + (age * period)))],
            noise, new double[Memory]);
        double calibrated =
            ((model.EstimationError / snr) + noise) * ReciprocityCalibration.Terms / (terms * job.ReceiveAntennas);
        return (LearningLoss * predicted) + calibrated + model.Distortion(1);
    }
}
