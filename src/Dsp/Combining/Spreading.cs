using VecComp.Dsp.Modulation;

namespace VecComp.Dsp.Combining;

/// <summary>
/// How symbols share an OFDM symbol. Its subcarriers fall into groups of <paramref name="Spread"/>, as far apart as can
/// be, and each group carries one symbol of each stream. Carrier t·Groups + g is chip t of group g; any left over
/// stay empty.
/// </summary>
internal readonly record struct Spreading(int Streams, int Spread)
{
    public int Groups => Ofdm.Subcarriers / Spread;

    /// <summary>Resource elements that one symbol costs.</summary>
    public double Airtime => (double)Ofdm.Subcarriers / (Groups * Streams);
}
