namespace VecComp.Link.Planning;

/// <summary>What every scheme's forecast assumes of a job's channels, estimator, front ends and oscillators.</summary>
/// <param name="rows">How long the run will be.</param>
/// <param name="receivedSnrDb">What every node is measured to arrive with, in place of the job's own figures.</param>
internal sealed class LinkModel(Job job, long rows, double? receivedSnrDb = null)
{
    /// <summary>What each term of the basis expansion adds to the CSI error, in units of the noise.</summary>
    public const double TermError = 1.0 / (PilotPlan.Blocks * Ofdm.Subcarriers);

    /// <summary>What one forecast may spend on trials.</summary>
    public const double OperationsBudget = 2e8;

    /// <summary>Two IQ images at −45 dBc.</summary>
    private const double ImageDistortion = 6.3e-5;

    private readonly Conditions conditions = job.Conditions;
    private readonly Dictionary<double, double> changes = [];

    public Job Job => job;

    public long Rows => rows;

    public ChannelDraws Draws => field ??= new ChannelDraws(job, receivedSnrDb);

    /// <summary>In units of the noise. A flat channel takes one term, and more as the delays spread.</summary>
    public double EstimationError => TermError * (ChannelDraws.IsFlat(conditions) ? 1 : Math.Min(
        ExpansionBasis.MostTerms, 1 + (14 * Math.Sqrt(conditions.DelaySpreadSeconds * conditions.SampleRateHz))));

    public double SymbolSeconds => Ofdm.SymbolSamples / conditions.SampleRateHz;

    /// <summary>One synthesiser's jitter, averaged over an FFT window: its common phase error, in rad².</summary>
    public double CommonPhaseError =>
        Jitter / (1 + (2 * Impairments.JitterWidthHz * Fft.Size / conditions.SampleRateHz));

    /// <summary>
    /// What the computation point's own front end adds on each subcarrier, as a share of the sum's power: its IQ image,
    /// and its synthesiser's inter-carrier interference. A combiner rejects the part that is not along its direction.
    /// </summary>
    public double ReceiverDistortion => (Images / 2 / job.ReceiveAntennas) + Jitter - CommonPhaseError;

    private double Images => conditions.Clocks == ClockModel.Ideal ? 0 : ImageDistortion;

    private double Jitter => Math.Pow(double.DegreesToRadians(conditions.Impairments.PhaseJitterDegrees), 2);

    /// <summary>The SNR of the weakest node that the job could have.</summary>
    public static double WeakestSnrDb(Job job) =>
        job.Conditions.SnrDb - job.Conditions.PathLossDb.DefaultIfEmpty().Max() - job.Conditions.PathLossSpreadDb;

    /// <summary>By node, at nominal power, with the unknown path losses spaced evenly.</summary>
    public static double[] TypicalSnrsDb(Job job) => [.. job.NodeNames.Select((_, node) => job.Conditions.SnrDb
        - job.Conditions.PathLossOf(node) - (job.Conditions.PathLossSpreadDb * (node + 0.5) / job.Nodes))];

    /// <summary>
    /// From one frame to the next, if each waits for the results of the last. The beacon is handed over a turnaround
    /// early where time waits for the host, and otherwise as late as a radio allows.
    /// </summary>
    public static double RoundSeconds(Job job, int frameSymbols)
    {
        Latency latency = job.Conditions.Latency;
        double lead = latency.IsNone ? job.TurnaroundSeconds : RoundTiming.LeastBeaconLeadSeconds;
        return lead + (2 * latency.ControlSeconds) + latency.ResultSeconds + job.TurnaroundSeconds
            + ((RoundTiming.FrameOffset(0) + (frameSymbols * Ofdm.SymbolSamples)) / job.Conditions.SampleRateHz);
    }

    /// <summary>The variance of one radio's phase this long after a beacon, about its tracked CFO.</summary>
    public double PhaseDrift(double seconds)
    {
        // A Kalman filter's steady-state error in frequency is the geometric mean of the two noise rates.
        double walk = conditions.PhaseWalkRate, wander = Math.Pow(Math.Tau * conditions.Impairments.FrequencyWalkHz, 2);
        return seconds * (walk + (seconds * (Math.Sqrt(walk * wander) + (wander * seconds / 3))));
    }

    /// <summary>
    /// What a straight line between two instants misses of the channel, on average between them. It follows from the
    /// channel's change D as (1 − u)·D(uT) + u·D(T − uT) − u(1 − u)·D(T).
    /// </summary>
    public double InterpolationError(double seconds) =>
        Math.Max(0, Enumerable.Range(0, 8).Select(step => (step + 0.5) / 8).Average(u =>
            ((1 - u) * ChannelChange(u * seconds)) + (u * ChannelChange((1 - u) * seconds))
            - (u * (1 - u) * ChannelChange(seconds))));

    /// <inheritdoc cref="Conditions.ChannelChange"/>
    public double ChannelChange(double seconds) =>
        changes.TryGetValue(seconds, out double known) ? known : changes[seconds] = conditions.ChannelChange(seconds);

    /// <summary>
    /// What the front ends add to a signal, as a share of its power: IQ images, the inter-carrier interference of both
    /// synthesisers, and the power amplifier's distortion of a Gaussian signal.
    /// </summary>
    /// <param name="power">The node's, against nominal.</param>
    public double Distortion(double power)
    {
        double drive = power / job.TransmitAntennas / Decibels.ToPower(conditions.Impairments.SaturationDb ?? 1000);
        return Images + (2 * (Jitter - CommonPhaseError))
            + (5.25 * Math.Pow(drive, 4) / Math.Pow(1 + (9 * drive), 3));
    }
}
