namespace VecComp.Link.Planning;

/// <summary>What every scheme's forecast assumes of a job's channels, estimator, front ends and oscillators.</summary>
/// <param name="snr">Of the weakest node, as a ratio.</param>
internal sealed class LinkModel(Job job, double snr)
{
    /// <summary>What each term of the basis expansion adds to the CSI error, in units of the noise.</summary>
    public const double TermError = 1.0 / (PilotPlan.Blocks * Ofdm.Subcarriers);

    /// <summary>What one forecast may spend on trials.</summary>
    public const double OperationsBudget = 2e8;

    /// <summary>Two IQ images at −45 dBc.</summary>
    private const double FrontEndDistortion = 6.3e-5;

    public Job Job => job;

    public double Snr => snr;

    public ChannelDraws Draws => field ??= new ChannelDraws(job, snr);

    /// <summary>In units of the noise. A flat channel takes one term, and more as the delays spread.</summary>
    public double EstimationError => TermError * (ChannelDraws.IsFlat(job.Conditions) ? 1 : Math.Min(
        ExpansionBasis.MostTerms,
        1 + (14 * Math.Sqrt(job.Conditions.DelaySpreadSeconds * job.Conditions.SampleRateHz))));

    /// <summary>One radio's phase noise as a random walk, in square radians per second.</summary>
    public double PhaseWalk => job.Conditions.Clocks switch
    {
        ClockModel.Free => Math.Pow(double.DegreesToRadians(1), 2) / 5e-3,
        ClockModel.Shared => Math.Pow(double.DegreesToRadians(0.5), 2) / 10e-3,
        _ => 0,
    };

    public double SymbolSeconds => Ofdm.SymbolSamples / job.Conditions.SampleRateHz;

    /// <summary>Noise plus interference, in units of the noise, with so many nodes at full power.</summary>
    public double Disturbance(double load) =>
        1 + (load * (EstimationError + (job.Conditions.Clocks == ClockModel.Ideal ? 0 : snr * FrontEndDistortion)));
}
