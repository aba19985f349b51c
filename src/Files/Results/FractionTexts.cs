using System.Globalization;

namespace VecComp.Files.Results;

/// <summary>
/// Numbers as text, to fifteen digits, which hide the last-bit noise of arithmetic: 0.1 + 0.2 reads 0.3. Formatting one
/// costs more than receiving its row, and quantised results keep coming back, so the latest are remembered.
/// </summary>
internal sealed class FractionTexts
{
    private const int PlaceBits = 12;
    private const int LongestText = 24;

    private readonly (double Value, int Length)[] places = new (double, int)[1 << PlaceBits];
    private readonly byte[] texts = new byte[LongestText << PlaceBits];

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<byte> Of(double value)
    {
        // Fibonacci hashing.
        int place = (int)((BitConverter.DoubleToUInt64Bits(value) * 0x9E3779B97F4A7C15) >> (64 - PlaceBits));
        Span<byte> text = texts.AsSpan(place * LongestText, LongestText);
        ref (double Value, int Length) known = ref places[place];
        if (known.Length == 0 || known.Value != value)
        {
            known.Value = value;
            value.TryFormat(text, out known.Length, "G15", CultureInfo.InvariantCulture);
        }
        return text[..known.Length];
    }
}
