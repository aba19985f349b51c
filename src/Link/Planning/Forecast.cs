using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VecComp.Link.Planning;

/// <summary>
/// How large the error on a combined symbol is expected to be. Rows fail on channels too rare to be drawn, so the tail
/// of the error's variance comes from a gamma law.
/// </summary>
internal sealed class Forecast
{
    /// <summary>Allows 1 dB for what the model leaves out.</summary>
    private const double Allowance = 1.26;

    private const double LeastShape = 0.5, MostShape = 400;

    private static readonly double[] Probabilities =
        [.. Enumerable.Range(0, 28).Select(step => 1e-7 * Math.Pow(10, step / 4.0)), 0.7, 0.85, 0.95, 1];

    private readonly double[] variances;

    /// <param name="exceeded">
    /// The part of the variance that depends on the channel, by the chance of a larger one.
    /// </param>
    /// <param name="steadyVariance">The part that does not.</param>
    /// <param name="symbolNmses">One for each set of channels that was drawn.</param>
    private Forecast(Func<double, double> exceeded, double steadyVariance, IReadOnlyList<double> symbolNmses)
    {
        SymbolNmse = symbolNmses.Average();
        ScatterDb = symbolNmses.Select(Decibels.FromPower).StandardDeviation();
        variances = [.. Probabilities.Select((probability, i) =>
            Allowance * (steadyVariance
                + exceeded(i == 0 ? probability / 2 : Math.Sqrt(probability * Probabilities[i - 1]))))];
    }

    /// <summary>The mean over channels.</summary>
    public double SymbolNmse { get; }

    /// <summary>
    /// How far the NMSE of one set of channels strays, as a standard deviation; NaN after a single draw.
    /// </summary>
    public double ScatterDb { get; }

    /// <summary>
    /// Fits the law to the reciprocals of drawn variances, which is exact for zero forcing in Rayleigh fading.
    /// </summary>
    public static Forecast OfFades(IEnumerable<double> drawn, double steadyVariance, IReadOnlyList<double> symbolNmses)
    {
        (double mean, double spread) = drawn.Select(variance => 1 / variance).MeanVariance();
        double shape = spread > 0 ? Math.Clamp(mean * mean / spread, LeastShape, MostShape) : MostShape;
        return new Forecast(chance => shape / (mean * Gamma.InvCDF(shape, 1, chance)), steadyVariance, symbolNmses);
    }

    /// <summary>For a variance that is the sum of so many equal, independent leaks, each of them Gaussian.</summary>
    public static Forecast OfLeaks(double meanVariance, double leaks, double steadyVariance,
        IReadOnlyList<double> symbolNmses)
    {
        double shape = Math.Clamp(leaks, LeastShape, MostShape);
        return new Forecast(chance => meanVariance / shape * Gamma.InvCDF(shape, 1, 1 - chance), steadyVariance,
            symbolNmses);
    }

    /// <summary>The share of rows that will be wrong or doubtful, when a row's slots fade independently.</summary>
    public double MissRate(Code code)
    {
        double perSlot = 0;
        for (int i = 0; i < variances.Length; i++)
        {
            double weight = Probabilities[i] - (i == 0 ? 0 : Probabilities[i - 1]);
            perSlot += weight * (1 - Math.Pow(1 - Math.Min(1, code.MissRate(variances[i])), 1.0 / code.Slots));
        }
        return 1 - Math.Pow(Math.Max(0, 1 - perSlot), code.Slots);
    }
}
