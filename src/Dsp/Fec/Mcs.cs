namespace VecComp.Dsp.Fec;

/// <summary>A modulation and coding scheme of the control channels, from 1/8 to 4 bits a resource element.</summary>
/// <param name="Index">As it is signalled.</param>
/// <param name="Bits">On a subcarrier: QPSK, 16-QAM or 64-QAM.</param>
/// <param name="Puncturing">Which coded bits are sent, in a pattern that repeats.</param>
/// <param name="LeastSnrDb">After combining, for about one lost message in a thousand on a flat channel.</param>
internal sealed record Mcs(int Index, int Bits, string Puncturing, int Repeats, double LeastSnrDb)
{
    /// <summary>The other eight carry pilots.</summary>
    public const int DataSubcarriers = 200;

    private const string Half = "11", TwoThirds = "1110", ThreeQuarters = "111001";

    public static IReadOnlyList<Mcs> All { get; } =
    [
        new(0, 2, Half, 8, -4), new(1, 2, Half, 4, -1.5), new(2, 2, Half, 2, 1.5), new(3, 2, Half, 1, 4.5),
        new(4, 2, ThreeQuarters, 1, 7.5), new(5, 4, Half, 1, 10.5), new(6, 4, ThreeQuarters, 1, 14.5),
        new(7, 6, TwoThirds, 1, 19),
    ];

    /// <summary>The fastest that this SNR allows, or else the most robust.</summary>
    public static Mcs For(double snrDb) => All.LastOrDefault(one => one.LeastSnrDb <= snrDb, All[0]);

    public int ChannelBits(int symbols) => symbols * DataSubcarriers * Bits;

    public int BytesIn(int symbols)
    {
        int periods = ChannelBits(symbols) / Repeats / Puncturing.AsSpan().Count('1');
        return Math.Max(0, (periods * Puncturing.Length / 2) - ConvolutionalCode.TailBits) / 8;
    }

    /// <summary>The fewest OFDM symbols that hold so many bytes.</summary>
    public int SymbolsFor(int bytes)
    {
        int symbols = 1;
        while (BytesIn(symbols) < bytes)
            symbols++;
        return symbols;
    }
}
