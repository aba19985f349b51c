namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>Gives typical channels to the receiver's own combiners, and adds the impairments.</summary>
internal sealed class OpenLoopForecaster(LinkModel model, bool asInPaper) : IForecaster
{
    private const int WantedSamples = 768;

    private readonly Job job = model.Job;
    private readonly Dictionary<Spreading, Forecast> known = [];

    public int DataSymbols => job.DataSymbols ?? (job.Conditions is { Clocks: not ClockModel.Free, DopplerHz: 0 }
        ? Math.Clamp(4 * PilotPlan.Blocks * BlockSymbols, 64, 256)
        : 64);

    public int LargestArray => JobLimits.ReceiveAntennas;

    private int BlockSymbols => new PilotPlan(0, job.Nodes, job.TransmitAntennas).SymbolsPerBlock;

    public long Soundings(long frames) => 0;

    public Forecast Predict(Spreading spreading, Code code) =>
        known.GetValueOrDefault(spreading) ?? (known[spreading] = Simulate(spreading));

    /// <summary>
    /// The paper's combiner without spreading, on an array of any size: NMSE = (K·S + σ²)/Nr, where σ² = S/SNR. It
    /// holds for orthonormal beamformers and independent channels; anything else does worse.
    /// </summary>
    public Forecast PaperFormula(int streams, double antennas)
    {
        (double disturbance, double nodeError) = Impairments();
        double nmse = streams * (job.Nodes + (disturbance / model.Snr)) / antennas;
        return Forecast.OfLeaks(job.Nodes * nmse, PaperLeaks(streams), job.Nodes * nodeError, [nmse + nodeError]);
    }

    /// <summary>Noise plus interference, and the power of the error in each node's phase.</summary>
    private (double Disturbance, double NodeError) Impairments()
    {
        // Between two pilot blocks a random walk strays from the straight line by a sixth of its variance on average.
        double seconds = model.SymbolSeconds * (DataSymbols + BlockSymbols);
        double change = Math.Pow(Math.Tau * job.Conditions.DopplerHz * seconds, 2) / 2;
        double motion = job.Nodes * model.Snr * change * change / 40;
        return (model.Disturbance(job.Nodes) + motion, 2 * model.PhaseWalk * seconds / 6);
    }

    private Forecast Simulate(Spreading spreading)
    {
        var design = new OpenLoopCombinerDesign(
            [.. Enumerable.Range(0, job.Nodes).Select(node =>
                RandomBeamformer.ForNode(0, node, job.TransmitAntennas, spreading, job.Beamformer))],
            job.ReceiveAntennas,
            spreading);
        var combiner = new Combiner(job.ReceiveAntennas, spreading);
        (double disturbance, double phaseError) = Impairments();
        double gainError = LinkModel.TermError / (model.Snr * job.TransmitAntennas * job.ReceiveAntennas);
        int perSymbol = spreading.Groups * spreading.Streams;

        List<double> variances = [];
        double[] nmses = new double[Trials(spreading, perSymbol)];
        for (int trial = 0; trial < nmses.Length; trial++)
        {
            design.Design(asInPaper, model.Draws.Draw(trial, disturbance), combiner);
            double error = 0;
            for (int i = 0; i < perSymbol; i++)
            {
                (int stream, int group) = Math.DivRem(i, spreading.Groups);
                double variance = combiner.Variance[stream][group], gain = combiner.Gain[stream][group];
                variances.Add(variance);
                error += (gain * gain * variance / job.Nodes) + ((1 - gain) * (1 - gain));
            }
            nmses[trial] = (error / perSymbol) + phaseError + gainError;
        }
        double steady = job.Nodes * (phaseError + (Combiner.ErrorConcentration * gainError));
        return asInPaper
            ? Forecast.OfLeaks(variances.Average(), PaperLeaks(spreading.Streams), steady, nmses)
            : Forecast.OfFades(variances, steady, nmses);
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
