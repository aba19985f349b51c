using System.Numerics;
using VecComp.Channels;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Precoding;
using VecComp.Link.Frames;
using VecComp.Link.Jobs;
using VecComp.Simd;

namespace VecComp.Link.Planning;

/// <summary>
/// Predicts a format's error by giving typical channels to the receiver's own combiners, and adding what estimation,
/// front ends, oscillators and motion are expected to cost.
/// </summary>
/// <param name="snr">Of the weakest node, as a ratio.</param>
internal sealed class LinkPredictor(Job job, double snr)
{
    /// <summary>What each shape of a channel estimate adds to its error, in units of the noise.</summary>
    private const double TermError = 1.0 / (PilotPlan.Blocks * Ofdm.Subcarriers);

    /// <summary>Two IQ images at −45 dBc.</summary>
    private const double FrontEndDistortion = 6.3e-5;

    /// <summary>Subcarriers across the band stand for all of them in an aligned trial.</summary>
    private const int AlignedSubcarriers = 4;

    private const int AlignedSamples = 48;
    private const int WantedSamples = 768;
    private const double OperationsBudget = 2e8;

    private readonly Lazy<ChannelDraws> draws = new(() => new ChannelDraws(job, snr));
    private readonly Dictionary<(FrameFormat, double), Forecast> known = [];
    private readonly Dictionary<int, (double Gain, double Disturbance)[][]> alignedDraws = [];

    /// <summary>
    /// The error of a smoothed channel estimate, in units of the noise: that of the shapes which the estimator keeps,
    /// one for a flat channel and more as the delays spread.
    /// </summary>
    public double EstimationError => TermError * (ChannelDraws.IsFlat(job.Conditions) ? 1 : Math.Min(
        ExpansionBasis.MostTerms, 1 + (14 * Math.Sqrt(job.Conditions.DelaySpreadSeconds * job.Conditions.SampleRateHz))));

    /// <summary>What one radio's phase is assumed to walk, in square radians per second.</summary>
    private double Walk => job.Conditions.Clocks switch
    {
        ClockModel.Free => Math.Pow(double.DegreesToRadians(1), 2) / 5e-3,
        ClockModel.Shared => Math.Pow(double.DegreesToRadians(0.5), 2) / 10e-3,
        _ => 0,
    };

    private double SymbolSeconds => Ofdm.SymbolSamples / job.Conditions.SampleRateHz;

    /// <summary>Longer frames spend less on pilots; shorter ones keep up with phases and channels that move.</summary>
    public int DataSymbols(LinkMode mode)
    {
        bool steady = job.Conditions is { Clocks: not ClockModel.Free, DopplerHz: 0 };
        int pilots = PilotPlan.Blocks * new PilotPlan(0, job.Nodes, job.TransmitAntennas).SymbolsPerBlock;
        return job.DataSymbols ?? (mode != LinkMode.Aligned && steady ? Math.Clamp(4 * pilots, 64, 256) : 64);
    }

    public Forecast Predict(FrameFormat format, Code code)
    {
        double headroomDb = format.IsAligned ? PowerLimits.HeadroomDb(code, job.TransmitAntennas) : 0;
        if (!known.TryGetValue((format, headroomDb), out Forecast? forecast))
            known.Add((format, headroomDb), forecast = format.IsAligned ? Aligned(format, headroomDb) : Blind(format));
        return forecast;
    }

    /// <summary>
    /// The paper's combiner without spreading, on an array of any size: NMSE = (K·S + σ²)/Nr, where σ² = S/SNR. It
    /// holds for orthonormal beamformers and independent channels; anything else does worse.
    /// </summary>
    public Forecast PaperFormula(int streams, double antennas)
    {
        (double disturbance, double nodeError) = BlindImpairments(LinkMode.Paper);
        double nmse = streams * (job.Nodes + (disturbance / snr)) / antennas;
        return Forecast.OfLeaks(job.Nodes * nmse, PaperLeaks(streams), job.Nodes * nodeError, [nmse + nodeError]);
    }

    /// <summary>The noise and what else disturbs a subcarrier when this many nodes send at full power.</summary>
    private double Disturbance(double load) =>
        1 + (load * (EstimationError + (job.Conditions.Clocks == ClockModel.Ideal ? 0 : snr * FrontEndDistortion)));

    /// <summary>What disturbs each subcarrier, and the power of the error in each node's phase.</summary>
    private (double Disturbance, double NodeError) BlindImpairments(LinkMode mode)
    {
        // Between two pilot blocks a random walk strays from the straight line by a sixth of its variance on average.
        double seconds =
            SymbolSeconds * (DataSymbols(mode) + new PilotPlan(0, job.Nodes, job.TransmitAntennas).SymbolsPerBlock);
        double change = Math.Pow(Math.Tau * job.Conditions.DopplerHz * seconds, 2) / 2;
        return (Disturbance(job.Nodes) + (job.Nodes * snr * change * change / 40), 2 * Walk * seconds / 6);
    }

    private Forecast Blind(FrameFormat format)
    {
        Spreading spreading = format.Spreading;
        var design = new OpenLoopCombinerDesign(
            [.. Enumerable.Range(0, job.Nodes).Select(node =>
                RandomBeamformer.ForNode(0, node, job.TransmitAntennas, spreading, job.Beamformer))],
            job.ReceiveAntennas,
            spreading);
        var combiner = new Combiner(job.ReceiveAntennas, spreading);
        (double disturbance, double phaseError) = BlindImpairments(format.Mode);
        double gainError = TermError / (snr * job.TransmitAntennas * job.ReceiveAntennas);

        List<double> variances = [];
        double[] nmses = new double[Trials(format)];
        for (int trial = 0; trial < nmses.Length; trial++)
        {
            design.Design(format.Mode == LinkMode.Paper, draws.Value.Draw(trial, disturbance), combiner);
            double error = 0;
            for (int i = 0; i < format.PerSymbol; i++)
            {
                (int stream, int group) = Math.DivRem(i, spreading.Groups);
                double variance = combiner.Variance[stream][group], gain = combiner.Gain[stream][group];
                variances.Add(variance);
                error += (gain * gain * variance / job.Nodes) + ((1 - gain) * (1 - gain));
            }
            nmses[trial] = (error / format.PerSymbol) + phaseError + gainError;
        }
        double steady = job.Nodes * (phaseError + (Combiner.ErrorConcentration * gainError));
        return format.Mode == LinkMode.Paper
            ? Forecast.OfLeaks(variances.Average(), PaperLeaks(format.Streams), steady, nmses)
            : Forecast.OfFades(variances, steady, nmses);
    }

    /// <summary>
    /// Every node's every stream leaks into a sum, but the wanted streams' leaks add up to a real number.
    /// </summary>
    private double PaperLeaks(int streams) => (job.Nodes * streams) - 0.5;

    private int Trials(FrameFormat format)
    {
        double columns = job.Nodes * format.Streams, entries = columns * job.ReceiveAntennas * format.Spread;
        double operations = entries * (columns + 64) * Lanes.Pad(format.Spreading.Groups) / Lanes.Widest;
        return (int)Math.Clamp(Math.Min(Math.Max(12, WantedSamples / format.PerSymbol), OperationsBudget / operations),
            3, 32);
    }

    private Forecast Aligned(FrameFormat format, double headroomDb)
    {
        if (!alignedDraws.TryGetValue(format.Streams, out var drawn))
            alignedDraws.Add(format.Streams, drawn = DrawAligned(format.Streams));

        // Headroom raises the noise against the signal, but not the errors that scale with the signal.
        double addedNoise = Decibels.ToPower(headroomDb) - 1;
        double[][] variances =
            [.. drawn.Select(trial => trial.Select(one => one.Gain * (one.Disturbance + addedNoise)).ToArray())];

        // A node's phase walks from the beacon to its burst; its channel moves for a whole round after the sounding.
        double frameSeconds = DataSymbols(LinkMode.Aligned) * SymbolSeconds, turnaround = job.TurnaroundSeconds;
        double phase = Walk * (turnaround + frameSeconds);
        double motion = Math.Pow(Math.Tau * job.Conditions.DopplerHz * ((2 * turnaround) + frameSeconds), 2);
        double nodeError = format.IsRealValued ? ((phase * phase) + motion) / 2 : phase + motion;
        return Forecast.OfFades(
            [.. variances.SelectMany(trial => trial).Select(variance => variance / format.Spread)],
            Combiner.ErrorConcentration * job.Nodes * nodeError,
            [.. variances.Select(trial => (trial.Average() / (format.Spread * job.Nodes)) + nodeError)]);
    }

    private (double, double)[][] DrawAligned(int streams)
    {
        var problem = new AlignmentProblem(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas, streams);
        int subcarriers = ChannelDraws.IsFlat(job.Conditions) ? 1 : AlignedSubcarriers;

        // Each sample takes an eigendecomposition of the array's size; large arrays vary little, and need few.
        int trials = (int)Math.Clamp(OperationsBudget / 20 / Math.Pow(job.ReceiveAntennas, 3) / subcarriers, 1,
            AlignedSamples / subcarriers);
        return [.. Enumerable.Range(0, trials)
            .Select(trial => AlignedVariances(problem, draws.Value.Draw(trial, 1), streams, subcarriers))];
    }

    /// <summary>
    /// As <see cref="Aligner"/> does it: on each subcarrier the neediest node sets the level, and overall the busiest
    /// antenna.
    /// </summary>
    private (double, double)[] AlignedVariances(
        AlignmentProblem problem, ChannelState channels, int streams, int subcarriers)
    {
        int antennas = job.TransmitAntennas;
        int[] everyone = [.. Enumerable.Range(0, job.Nodes)];
        double[] gains = new double[subcarriers], loads = new double[subcarriers];
        double[] antennaPowers = new double[job.Nodes * antennas];
        var precoder = new Complex[streams * antennas];

        // The aligner's many descents leave the saddle on which a single one can start; here a second start does.
        var directions = new Complex[job.ReceiveAntennas * streams];
        RandomBeamformer.Draw(SeededRandom.For(0, "forecast start"), BeamformerKind.Orthonormal, job.ReceiveAntennas,
            directions);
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
        return [.. gains.Zip(loads, (gain, load) => (gain * busiest, Disturbance(load / busiest)))];
    }
}
