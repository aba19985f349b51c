namespace FederatedAveraging;

/// <param name="Label">+1 or −1.</param>
internal sealed record Example(double[] Features, int Label);

/// <summary>Two overlapping clouds of points, one for each label.</summary>
internal sealed class SyntheticTask
{
    public const int Features = 64;

    private readonly Random random;
    private readonly double[] centre;

    public SyntheticTask(int seed)
    {
        random = new Random(seed);
        centre = [.. Enumerable.Range(0, Features).Select(_ => 0.2 * Gaussian())];
    }

    /// <param name="positiveShare">Differs between devices, as their data would.</param>
    public Example[] Draw(int count, double positiveShare) =>
    [
        .. Enumerable.Range(0, count).Select(_ => random.NextDouble() < positiveShare ? 1 : -1)
            .Select(label => new Example([.. centre.Select(mean => (label * mean) + Gaussian())], label)),
    ];

    private double Gaussian() =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
