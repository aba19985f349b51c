using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VecComp.Workbench.Reproduce;

/// <summary>The mean of a quantity that is never negative, and its 95% confidence interval.</summary>
/// <param name="Samples">How many independent ones it rests on; none for a formula.</param>
internal readonly record struct Estimate(double Mean, double Low, double High, int Samples)
{
    public static Estimate Exactly(double value) => new(value, value, value, 0);

    /// <summary>Student's interval. Samples that are all zero set no upper limit, so that is NaN.</summary>
    public static Estimate Of(IEnumerable<double> samples)
    {
        double[] all = [.. samples];
        (double mean, double deviation) = all.MeanStandardDeviation();
        double reach = StudentT.InvCDF(0, 1, all.Length - 1, 0.975) * deviation / Math.Sqrt(all.Length);
        return new Estimate(mean, Math.Max(0, mean - reach), mean > 0 ? mean + reach : double.NaN, all.Length);
    }

    /// <summary>Whether this confidence interval lies wholly below the other's.</summary>
    public bool IsBelow(Estimate other) => (Mean > 0 ? High : 0) < other.Low;
}
