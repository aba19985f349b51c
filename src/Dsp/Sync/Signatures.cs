namespace VecComp.Dsp.Sync;

/// <summary>Reference signals: the known symbols by which a frame, or one node's ranging burst, is detected.</summary>
internal static class Signatures
{
    public const int RangingSymbols = 2;

    /// <summary>Opens every frame. All nodes send it, each with a phase that changes every round.</summary>
    public static ComplexPlanes Preamble(ulong seed) => Draw(SeededRandom.For(seed, "preamble"), 1);

    public static ComplexPlanes Ranging(ulong seed, int node) =>
        Draw(SeededRandom.For(seed, "ranging", node), RangingSymbols);

    /// <summary>
    /// Cyclic delay diversity: up to four antennas send a symbol two samples apart, so that no fade covers the whole
    /// band. Writes one antenna's copy.
    /// </summary>
    public static void Broadcast(ComplexSpan symbol, int antenna, int antennas, ComplexSpan destination)
    {
        int used = Math.Min(antennas, 4);
        Ofdm.Delay(symbol, antenna < used ? 1 / Math.Sqrt(used) : 0, (2 * antenna) - (used - 1), destination);
    }

    /// <summary>The symbols as samples, one after another in one row.</summary>
    public static ComplexPlanes Waveform(ComplexPlanes symbols)
    {
        var modem = new OfdmModem();
        var samples = new ComplexPlanes(1, symbols.Rows * Ofdm.SymbolSamples);
        for (int symbol = 0; symbol < symbols.Rows; symbol++)
            modem.Modulate(symbols[symbol], samples[0].Slice(symbol * Ofdm.SymbolSamples, Ofdm.SymbolSamples));
        return samples;
    }

    public static ComplexPlanes Draw(SeededRandom random, int symbols)
    {
        var planes = new ComplexPlanes(symbols, Ofdm.Subcarriers);
        Ofdm.FillQpsk(random, planes.All);
        return planes;
    }
}
