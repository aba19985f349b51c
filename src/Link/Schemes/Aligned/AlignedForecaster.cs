using System.Numerics;

namespace VecComp.Link.Schemes.Aligned;

/// <summary>Aligns typical channels as the controller would, and adds phase noise, CSI ageing and headroom.</summary>
internal sealed class AlignedForecaster(LinkModel model) : IForecaster
{
    /// <summary>So many subcarriers across the band stand for all of them in a trial.</summary>
    private const int SampledSubcarriers = 4;

    private const int WantedSamples = 48;

    /// <summary>
    /// The share of the CSI error that all nodes have alike: the estimator's bias at the band's edges.
    /// </summary>
    private const double CommonCsiError = 0.15;

    private readonly Job job = model.Job;
    private readonly double meanSnr = Decibels.ToPower(LinkModel.TypicalSnrsDb(model.Job).Average());
    private readonly Dictionary<int, Sample[][]> trialsByStreams = [];

    public int DataSymbols => job.DataSymbols ?? 64;

    /// <summary>Finding an alignment costs the cube of the antennas.</summary>
    public int LargestArray => 64;

    private double FrameSeconds => DataSymbols * model.SymbolSeconds;

    public Forecast Predict(Spreading spreading, Code code)
    {
        double frames =
            Math.Ceiling((double)model.Rows * code.Slots / (DataSymbols * spreading.Groups * spreading.Streams));
        Forecast fresh = AtAge(spreading, code, 1);
        double life = job.Conditions.Moves ? Lifetime(spreading, code, fresh, frames) : double.PositiveInfinity;

        // The midpoint rule, over the frames that one sounding serves.
        double served = Math.Min(life, frames);
        double nmse = ((double[])[0.125, 0.375, 0.625, 0.875])
            .Average(share => AtAge(spreading, code, Math.Ceiling(share * served)).SymbolNmse);
        return fresh with
        {
            SymbolNmse = nmse,
            SoundsFirst = true,
            FramesPerSounding = life,
            FeedbackBytes = 2 * sizeof(float) * spreading.Streams * job.TransmitAntennas * Ofdm.Subcarriers,
        };
    }

    /// <summary>The frames until the controller finds the CSI stale, as <see cref="CsiAgeing"/> does.</summary>
    private double Lifetime(Spreading spreading, Code code, Forecast fresh, double frames)
    {
        var tuning = new LinkTuning();
        for (double age = 1; age < frames; age = Math.Ceiling(1.4 * age))
        {
            Forecast next = AtAge(spreading, code, age + 1);
            if (next.SymbolNmse > tuning.StaleVarianceRatio * fresh.SymbolNmse
                && next.MissRate(code, job.MendingGain(code)) > tuning.TargetAllowance * job.Target)
            {
                return age;
            }
        }
        return double.PositiveInfinity;
    }

    /// <param name="age">Counts the frames since the sounding, from 1.</param>
    private Forecast AtAge(Spreading spreading, Code code, double age)
    {
        (int streams, int spread) = spreading;
        Sample[][] trials = trialsByStreams.GetValueOrDefault(streams) ?? (trialsByStreams[streams] = Draw(streams));
        double round = LinkModel.RoundSeconds(job, DataSymbols);
        double period = job.Conditions.Latency.IsNone ? round : Math.Max(job.TurnaroundSeconds, FrameSeconds);
        double change = model.ChannelChange(round - (FrameSeconds / 2) + ((age - 1) * period));

        // Headroom raises the noise against the signal, but not the errors that scale with the signal.
        double noise = Decibels.ToPower(PowerLimits.HeadroomDb(code, job.TransmitAntennas));
        double Errors(Sample one) =>
            (one.Load * model.EstimationError) + (one.LoadSnr * (model.Distortion(1) + change));
        double Variance(Sample one, double weight) => one.NoiseGain / spread * (noise + (weight * Errors(one)));

        // A row's status allows for the concentration of those errors, and for the worse of a symbol's subcarriers.
        bool real = spread == RealSignalling.Spread;
        double concentration = job.Coding.ToleratesQuantiserError ? 1 : Combiner.ErrorConcentration;
        double Assumed(Sample[] trial, int index) => Math.Max(
            Variance(trial[index], concentration),
            real ? Variance(trial[(index + (trial.Length / 2)) % trial.Length], concentration) : 0);
        return Forecast.OfFades(
            trials.SelectMany(trial => trial.Select((_, index) => Assumed(trial, index))), GainErrors(real, age),
            [.. trials.Select(trial => trial.Average(one => Variance(one, 1)) / job.Nodes)]);
    }

    /// <summary>
    /// A node's phase walks from the beacon to its burst, and did so at the sounding too, which the phase corrections
    /// average away. The shared pilots remove the common phase but for its walk between them. Real-valued signalling
    /// leaves only the second order of each: a loss θ²/2, of variance θ⁴/2.
    /// </summary>
    private GainErrors GainErrors(bool real, double age)
    {
        double own = model.PhaseDrift(job.TurnaroundSeconds + (FrameSeconds / 2))
            + (model.PhaseDrift(job.TurnaroundSeconds) / age) + model.CommonPhaseError;
        double common = (job.Conditions.PhaseWalkRate * FrameSeconds / 6) + model.CommonPhaseError;
        double selective = model.ReceiverDistortion + (CommonCsiError * model.EstimationError / meanSnr);
        return real
            ? new GainErrors(job.Nodes, own * own / 2, common * common / 2, selective / RealSignalling.Spread)
            : new GainErrors(job.Nodes, own, common, selective);
    }

    private Sample[][] Draw(int streams)
    {
        var problem = new AlignmentProblem(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas, streams);
        int subcarriers = ChannelDraws.IsFlat(job.Conditions) ? 1 : SampledSubcarriers;

        // Each sample takes an eigendecomposition of the array's size; large arrays vary little, and need few.
        double affordable = LinkModel.OperationsBudget / 20 / Math.Pow(job.ReceiveAntennas, 3) / subcarriers;
        return [.. Enumerable.Range(0, (int)Math.Clamp(affordable, 1, WantedSamples / subcarriers))
            .Select(trial => Align(problem, model.Draws.Draw(trial, null), streams, subcarriers))];
    }

    /// <summary>The weakest node sets the level on each subcarrier, and the busiest antenna overall.</summary>
    private Sample[] Align(AlignmentProblem problem, ChannelState channels, int streams, int subcarriers)
    {
        int antennas = job.TransmitAntennas;
        int[] everyone = [.. Enumerable.Range(0, job.Nodes)];
        var samples = new Sample[subcarriers];
        double[] antennaPowers = new double[job.Nodes * antennas];
        var precoder = new Complex[streams * antennas];

        // The aligner's many descents leave the saddle on which a single one can start; here a second start does.
        var directions = new Complex[job.ReceiveAntennas * streams];
        RandomBeamformer.Draw(
            SeededRandom.For(0, "forecast start"), BeamformerKind.Orthonormal, job.ReceiveAntennas, directions);
        for (int sample = 0; sample < subcarriers; sample++)
        {
            problem.Load(channels, everyone, ((2 * sample) + 1) * Ofdm.Subcarriers / (2 * subcarriers));
            directions = Aligner.BestCombiner(problem, directions);
            double worst = everyone.Max(node => problem.Precode(directions, node, precoder)), load = 0, loadSnr = 0;
            foreach (int node in everyone)
            {
                double power = problem.Precode(directions, node, precoder) / worst;
                (load, loadSnr) = (load + power, loadSnr + (power * model.Draws.Snrs[node]));
                for (int row = 0; row < precoder.Length; row++)
                    antennaPowers[(node * antennas) + (row % antennas)] += precoder[row].Power() / worst;
            }
            samples[sample] = new Sample(problem.NoiseGain(directions), load, loadSnr);
        }
        double busiest = antennaPowers.Max() * antennas / subcarriers;
        return [.. samples.Select(
            one => new Sample(one.NoiseGain * busiest, one.Load / busiest, one.LoadSnr / busiest))];
    }

    /// <param name="Load">All nodes' transmit power, against one's nominal.</param>
    /// <param name="LoadSnr">What that brings to an antenna, over the noise.</param>
    private readonly record struct Sample(double NoiseGain, double Load, double LoadSnr);
}
