using System.Numerics;

namespace VecComp.Dsp.Modulation;

/// <summary>
/// The OFDM numerology. The occupied FFT bins, −105 to −2 and 2 to 105, are subcarriers 0 to 207. Three bins at DC stay
/// empty, because a node's CFO correction moves its local-oscillator leakage up to a third of a bin from DC.
/// </summary>
internal static class Ofdm
{
    public const int PrefixSamples = 32;

    public const int SymbolSamples = Fft.Size + PrefixSamples;

    public const int Subcarriers = 208;

    public const int HalfBand = Subcarriers / 2;

    public const int LowestBin = 2;

    /// <summary>
    /// The FFT window opens this early, so that paths from 14 samples early to 18 late fit the cyclic prefix.
    /// </summary>
    public const int WindowAdvanceSamples = 14;

    /// <summary>The rms amplitude, over all of a radio's antennas, at unit power per subcarrier: −18 dBFS.</summary>
    public const double NominalAmplitude = 0.125;

    /// <summary>A subcarrier's signed FFT bin.</summary>
    public static int BinOf(int subcarrier) => subcarrier < HalfBand
        ? subcarrier - HalfBand - LowestBin + 1
        : subcarrier - HalfBand + LowestBin;

    /// <summary>destination[c] = source[c] · gain · exp(−j2π · BinOf(c) · delay / 256).</summary>
    public static void Delay(ComplexSpan source, Complex gain, double delaySamples, ComplexSpan destination)
    {
        double step = -Math.Tau * delaySamples / Fft.Size;
        for (int first = 0; first < Subcarriers; first += HalfBand)
        {
            Rotator.Apply(
                source.Slice(first, HalfBand),
                gain * Vectors.Phasor(step * BinOf(first)),
                step,
                destination.Slice(first, HalfBand));
        }
    }

    /// <summary>Fills a span with QPSK points of unit power: two bits a point, from the top of each draw.</summary>
    public static void FillQpsk(SeededRandom random, ComplexSpan destination)
    {
        const float Half = 0.70710678f;
        for (int i = 0; i < destination.Length; i++)
        {
            ulong bits = random.NextBits();
            destination.Re[i] = bits >> 63 == 0 ? Half : -Half;
            destination.Im[i] = ((bits >> 62) & 1) == 0 ? Half : -Half;
        }
    }
}
