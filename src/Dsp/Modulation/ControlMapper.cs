using System.Runtime.CompilerServices;
using VecComp.Dsp.Fec;

namespace VecComp.Dsp.Modulation;

/// <summary>
/// Bit-interleaved coded modulation for control messages: from bytes to Gray-coded QAM on the subcarriers of some OFDM
/// symbols. Every 26th subcarrier is a pilot of value 1, for tracking the common phase.
/// </summary>
internal sealed class ControlMapper
{
    private const int PilotSpacing = 26;

    private byte[] coded = [], bits = [];
    private ComplexPlanes grid = new(1, Ofdm.Subcarriers);

    public static bool IsPilot(int subcarrier) => subcarrier % PilotSpacing == PilotSpacing / 2;

    /// <summary>Half the distance between neighbouring points, at unit mean power.</summary>
    public static float HalfSpacing(Mcs mcs) => MathF.Sqrt(1.5f / ((1 << mcs.Bits) - 1));

    /// <summary>A row for each symbol, valid until the next call.</summary>
    /// <param name="message">As long as these symbols hold.</param>
    [MethodImpl(Lanes.Hot)]
    public ComplexPlanes Map(ReadOnlySpan<byte> message, Mcs mcs, int symbols)
    {
        if (coded.Length < 2 * mcs.ChannelBits(symbols))
            (coded, bits) = (new byte[2 * mcs.ChannelBits(symbols)], new byte[mcs.ChannelBits(symbols)]);
        grid = grid.WithRows(symbols) ?? new ComplexPlanes(symbols, Ofdm.Subcarriers);
        ConvolutionalCode.Encode(message, coded);
        for (var place = new BitInterleaver(mcs, symbols); place.MoveNext();)
            bits[place.Channel] = (byte)(coded[place.Coded] ^ place.Flip);

        (float unit, int half) = (HalfSpacing(mcs), mcs.Bits / 2);
        for (int symbol = 0, at = 0; symbol < symbols; symbol++)
        {
            ComplexSpan row = grid[symbol];
            for (int k = 0; k < Ofdm.Subcarriers; at += IsPilot(k) ? 0 : mcs.Bits, k++)
            {
                row.Re[k] = IsPilot(k) ? 1 : unit * Level(bits.AsSpan(at, half));
                row.Im[k] = IsPilot(k) ? 0 : unit * Level(bits.AsSpan(at + half, half));
            }
        }
        return grid;
    }

    /// <summary>
    /// An odd number. The first bit is its sign, and each later one halves what is left: 0 is outward.
    /// </summary>
    private static int Level(ReadOnlySpan<byte> gray)
    {
        int level = 0;
        for (int bit = gray.Length - 1, step = 1; bit >= 0; bit--, step *= 2)
            level = (1 - (2 * gray[bit])) * (step + level);
        return level;
    }
}
