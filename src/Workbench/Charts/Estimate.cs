using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VecComp.Workbench.Charts;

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

    /// <summary>
    /// Of an error rate, from runs with so many trials in all. Trials of one run share its channels, so this is the
    /// wider of Student's interval over the runs and Clopper and Pearson's over the trials.
    /// </summary>
    public static Estimate OfShares(IReadOnlyList<double> shares, double trials)
    {
        double mean = shares.Average(), events = Math.Round(mean * trials);
        if (events == 0)
            return new Estimate(0, 0, 1 - Math.Pow(0.05, 1 / trials), shares.Count);
        double low = Beta.InvCDF(events, trials - events + 1, 0.025);
        double high = events < trials ? Beta.InvCDF(events + 1, trials - events, 0.975) : 1;
        Estimate runs = shares.Count > 1 ? Of(shares) : Exactly(mean);
        return new Estimate(mean, Math.Min(low, runs.Low), Math.Min(1, Math.Max(high, runs.High)), shares.Count);
    }

    /// <summary>Whether this confidence interval lies wholly below the other's.</summary>
    public bool IsBelow(Estimate other) => (Mean > 0 ? High : 0) < other.Low;
}
