using System.Numerics;

namespace VecComp.Link.Schemes.Aligned;

/// <summary>Aligns typical channels as the controller would, and adds phase noise, CSI ageing and headroom.</summary>
internal sealed class AlignedForecaster(LinkModel model) : IForecaster
{
    /// <summary>So many subcarriers across the band stand for all of them in a trial.</summary>
    private const int SampledSubcarriers = 4;

    private const int WantedSamples = 48;

    private readonly Job job = model.Job;
    private readonly Dictionary<int, Sample[][]> trialsByStreams = [];

    public int DataSymbols => job.DataSymbols ?? 64;

    /// <summary>Finding an alignment costs the cube of the antennas.</summary>
    public int LargestArray => 64;

    public long Soundings(long frames) => job.Conditions.DopplerHz > 0 ? frames : 1;

    public Forecast Predict(Spreading spreading, Code code)
    {
        (int streams, int spread) = spreading;
        Sample[][] trials = trialsByStreams.GetValueOrDefault(streams) ?? (trialsByStreams[streams] = Draw(streams));

        // Headroom raises the noise against the signal, but not the errors that scale with the signal.
        double addedNoise = Decibels.ToPower(PowerLimits.HeadroomDb(code, job.TransmitAntennas)) - 1;
        double[][] variances =
            [.. trials.Select(trial => trial.Select(one => one.NoiseGain * (one.Disturbance + addedNoise)).ToArray())];

        // A node's phase walks from the beacon to its burst; its channel moves for a whole round after the sounding.
        double frameSeconds = DataSymbols * model.SymbolSeconds, turnaround = job.TurnaroundSeconds;
        double phase = model.PhaseWalk * (turnaround + frameSeconds);
        double motion = Math.Pow(Math.Tau * job.Conditions.DopplerHz * ((2 * turnaround) + frameSeconds), 2);
        double nodeError = spread == RealSignalling.Spread ? ((phase * phase) + motion) / 2 : phase + motion;
        return Forecast.OfFades(
            [.. variances.SelectMany(trial => trial).Select(variance => variance / spread)],
            Combiner.ErrorConcentration * job.Nodes * nodeError,
            [.. variances.Select(trial => (trial.Average() / (spread * job.Nodes)) + nodeError)]);
    }

    private Sample[][] Draw(int streams)
    {
        var problem = new AlignmentProblem(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas, streams);
        int subcarriers = ChannelDraws.IsFlat(job.Conditions) ? 1 : SampledSubcarriers;

        // Each sample takes an eigendecomposition of the array's size; large arrays vary little, and need few.
        double affordable = LinkModel.OperationsBudget / 20 / Math.Pow(job.ReceiveAntennas, 3) / subcarriers;
        return [.. Enumerable.Range(0, (int)Math.Clamp(affordable, 1, WantedSamples / subcarriers))
            .Select(trial => Align(problem, model.Draws.Draw(trial, 1), streams, subcarriers))];
    }

    /// <summary>The weakest node sets the level on each subcarrier, and the busiest antenna overall.</summary>
    private Sample[] Align(AlignmentProblem problem, ChannelState channels, int streams, int subcarriers)
    {
        int antennas = job.TransmitAntennas;
        int[] everyone = [.. Enumerable.Range(0, job.Nodes)];
        double[] gains = new double[subcarriers], loads = new double[subcarriers];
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
            gains[sample] = problem.NoiseGain(directions);
            double worst = everyone.Max(node => problem.Precode(directions, node, precoder));
            foreach (int node in everyone)
            {
                loads[sample] += problem.Precode(directions, node, precoder) / worst;
                for (int row = 0; row < precoder.Length; row++)
                    antennaPowers[(node * antennas) + (row % antennas)] += precoder[row].Power() / worst;
            }
        }
        double busiest = antennaPowers.Max() * antennas / subcarriers;
        return [.. gains.Zip(loads, (gain, load) => new Sample(gain * busiest, model.Disturbance(load / busiest)))];
    }

    private readonly record struct Sample(double NoiseGain, double Disturbance);
}
