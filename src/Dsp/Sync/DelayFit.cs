using System.Numerics;

namespace VecComp.Dsp.Sync;

/// <summary>The least-squares fit of one phase and one delay to a set of subcarriers.</summary>
/// <param name="Sum">The sum of the subcarriers with the delay taken out.</param>
internal readonly record struct DelayFit(Complex Sum, double DelaySamples)
{
    private const int CoarseLag = 8;

    /// <summary>Maximises |Σ p[c] · exp(+j2π · BinOf(c) · delay / 256)| over delays within ±16 samples.</summary>
    public static DelayFit Of(ComplexSpan products)
    {
        var derotated = new ComplexSpan(stackalloc float[Ofdm.Subcarriers], stackalloc float[Ofdm.Subcarriers]);
        double delay = DelayOf(LagProduct(products));
        for (int pass = 0; ; pass++)
        {
            Ofdm.Delay(products, 1, -delay, derotated);
            Complex sum = 0, first = 0, second = 0;
            for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
            {
                double slope = Math.Tau * Ofdm.BinOf(subcarrier) / Fft.Size;
                sum += derotated[subcarrier];
                first += slope * derotated[subcarrier];
                second += slope * slope * derotated[subcarrier];
            }

            // A Newton step on |sum|².
            double curvature = (Complex.Conjugate(sum) * second).Real - first.Power();
            if (pass == 3 || !(curvature > 0))
                return new DelayFit(sum, delay);
            delay -= Math.Clamp((Complex.Conjugate(sum) * first).Imaginary / curvature, -0.5, 0.5);
        }
    }

    /// <summary>The mean delay of channels, weighted by power.</summary>
    public static double Centroid(ComplexPlanes channels)
    {
        Complex product = 0;
        for (int row = 0; row < channels.Rows; row++)
            product += LagProduct(channels[row]);
        return DelayOf(product);
    }

    private static double DelayOf(Complex lagProduct) => -lagProduct.Phase * Fft.Size / (Math.Tau * CoarseLag);

    private static Complex LagProduct(ComplexSpan subcarriers)
    {
        const int Pairs = Ofdm.HalfBand - CoarseLag;
        return Vectors.Dot(subcarriers.Slice(0, Pairs), subcarriers.Slice(CoarseLag, Pairs))
            + Vectors.Dot(subcarriers.Slice(Ofdm.HalfBand, Pairs), subcarriers.Slice(Ofdm.HalfBand + CoarseLag, Pairs));
    }
}
