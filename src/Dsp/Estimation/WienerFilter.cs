namespace VecComp.Dsp.Estimation;

/// <summary>The linear MMSE estimate of a process at one time, from a few noisy samples of it at any times.</summary>
internal static class WienerFilter
{
    /// <summary>Solves (R + noise · I) w = r by Cholesky, and returns the error as a share of the power.</summary>
    /// <param name="correlations">R, between the samples, row by row. The process has unit power.</param>
    /// <param name="wanted">r, between each sample and the value that is wanted.</param>
    public static double Solve(
        ReadOnlySpan<double> correlations, ReadOnlySpan<double> wanted, double noise, Span<double> weights)
    {
        int count = wanted.Length;
        Span<double> lower = stackalloc double[count * count];
        double error = 1;
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = correlations[(i * count) + j] + (i == j ? noise : 0);
                for (int k = 0; k < j; k++)
                    sum -= lower[(i * count) + k] * lower[(j * count) + k];
                lower[(i * count) + j] = i == j ? Math.Sqrt(Math.Max(sum, 1e-12)) : sum / lower[(j * count) + j];
            }
            weights[i] = wanted[i];
            for (int k = 0; k < i; k++)
                weights[i] -= lower[(i * count) + k] * weights[k];
            weights[i] /= lower[(i * count) + i];
            error -= weights[i] * weights[i];
        }
        for (int i = count - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < count; k++)
                weights[i] -= lower[(k * count) + i] * weights[k];
            weights[i] /= lower[(i * count) + i];
        }
        return Math.Max(0, error);
    }
}
