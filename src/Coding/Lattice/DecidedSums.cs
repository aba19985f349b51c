using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VecComp.Coding.Lattice;

/// <summary>The whole numbers that a codebook's sections have decided, their dimensions numbered through.</summary>
internal sealed class DecidedSums(ILatticeSection[] sections, ILatticeSectionDecoder[] decoders, int maxRows)
{
    /// <summary>A weight is split at this bit, so that both halves' sums stay exact in double precision.</summary>
    public const int HalfBits = 24;

    /// <summary>That holds up to this <see cref="ILatticeSection.LargestTotal"/>.</summary>
    public const long MostTotal = 1L << (52 - HalfBits);

    private readonly double[] halves = new double[2 * sections.Sum(section => section.Dimensions)];
    private readonly long[] low = new long[Lanes.Pad(maxRows)], high = new long[Lanes.Pad(maxRows)];

    /// <summary>By row, after <see cref="Weigh"/>: the sum is Low + High · 2^<see cref="HalfBits"/>.</summary>
    public ReadOnlySpan<long> Low => low;

    /// <inheritdoc cref="Low"/>
    public ReadOnlySpan<long> High => high;

    /// <summary>As <see cref="ILatticeSection.Weigh"/>, of each row's sums.</summary>
    /// <param name="weights">Below 2⁴⁸.</param>
    [MethodImpl(Lanes.Hot)]
    public void Weigh(ReadOnlySpan<ulong> weights, int rows)
    {
        for (int index = 0; index < weights.Length; index++)
            (halves[(2 * index) + 1], halves[2 * index]) = Math.DivRem(weights[index], 1UL << HalfBits);
        for (int row = 0; row < rows; row += Vector<float>.Count)
        {
            Vector<double> low0 = default, low1 = default, high0 = default, high1 = default;
            for (int index = 0, half = 0; index < decoders.Length; index++)
            {
                ref float wholes = ref MemoryMarshal.GetReference(decoders[index].Wholes.All);
                int stride = decoders[index].Wholes.Stride, end = sections[index].Dimensions * stride;
                for (int at = row; at < end; at += stride, half += 2)
                {
                    Vector.Widen(Vector.LoadUnsafe(ref wholes, (nuint)at), out var first, out var second);
                    (Vector<double> small, Vector<double> large) = (new(halves[half]), new(halves[half + 1]));
                    low0 = Vector.MultiplyAddEstimate(first, small, low0);
                    low1 = Vector.MultiplyAddEstimate(second, small, low1);
                    high0 = Vector.MultiplyAddEstimate(first, large, high0);
                    high1 = Vector.MultiplyAddEstimate(second, large, high1);
                }
            }
            Store(low0, low1, low.AsSpan(row));
            Store(high0, high1, high.AsSpan(row));
        }
    }

    /// <inheritdoc cref="ILatticeSectionDecoder.ListRivals"/>
    public void ListRivals(int row, Planes noiseVariances, RivalList rivals)
    {
        rivals.FirstDimension = 0;
        for (int index = 0; index < decoders.Length; rivals.FirstDimension += sections[index++].Dimensions)
            decoders[index].ListRivals(row, noiseVariances, rivals);
    }

    /// <param name="sign">−1 takes the moves back.</param>
    public void Apply(int row, ReadOnlySpan<Move> moves, int sign)
    {
        foreach (Move move in moves)
        {
            (int index, int dimension) = (0, move.Dimension);
            while (dimension >= sections[index].Dimensions)
                dimension -= sections[index++].Dimensions;
            decoders[index].Wholes[dimension][row] += sign * move.By;
        }
    }

    /// <inheritdoc cref="ILatticeSectionDecoder.IsPossible"/>
    public bool IsPossible(int row)
    {
        foreach (ILatticeSectionDecoder decoder in decoders)
        {
            if (!decoder.IsPossible(row))
                return false;
        }
        return true;
    }

    /// <summary>Adding 2⁵² leaves a whole number in the mantissa. AVX2 has no such conversion.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Store(Vector<double> first, Vector<double> second, Span<long> destination)
    {
        var offset = new Vector<double>(1L << 52);
        (Vector.AsVectorInt64(first + offset) - Vector.AsVectorInt64(offset)).CopyTo(destination);
        (Vector.AsVectorInt64(second + offset) - Vector.AsVectorInt64(offset)).CopyTo(
            destination[Vector<long>.Count..]);
    }
}
