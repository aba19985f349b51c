using System.Numerics;

namespace VecComp.Dsp.Fec;

/// <summary>
/// Rate matching, interleaving and scrambling. The punctured bits are repeated until they fill the symbols. Each goes
/// about 77 subcarriers after the one before, and to the next bit of a QAM point, so that a fade's errors lie apart.
/// </summary>
internal struct BitInterleaver
{
    private const int SubcarriersApart = 77;

    private static readonly byte[] Scrambler = DrawScrambler();

    private readonly string puncturing;
    private readonly int codedBits, channelBits, stride;
    private int visited, phase;

    public BitInterleaver(Mcs mcs, int symbols)
    {
        (puncturing, channelBits) = (mcs.Puncturing, mcs.ChannelBits(symbols));
        (codedBits, Coded, phase) = (ConvolutionalCode.CodedBits(mcs.BytesIn(symbols)), -1, -1);
        for (stride = (SubcarriersApart * mcs.Bits) + 1; BigInteger.GreatestCommonDivisor(stride, channelBits) > 1;)
            stride += mcs.Bits;
    }

    /// <summary>The current bit's place in the code's output.</summary>
    public int Coded { get; private set; }

    /// <summary>Its place in the symbols.</summary>
    public int Channel { get; private set; }

    /// <summary>1 if the scrambler inverts it.</summary>
    public readonly int Flip => Scrambler[Channel % Scrambler.Length];

    public bool MoveNext()
    {
        do
        {
            (Coded, phase) = Coded + 1 == codedBits ? (0, 0) : (Coded + 1, (phase + 1) % puncturing.Length);
        }
        while (puncturing[phase] == '0');
        Channel = (Channel + stride) % channelBits;
        return visited++ < channelBits;
    }

    private static byte[] DrawScrambler()
    {
        var random = SeededRandom.For(0, "control scrambler");
        return [.. Enumerable.Range(0, 4096).Select(_ => (byte)(random.NextBits() >> 63))];
    }
}
