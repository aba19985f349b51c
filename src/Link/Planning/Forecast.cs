using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VecComp.Link.Planning;

/// <summary>Errors of gain and phase, as variances. Unlike noise, they grow with what the nodes send.</summary>
/// <param name="Own">Of each node, independent of the others'.</param>
/// <param name="Common">Of all nodes alike. It grows with the square of their number when their readings agree.</param>
/// <param name="Selective">
/// The same, but different on each subcarrier. The drawn variances hold its first order.
/// </param>
internal readonly record struct GainErrors(int Nodes, double Own, double Common, double Selective)
{
    /// <summary>Their part in the symbol NMSE, if the readings are independent.</summary>
    public double Nmse => Own + Common;
}

/// <summary>
/// How large the error on a combined symbol is expected to be. Rows fail on channels too rare to be drawn, so the tail
/// of the error's variance comes from a gamma law.
/// </summary>
internal sealed record Forecast
{
    /// <summary>Allows 1 dB for what the model leaves out.</summary>
    private const double Allowance = 1.26;

    private const double LeastShape = 0.5, MostShape = 400;

    private static readonly double[] Probabilities =
        [.. Enumerable.Range(0, 28).Select(step => 1e-7 * Math.Pow(10, step / 4.0)), 0.7, 0.85, 0.95, 1];

    private readonly double[] variances;
    private readonly GainErrors gainErrors;
    private double? knownMissRate;

    /// <param name="exceeded">The variance that depends on the channel, by the chance of a larger one.</param>
    /// <param name="symbolNmses">Of that variance alone, one for each set of channels that was drawn.</param>
    private Forecast(Func<double, double> exceeded, GainErrors gainErrors, IReadOnlyList<double> symbolNmses)
    {
        this.gainErrors = gainErrors;
        SymbolNmse = symbolNmses.Average() + gainErrors.Nmse;
        ScatterDb = symbolNmses.Select(nmse => Decibels.FromPower(nmse + gainErrors.Nmse)).StandardDeviation();
        variances = [.. Probabilities.Select((probability, i) =>
            exceeded(i == 0 ? probability / 2 : Math.Sqrt(probability * Probabilities[i - 1])))];
    }

    /// <summary>The mean over channels.</summary>
    public double SymbolNmse { get; init; }

    /// <summary>
    /// How far the NMSE of one set of channels strays, as a standard deviation; NaN after a single draw.
    /// </summary>
    public double ScatterDb { get; }

    /// <summary>All of a row's slots meet the same channel. Otherwise they fade independently.</summary>
    public bool SlotsFadeTogether { get; init; }

    public bool SoundsFirst { get; init; }

    /// <summary>How long a sounding's CSI lasts.</summary>
    public double FramesPerSounding { get; init; } = double.PositiveInfinity;

    /// <summary>What each node sends and is sent after each sounding.</summary>
    public int FeedbackBytes { get; init; }

    /// <summary>What the scheme adds to each grant and its report.</summary>
    public int RoundBytes { get; init; }

    /// <summary>A sounding's own round, and any that it brings with it.</summary>
    public int RoundsPerSounding { get; init; } = 1;

    public int BeaconSymbols { get; init; } = Beacon.Symbols;

    /// <summary>
    /// Fits the law to the reciprocals of drawn variances, which is exact for zero forcing in Rayleigh fading.
    /// </summary>
    public static Forecast OfFades(IEnumerable<double> drawn, GainErrors gainErrors, IReadOnlyList<double> symbolNmses)
    {
        (double mean, double spread) = drawn.Select(variance => 1 / variance).MeanVariance();
        double shape = spread > 0 ? Math.Clamp(mean * mean / spread, LeastShape, MostShape) : MostShape;
        return new Forecast(chance => shape / (mean * Gamma.InvCDF(shape, 1, chance)), gainErrors, symbolNmses);
    }

    /// <summary>For a variance that is the sum of so many equal, independent leaks, each of them Gaussian.</summary>
    public static Forecast OfLeaks(
        double meanVariance, double leaks, GainErrors gainErrors, IReadOnlyList<double> symbolNmses)
    {
        double shape = Math.Clamp(leaks, LeastShape, MostShape);
        return new Forecast(
            chance => meanVariance / shape * Gamma.InvCDF(shape, 1, 1 - chance), gainErrors, symbolNmses);
    }

    /// <summary>For a scheme that forms no sums, and so has no symbol error.</summary>
    public static Forecast OfMisses(double missRate) => new(_ => 0, default, [double.NaN]) { knownMissRate = missRate };

    /// <summary>
    /// The share of rows that will be wrong or doubtful. The computation point
    /// cannot know the readings, so it plans for ones that agree, as real ones do.
    /// </summary>
    /// <param name="mendingGain">
    /// As <see cref="Job.MendingGain"/>. It does not apply to errors of gain, which strike many rows at once.
    /// </param>
    public double MissRate(Code code, double mendingGain)
    {
        if (knownMissRate is double known)
            return known;
        (int nodes, double own, double common, double selective) = gainErrors;
        double perSlot = 0, steady = (code.IsTolerant ? 2 : Combiner.ErrorConcentration) * nodes * own;
        var agreed = new CommonErrors(common * nodes * nodes, selective * nodes * (nodes - 1));
        int fades = SlotsFadeTogether ? 1 : code.Slots;
        for (int i = 0; i < variances.Length; i++)
        {
            double weight = Probabilities[i] - (i == 0 ? 0 : Probabilities[i - 1]);
            double miss = code.MissRate(Allowance * ((variances[i] / mendingGain) + steady), agreed);
            perSlot += weight * (1 - Math.Pow(1 - Math.Min(1, miss), 1.0 / fades));
        }
        return 1 - Math.Pow(Math.Max(0, 1 - perSlot), fades);
    }
}
