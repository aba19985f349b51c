using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VecComp.Dsp.Fec;

/// <summary>
/// The rate-1/2 convolutional code of constraint length 7, with the generators 133 and 171 (octal) and six zero tail
/// bits, and its soft-decision Viterbi decoder. Bytes go in from their lowest bit.
/// </summary>
internal sealed class ConvolutionalCode
{
    public const int TailBits = 6;

    /// <summary>Soft values within this limit keep the path metrics within 16 bits.</summary>
    public const int MostSoft = 255;

    /// <summary>The generators, with the newest input in the lowest bit.</summary>
    private const int First = 0x6D, Second = 0x4F;

    private const int States = 64, Width = 8, Butterflies = States / 2 / Width;

    private static readonly Vector128<short>[] FirstSigns = SignsOf(First), SecondSigns = SignsOf(Second);

    private ulong[] decisions = [];

    public static int CodedBits(int bytes) => 2 * ((8 * bytes) + TailBits);

    /// <param name="coded">Takes a byte for each coded bit.</param>
    public static void Encode(ReadOnlySpan<byte> message, Span<byte> coded)
    {
        for (int bit = 0, register = 0; 2 * bit < CodedBits(message.Length); bit++)
        {
            register = (register << 1) | (bit / 8 < message.Length ? (message[bit / 8] >> (bit % 8)) & 1 : 0);
            (coded[2 * bit], coded[(2 * bit) + 1]) = (Parity(register & First), Parity(register & Second));
        }
    }

    /// <summary>
    /// States j and j + 32 lead to 2j and 2j + 1, and the four branches of such a butterfly have one metric with
    /// alternating signs. Eight butterflies go through add-compare-select at a time.
    /// </summary>
    /// <param name="soft">For each coded bit: positive for 0, negative for 1, and 0 if it was not sent.</param>
    [MethodImpl(Lanes.Hot)]
    public void Decode(ReadOnlySpan<short> soft, Span<byte> message)
    {
        int steps = CodedBits(message.Length) / 2;
        if (decisions.Length < steps)
            decisions = new ulong[steps];
        Span<Vector128<short>> old = stackalloc Vector128<short>[States / Width];
        Span<Vector128<short>> next = stackalloc Vector128<short>[States / Width];
        old.Fill(Vector128.Create((short)(-32 * MostSoft)));
        old[0] = old[0].WithElement(0, (short)0);
        for (int step = 0; step < steps; step++)
        {
            (Vector128<short> norm, ulong taken) = (Vector128.Create(old[0][0]), 0);
            for (int group = 0; group < Butterflies; group++)
            {
                Vector128<short> low = old[group] - norm, high = old[group + Butterflies] - norm;
                Vector128<short> branch =
                    (FirstSigns[group] * soft[2 * step]) + (SecondSigns[group] * soft[(2 * step) + 1]);
                Vector128<ushort> even = Vector128.Max(low + branch, high - branch).AsUInt16();
                Vector128<ushort> odd = Vector128.Max(low - branch, high + branch).AsUInt16();
                ulong toEven = Vector128.GreaterThan(high - branch, low + branch).ExtractMostSignificantBits();
                ulong toOdd = Vector128.GreaterThan(high + branch, low - branch).ExtractMostSignificantBits();
                taken |= (toEven | (toOdd << (States / 2))) << (group * Width);
                next[2 * group] = (Vector128.WidenLower(even) | (Vector128.WidenLower(odd) << 16)).AsInt16();
                next[(2 * group) + 1] = (Vector128.WidenUpper(even) | (Vector128.WidenUpper(odd) << 16)).AsInt16();
            }
            decisions[step] = taken;
            next.CopyTo(old);
        }
        TraceBack(steps, message);
    }

    private static byte Parity(int bits) => (byte)(BitOperations.PopCount((uint)bits) & 1);

    private static Vector128<short>[] SignsOf(int generator) =>
    [
        .. Enumerable.Range(0, States / 2).Select(state => (short)(1 - (2 * Parity((2 * state) & generator))))
            .Chunk(Width).Select(signs => Vector128.Create(signs)),
    ];

    private void TraceBack(int steps, Span<byte> message)
    {
        message.Clear();
        for (int step = steps - 1, state = 0; step >= 0; step--)
        {
            (int lower, int bit) = (state >> 1, state & 1);
            if (step / 8 < message.Length)
                message[step / 8] |= (byte)(bit << (step % 8));
            state = lower + (States / 2 * (int)((decisions[step] >> (lower + (bit * States / 2))) & 1));
        }
    }
}
