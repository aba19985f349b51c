namespace VecComp.Dsp;

internal static class Significance
{
    /// <summary>
    /// The mean power of <paramref name="count"/> complex Gaussians exceeds its expected value times this about as
    /// seldom as a real one exceeds <paramref name="sigmas"/> (Wilson and Hilferty's cube-root approximation).
    /// </summary>
    public static double Threshold(double count, double sigmas)
    {
        double spread = 1 / (9 * count), root = 1 - spread + (sigmas * Math.Sqrt(spread));
        return root * root * root;
    }
}
