namespace VecComp.Dsp.Combining;

/// <summary>
/// Frequency-domain spreading. The subcarriers form groups of <paramref name="Spread"/>, as far apart as possible for
/// diversity, and each group carries one symbol of each stream. Subcarrier t·Groups + g is chip t of group g; any left
/// over stay empty.
/// </summary>
internal readonly record struct Spreading(int Streams, int Spread)
{
    public int Groups => Ofdm.Subcarriers / Spread;

    /// <summary>Resource elements that one symbol costs.</summary>
    public double Airtime => (double)Ofdm.Subcarriers / (Groups * Streams);
}
