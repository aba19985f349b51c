namespace VecComp.Workbench.Sizing;

/// <summary>
/// The antennas that the paper's theorems ask for, as printed, so that the error's norm is at most
/// <paramref name="Epsilon"/> with probability 1 − <paramref name="Delta"/>. Symbols have unit power, so γ = K·L.
/// </summary>
/// <param name="Streams">The paper's L.</param>
/// <param name="NoisePower">σ², which is streams over SNR.</param>
internal sealed record Theorems(int Nodes, int Streams, double NoisePower, double Epsilon, double Delta)
{
    /// <summary>Theorem 1: max{2·c·L·K²·γ·σ²/ε² · ln(2K(L + 1)/δ), L}.</summary>
    public double First => Antennas(2, 2);

    /// <summary>Theorem 2: 8·c·L·K²·γ·σ²·max{ξ, 1}/ε² · ln(4K(L + 1)/δ), and at least L.</summary>
    /// <param name="channelError">ξ: the power of an estimate's error over that of the channel.</param>
    public double Second(double channelError) => Antennas(8 * Math.Max(channelError, 1), 4);

    private double Antennas(double factor, double inLogarithm)
    {
        double gamma = (double)Nodes * Streams, c = Math.Min(NoisePower, gamma * gamma) / 16;
        return Math.Max(Streams, Math.Ceiling(
            factor * c * Streams * Nodes * Nodes * gamma * NoisePower / (Epsilon * Epsilon)
            * Math.Log(inLogarithm * Nodes * (Streams + 1) / Delta)));
    }
}
