using VecComp.Common;
using VecComp.Common.Simd;
using VecComp.Dsp;
using VecComp.Protocol.Frames;
using VecComp.Protocol.Jobs;

namespace VecComp.Protocol.Planning;

/// <summary>
/// Predicts a format's error by giving typical channels to the receiver's own combiners, and adding what estimation,
/// front ends, oscillators and motion are expected to cost.
/// </summary>
/// <param name="snr">Of the weakest node, as a ratio.</param>
internal sealed class LinkPredictor(Job job, double snr)
{
    /// <summary>The error of a smoothed channel estimate, in units of the noise.</summary>
    private const double EstimationError = 0.03;

    /// <summary>Two IQ images at −45 dBc.</summary>
    private const double FrontEndDistortion = 6.3e-5;

    /// <summary>The mean power of an aligned node, as a share of the neediest one's.</summary>
    private const double AlignedLoad = 0.5;

    private const int AlignedTrials = 12;
    private const int WantedSamples = 768;
    private const double OperationsBudget = 2e8;

    private readonly ChannelDraws draws = new(job, snr);
    private readonly Dictionary<FrameFormat, Forecast> known = [];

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

    public Forecast Predict(FrameFormat format)
    {
        if (!known.TryGetValue(format, out Forecast? forecast))
            known.Add(format, forecast = format.IsAligned ? Aligned(format.Streams) : Blind(format));
        return forecast;
    }

    /// <summary>The noise and what else disturbs a carrier when this many nodes send at full power.</summary>
    private double Disturbance(double load) =>
        1 + (load * (EstimationError + (job.Conditions.Clocks == ClockModel.Ideal ? 0 : snr * FrontEndDistortion)));

    private Forecast Blind(FrameFormat format)
    {
        Spreading spreading = format.Spreading;
        var design = new BlindCombinerDesign(
            [.. Enumerable.Range(0, job.Nodes).Select(node =>
                RandomBeamformer.ForNode(0, node, job.TransmitAntennas, spreading, job.Beamformer))],
            job.ReceiveAntennas,
            spreading);
        var combiner = new Combiner(job.ReceiveAntennas, spreading);

        // Between two pilot blocks a random walk strays from the straight line by a sixth of its variance on average.
        double seconds = SymbolSeconds
            * (DataSymbols(format.Mode) + new PilotPlan(0, job.Nodes, job.TransmitAntennas).SymbolsPerBlock);
        double change = Math.Pow(Math.Tau * job.Conditions.DopplerHz * seconds, 2) / 2;
        double disturbance = Disturbance(job.Nodes) + (job.Nodes * snr * change * change / 40);
        double phaseError = 2 * Walk * seconds / 6;

        List<double> variances = [];
        double error = 0;
        for (int trial = 0; trial < Trials(format); trial++)
        {
            design.Design(format.Mode == LinkMode.Paper, draws.Draw(trial, disturbance), combiner);
            for (int i = 0; i < format.PerSymbol; i++)
            {
                (int stream, int group) = Math.DivRem(i, spreading.Groups);
                double variance = combiner.Variance[stream][group], gain = combiner.Gain[stream][group];
                variances.Add(variance);
                error += (gain * gain * variance / job.Nodes) + ((1 - gain) * (1 - gain));
            }
        }
        return new Forecast(variances, job.Nodes * phaseError, (error / variances.Count) + phaseError);
    }

    private int Trials(FrameFormat format)
    {
        double columns = job.Nodes * format.Streams, entries = columns * job.ReceiveAntennas * format.Spread;
        double operations = entries * (columns + 64) * Lanes.Pad(format.Spreading.Groups) / Lanes.Widest;
        return (int)Math.Clamp(Math.Min(Math.Max(12, WantedSamples / format.PerSymbol), OperationsBudget / operations), 3, 32);
    }

    private Forecast Aligned(int streams)
    {
        var problem = new AlignmentProblem(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas, streams);
        int[] everyone = [.. Enumerable.Range(0, job.Nodes)];
        double[] variances = new double[AlignedTrials];
        for (int trial = 0; trial < AlignedTrials; trial++)
        {
            problem.Load(draws.Draw(trial, 1), everyone, 0);
            variances[trial] = problem.NoiseGain(Aligner.BestCombiner(problem, null)) * Disturbance(job.Nodes * AlignedLoad);
        }

        // A node's phase walks from the beacon to its burst; its channel moves for a whole round after the sounding.
        double frameSeconds = DataSymbols(LinkMode.Aligned) * SymbolSeconds, turnaround = job.TurnaroundSeconds;
        double nodeError = (Walk * (turnaround + frameSeconds))
            + Math.Pow(Math.Tau * job.Conditions.DopplerHz * ((2 * turnaround) + frameSeconds), 2);
        return new Forecast(
            variances,
            AlignmentMonitor.ErrorConcentration * job.Nodes * nodeError,
            (variances.Average() / job.Nodes) + nodeError);
    }
}
