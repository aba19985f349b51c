using System.Numerics;

namespace VecComp.Channels;

/// <summary>
/// Spatial correlation of the fading. From antenna t of node k to receive antenna r, and likewise with primes, E[h h'*]
/// = Nodes^[k ≠ k'] · Transmit^|t − t'| · Receive^|r − r'|: the Kronecker model, and the paper's α.
/// </summary>
internal readonly record struct Correlation(double Nodes, double Transmit, double Receive)
{
    /// <summary>At 1 the channels would be of too low a rank for any receiver.</summary>
    public const double Most = 0.99;

    public bool IsNone => this == default;

    /// <summary>
    /// Correlates one node's independent unit Gaussians, [transmit antenna][receive antenna], in place.
    /// </summary>
    /// <param name="common">As many again, the same for every node.</param>
    public void Apply(Span<Complex> own, ReadOnlySpan<Complex> common, int receiveAntennas)
    {
        if (Nodes > 0)
        {
            (double kept, double shared) = (Math.Sqrt(1 - Nodes), Math.Sqrt(Nodes));
            for (int pair = 0; pair < own.Length; pair++)
                own[pair] = (kept * own[pair]) + (shared * common[pair]);
        }
        for (int first = 0; first < own.Length; first += receiveAntennas)
            Autoregress(own.Slice(first, receiveAntennas), 1, Receive);
        Autoregress(own, receiveAntennas, Transmit);
    }

    /// <summary>A first-order autoregression, whose correlation falls exponentially with distance.</summary>
    private static void Autoregress(Span<Complex> values, int stride, double correlation)
    {
        double fresh = Math.Sqrt(1 - (correlation * correlation));
        for (int i = stride; correlation > 0 && i < values.Length; i++)
            values[i] = (correlation * values[i - stride]) + (fresh * values[i]);
    }
}
