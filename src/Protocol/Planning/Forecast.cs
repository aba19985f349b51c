using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VecComp.Coding;

namespace VecComp.Protocol.Planning;

/// <summary>
/// How large the error on a combined symbol is expected to be. Rows fail in fades too rare to be drawn, so the tail
/// comes from a gamma law fitted to the reciprocals of the variances, which is exact for zero forcing in Rayleigh fading.
/// </summary>
internal sealed class Forecast
{
    /// <summary>Allows 1 dB for what the model leaves out.</summary>
    private const double Allowance = 1.26;

    private static readonly double[] Probabilities =
        [.. Enumerable.Range(0, 28).Select(step => 1e-7 * Math.Pow(10, step / 4.0)), 0.7, 0.85, 0.95, 1];

    private readonly double[] variances;

    /// <param name="fadingVariances">Draws of the part of the error that depends on the channel.</param>
    /// <param name="steadyVariance">The part that does not.</param>
    public Forecast(IReadOnlyList<double> fadingVariances, double steadyVariance, double symbolNmse)
    {
        SymbolNmse = symbolNmse;
        (double mean, double spread) = fadingVariances.Select(variance => 1 / variance).MeanVariance();
        double shape = Math.Clamp(spread > 0 ? mean * mean / spread : 0, 0.5, 400);
        variances = [.. Probabilities.Select((probability, i) =>
        {
            double middle = i == 0 ? probability / 2 : Math.Sqrt(probability * Probabilities[i - 1]);
            return Allowance * (steadyVariance + (shape / (mean * Gamma.InvCDF(shape, 1, middle))));
        })];
    }

    public double SymbolNmse { get; }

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
