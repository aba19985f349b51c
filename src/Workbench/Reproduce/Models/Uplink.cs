using System.Numerics;

namespace VecComp.Workbench.Reproduce.Models;

/// <summary>A narrowband Rayleigh link, y = Σ H_k V_k x_k + z, with unit-power symbols and noise.</summary>
/// <param name="SnrDb">One node's power, over all its streams, against the noise at one antenna.</param>
internal sealed record Uplink(int Nodes, int TransmitAntennas, int ReceiveAntennas, int Streams, double SnrDb)
{
    /// <summary>The paper's α: E[H_kᴴ H_k'] = α·E[H_kᴴ H_k].</summary>
    public double NodeCorrelation { get; init; }

    /// <summary>The paper's ξ: the receiver knows H + E, and E has this share of H's power.</summary>
    public double ChannelError { get; init; }

    public double Snr => Decibels.ToPower(SnrDb);
}

/// <summary>Equally likely points of unit mean power.</summary>
internal sealed record Symbols(string Name, Complex[] Points)
{
    private const int Levels = 16;

    /// <summary>The product's one-slot code for a sum, which is 16-QAM.</summary>
    public static Symbols Centred { get; } = new(
        "centred symbols",
        [.. Enumerable.Range(0, Levels).Select(level => Codes.Sum(1, Levels, digits: 2).Point(0, level, 0))]);

    /// <summary>A level as an amplitude. Their mean adds up in the sum, which lowers the relative error.</summary>
    public static Symbols Positive { get; } = new(
        "positive symbols",
        [.. Enumerable.Range(0, Levels).Select(level => level / Math.Sqrt((Levels - 1) * ((2 * Levels) - 1) / 6.0))]);

    public static IReadOnlyList<Symbols> Both { get; } = [Centred, Positive];

    public Complex Draw(SeededRandom random) => Points[random.NextInt(Points.Length)];

    /// <summary>E‖Σ x_k‖², by which the paper divides its errors.</summary>
    public double SumPower(Uplink link)
    {
        double mean = Points.Aggregate(Complex.Add).Magnitude / Points.Length;
        return link.Streams * link.Nodes * (1 + ((link.Nodes - 1) * mean * mean));
    }
}
