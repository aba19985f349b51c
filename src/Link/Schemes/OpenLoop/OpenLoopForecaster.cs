namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>
/// Gives typical channels to the receiver's own power control and combiners, and adds the impairments.
/// </summary>
internal sealed class OpenLoopForecaster(LinkModel model, bool asInPaper) : IForecaster
{
    private const int WantedSamples = 768;

    private readonly Job job = model.Job;
    private readonly Dictionary<(Spreading, int), Forecast> known = [];

    public int DataSymbols => job.DataSymbols ?? (job.Conditions is { Clocks: not ClockModel.Free, Moves: false }
        ? Math.Clamp(4 * PilotPlan.Blocks * BlockSymbols, 64, 256)
        : 64);

    public int LargestArray => JobLimits.ReceiveAntennas;

    private int BlockSymbols => new PilotPlan(0, job.Nodes, job.TransmitAntennas).SymbolsPerBlock;

    public Forecast Predict(Spreading spreading, Code code)
    {
        // A short run has one short frame. Its length is rounded to a power of two, so that codes can share forecasts.
        double needed = Math.Ceiling((double)model.Rows * code.Slots / (spreading.Groups * spreading.Streams));
        var key = (spreading, Symbols: (int)Math.Min(Math.Pow(2, Math.Round(Math.Log2(needed))), DataSymbols + 1));
        return known.GetValueOrDefault(key) ?? (known[key] = Simulate(spreading, key.Symbols));
    }

    /// <summary>
    /// The paper's combiner without spreading, on an array of any size: NMSE = (K·S + σ²)/Nr, where σ² = S/SNR. It
    /// holds for orthonormal beamformers and independent channels; anything else does worse.
    /// </summary>
    public Forecast PaperFormula(int streams, double antennas)
    {
        double snr = Decibels.ToPower(LinkModel.WeakestSnrDb(job));
        double disturbance = Disturbance([.. job.NodeNames.Select(_ => (snr, 1.0))], BlockSeconds(DataSymbols));
        double nmse = streams * (job.Nodes + (disturbance / snr)) / antennas;
        return Forecast.OfLeaks(
            job.Nodes * nmse, PaperLeaks(streams), GainErrors(0, BlockSeconds(DataSymbols)), [nmse]);
    }

    /// <summary>From one pilot block to the other.</summary>
    private double BlockSeconds(int dataSymbols) => model.SymbolSeconds * (dataSymbols + BlockSymbols);

    /// <summary>Noise plus interference, in units of the noise.</summary>
    private double Disturbance((double Snr, double Power)[] nodes, double blockSeconds)
    {
        double motion = model.InterpolationError(blockSeconds);
        return 1 + nodes.Sum(node => model.EstimationError + (node.Snr * (model.Distortion(node.Power) + motion)));
    }

    /// <summary>
    /// Between two pilot blocks a random walk strays from the straight line by a sixth of its variance on average. A
    /// synthesiser's common phase error is in the data, and by two thirds again in that line.
    /// </summary>
    private GainErrors GainErrors(double estimationError, double blockSeconds)
    {
        double walk = job.Conditions.PhaseWalkRate * blockSeconds / 6, jitter = model.CommonPhaseError;
        return new GainErrors(job.Nodes, walk + (jitter * 5 / 3) + estimationError, walk + jitter, Selective: 0);
    }

    /// <param name="symbols">Of data in the whole run, or more than a frame holds.</param>
    private Forecast Simulate(Spreading spreading, int symbols)
    {
        // Without a sounding, power control starts with the second frame.
        double seconds = BlockSeconds(Math.Min(symbols, DataSymbols));
        bool levelled = symbols > DataSymbols || !PowerControl.IsClosedLoop(job.Conditions);
        double? toleranceDb = asInPaper ? 0 : levelled ? new LinkTuning().MmseToleranceDb : null;
        var design = new OpenLoopCombinerDesign(
            [.. Enumerable.Range(0, job.Nodes).Select(node =>
                RandomBeamformer.ForNode(0, node, job.TransmitAntennas, spreading, job.Beamformer))],
            job.ReceiveAntennas,
            spreading);
        var combiner = new Combiner(job.ReceiveAntennas, spreading);
        int perSymbol = spreading.Groups * spreading.Streams;

        List<double> variances = [];
        double[] nmses = new double[Trials(spreading, perSymbol)];
        double gainError = 0;
        double[] scales = new double[nmses.Length];
        for (int trial = 0; trial < nmses.Length; trial++)
        {
            ChannelDraws draws = model.Draws;
            ChannelState channels = draws.Draw(trial, toleranceDb);
            channels.Disturbance.AsSpan().Fill((float)Disturbance([.. draws.Snrs.Zip(draws.Powers)], seconds));
            design.Design(asInPaper, channels, combiner);
            scales[trial] = draws.LargeScaleNoise;
            gainError += draws.Snrs.Average(snr => LinkModel.TermError / snr) / nmses.Length;
            for (int i = 0; i < perSymbol; i++)
            {
                (int stream, int group) = Math.DivRem(i, spreading.Groups);
                double variance = combiner.Variance[stream][group], gain = combiner.Gain[stream][group];
                variances.Add(variance);
                nmses[trial] += ((gain * gain * variance / job.Nodes) + ((1 - gain) * (1 - gain))) / perSymbol;
            }
        }
        GainErrors errors = GainErrors(gainError / (job.TransmitAntennas * job.ReceiveAntennas), seconds);

        // Link adaptation follows the path losses that a run meets, so only fading makes the tail.
        double meanScale = scales.Average();
        return asInPaper
            ? Forecast.OfLeaks(variances.Average(), PaperLeaks(spreading.Streams), errors, nmses) with
            {
                SlotsFadeTogether = perSymbol == 1,
                SoundsFirst = PowerControl.IsClosedLoop(job.Conditions),
            }
            : Forecast.OfFades(variances.Select((one, at) => one * meanScale / scales[at / perSymbol]), errors, nmses);
    }

    /// <summary>Every stream of every node leaks into a sum, but the wanted streams' leakage is real.</summary>
    private double PaperLeaks(int streams) => (job.Nodes * streams) - 0.5;

    private int Trials(Spreading spreading, int perSymbol)
    {
        double columns = job.Nodes * spreading.Streams, entries = columns * job.ReceiveAntennas * spreading.Spread;
        double operations = entries * (columns + 64) * Lanes.Pad(spreading.Groups) / Lanes.Widest;
        double affordable = LinkModel.OperationsBudget / operations;
        return (int)Math.Clamp(Math.Min(Math.Max(12, WantedSamples / perSymbol), affordable), 3, 32);
    }
}
