namespace VecComp.Dsp;

internal static class Significance
{
    /// <summary>
    /// A chi-squared test's threshold, by Wilson and Hilferty's approximation: the mean power of <paramref
    /// name="count"/> unit complex Gaussians exceeds it as rarely as a real Gaussian exceeds <paramref name="sigmas"/>.
    /// </summary>
    public static double Threshold(double count, double sigmas)
    {
        double spread = 1 / (9 * count), root = 1 - spread + (sigmas * Math.Sqrt(spread));
        return root * root * root;
    }
}
