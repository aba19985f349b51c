using System.Numerics.Tensors;
using VecComp.Common.Simd;
using VecComp.Dsp;

namespace VecComp.ComputationPoint.Receiving;

/// <summary>
/// Finds interference that is both narrow and short, as a Bluetooth packet is, and so is lost in the mean of its symbols
/// and in that of its groups. Some of the estimates that it hits land near a wrong sum by chance: only their neighbours
/// can give them away.
/// </summary>
internal sealed class PatchAudit
{
    /// <summary>A frame has tens of thousands of boxes.</summary>
    private const double Sigmas = 5;

    /// <summary>How many symbols and groups around a box share its doubt.</summary>
    private const int Margin = 2;

    private Planes work = new(3, 0);

    /// <summary>Raises the factors in and around each box whose residuals are too large for them.</summary>
    /// <param name="ratios">Residuals over predicted variances, in the order of the air.</param>
    /// <param name="width">Estimates in one OFDM symbol.</param>
    public void Raise(ReadOnlySpan<float> ratios, int width, Span<float> factors)
    {
        if (work.Length < ratios.Length)
            work = new Planes(3, ratios.Length);
        Span<float> single = work[0][..ratios.Length];
        TensorPrimitives.Divide(ratios, factors, single);
        float least = TensorPrimitives.MinNumber(factors);
        Search(single, 1, 1, width, least, factors);

        Span<float> four = Pair(Pair(single, width, 1), 2 * width, 2), eight = Pair(four, 4 * width, 1);
        Search(four, 4, 1, width, least, factors);
        Search(eight, 8, 1, width, least, factors);

        Span<float> line = Pair(Pair(Pair(single, 1, 1), 2, 2), 4, 1);
        Search(line, 1, 8, width, least, factors);
        if (width >= 8)
            Search(Pair(Pair(line, width, 2), 2 * width, 1), 4, 8, width, least, factors);
    }

    private static void Search(
        ReadOnlySpan<float> sums, int symbols, int groups, int width, float least, Span<float> factors)
    {
        float limit = (float)(symbols * groups * Significance.Threshold(symbols * groups, Sigmas));
        if (sums.IsEmpty || TensorPrimitives.MaxNumber(sums) <= limit)
            return;
        for (int corner = 0; corner < sums.Length; corner++)
        {
            for (int symbol = -Margin; sums[corner] > limit && symbol < symbols + Margin; symbol++)
            {
                int start = corner + (symbol * width);
                Span<float> near = factors[Within(start - Margin, factors)..Within(start + groups + Margin, factors)];
                TensorPrimitives.MaxNumber(near, least * sums[corner] / (symbols * groups), near);
            }
        }
    }

    private static int Within(int index, Span<float> span) => Math.Clamp(index, 0, span.Length);

    /// <summary>Doubles a box: each sum is added to the one that lies so far on.</summary>
    private Span<float> Pair(ReadOnlySpan<float> sums, int apart, int plane)
    {
        Span<float> doubled = work[plane][..Math.Max(0, sums.Length - apart)];
        if (!doubled.IsEmpty)
            TensorPrimitives.Add(sums[..^apart], sums[apart..], doubled);
        return doubled;
    }
}
