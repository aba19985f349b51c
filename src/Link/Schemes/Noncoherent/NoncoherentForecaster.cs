using MathNet.Numerics.Distributions;

namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>Predicts how often the detector's evidence is too weak, for levelled nodes in Rayleigh fading.</summary>
internal sealed class NoncoherentForecaster(LinkModel model) : IForecaster
{
    private const int Trials = 6;

    /// <summary>The least of many nodes' measured powers lies about this far below their mean.</summary>
    private const double WeakestShare = 0.4;

    /// <summary>Estimates are never ok, so only a wrong extreme is a miss. Few doubtful ones are wrong.</summary>
    private const double WrongShare = 0.1;

    private readonly Job job = model.Job;

    public int DataSymbols => job.DataSymbols ?? 128;

    public int LargestArray => 64;

    /// <summary>The level that power control reaches, in each set of channels.</summary>
    private double[] Levels => field ??= [.. Enumerable.Range(0, Trials).Select(trial =>
    {
        model.Draws.Draw(trial, toleranceDb: 0);
        return model.Draws.Snrs.Min() * Decibels.ToPower(NoncoherentScheme.ExtraGainDb);
    })];

    public Forecast Predict(Spreading spreading, Code code)
    {
        double cells = 2.0 * (code.Slots + 1), looks = spreading.Spread / 2 * job.ReceiveAntennas;
        double interference = model.Distortion(1) + (model.ChannelChange(model.SymbolSeconds) / 12)
            + (2 * job.Conditions.PhaseWalkRate * model.SymbolSeconds / 6);
        double miss = Levels.Average(snr =>
            MissRate(cells * snr / (1 + (job.Nodes * snr * interference)), looks, cells));
        miss *= SchemeList.Noncoherent.IsExactFor(code) ? 1 : WrongShare;
        return Forecast.OfMisses(miss) with { SoundsFirst = PowerControl.IsClosedLoop(job.Conditions) };
    }

    /// <summary>
    /// An empty cell has too much energy to be surely empty, or an extreme too little. About half of a
    /// row's cells lie beyond its extremes.
    /// </summary>
    /// <param name="snr">Of one node in its cell.</param>
    private static double MissRate(double snr, double looks, double cells)
    {
        double Evidence(double energy) => EnergyDetector.Evidence(
            energy, EnergyDetector.NoiseMargin, WeakestShare * snr, EnergyDetector.DiversityMargin * looks);
        double needed = Math.Log(cells / 2 / DecodedRows.MostErrorProbability), slope = Evidence(1) - Evidence(0);
        double Below(double evidence, double mean) =>
            Gamma.CDF(looks, looks / mean, Math.Max(0, (evidence - Evidence(0)) / slope));
        return Math.Min(1, (cells / 2 * (1 - Below(-needed, 1))) + (2 * Below(needed, 1 + snr)));
    }
}
