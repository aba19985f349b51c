using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Dsp;

namespace VecComp.Link.Receiver;

/// <summary>
/// Decision-directed noise-variance estimation. It compares the predicted variances with the residuals of the hard
/// decisions, and raises those that were too low: in the whole frame, in an OFDM symbol (a burst of interference), in a
/// group (a tone), and in proportion to the sum's own power (errors of gain and phase). It never lowers one. Wrong
/// decisions cap the residuals at the size of a decision cell, but a variance of that size already leaves no row ok.
/// </summary>
internal sealed class NoiseVarianceEstimator
{
    private const double Sigmas = 3.5;

    /// <summary>
    /// An error of gain or phase lies in one real dimension, where noise would share itself between two.
    /// </summary>
    private const float ProportionalWeight = 2;

    private readonly InterferenceDetector interference = new();
    private Planes work = new(3, 0);

    /// <summary>Whether the residuals were numbers at all.</summary>
    /// <param name="checks">Null if the frame has none.</param>
    public bool Correct(SymbolEstimates estimates, RowDecoder rows, RowDecoder? checks)
    {
        if (work.Length < estimates.Count)
            work = new Planes(3, estimates.Count);
        Span<float> ratios = work[0][..estimates.Count], powers = work[1][..estimates.Count],
            variances = estimates.Variances;
        powers.Clear();
        Vectors.AddPower(estimates.Sums, powers);
        GatherResiduals(rows, powers, ratios);
        if (checks is not null)
            GatherResiduals(checks, powers, ratios);
        if (estimates.Frame.IsRealOnly)
            TensorPrimitives.Multiply(ratios, 2, ratios);
        var moments = new Moments(ratios, variances, powers);
        Lanes.Run(ref moments);

        float mean = moments.Ratios / ratios.Length;
        if (!float.IsFinite(mean))
            return false;
        float slope = Slope(moments, mean, ratios.Length), overall = Math.Max(1, mean);
        TensorPrimitives.Multiply(powers, ProportionalWeight * slope, powers);
        TensorPrimitives.Add(powers, overall, powers);
        interference.Raise(ratios, estimates.Frame.PerSymbol, overall, powers);
        RaiseOutliers(estimates.Frame, ratios, overall, powers);
        TensorPrimitives.Multiply(variances, powers, variances);
        return true;
    }

    /// <summary>Nobody sends in the padding, so all that is found there is residual.</summary>
    private static void GatherResiduals(RowDecoder decoder, ReadOnlySpan<float> powers, Span<float> inOrder)
    {
        (RowLayout layout, int first) = decoder.Place;
        powers = powers[first..];
        inOrder = inOrder[first..];
        layout.FromPlanes(decoder.Residuals, inOrder);
        powers[layout.Elements..].CopyTo(inOrder[layout.Elements..]);
        for (int row = layout.Rows; row < layout.PaddedRows; row++)
        {
            for (int slot = 0; slot < layout.Slots; slot++)
                inOrder[layout.IndexOf(row, slot)] = powers[layout.IndexOf(row, slot)];
        }
    }

    /// <summary>
    /// The least-squares slope of the ratios against the powers, if it is more than chance would give.
    /// </summary>
    private static float Slope(Moments moments, float meanRatio, int count)
    {
        double total = moments.Powers;
        double scatter = moments.SquaredPowers - (total * total / count);
        double together = moments.Products - (total * meanRatio);
        return scatter > 1e-3 * total * total / count && together > Sigmas * meanRatio * Math.Sqrt(scatter)
            ? (float)(together / scatter)
            : 0;
    }

    private void RaiseOutliers(FramePlan frame, ReadOnlySpan<float> ratios, float overall, Span<float> factors)
    {
        int width = frame.PerSymbol, symbols = frame.DataSymbols;
        Span<float> byGroup = work[2][..width];
        byGroup.Clear();
        for (int symbol = 0; symbol < symbols; symbol++)
            TensorPrimitives.Add(byGroup, ratios.Slice(symbol * width, width), byGroup);
        float groupLimit = overall * (float)Significance.Threshold(symbols, Sigmas);
        bool anyGroup = TensorPrimitives.Max(byGroup) / symbols > groupLimit;
        foreach (ref float total in byGroup)
            total = total / symbols > groupLimit ? total / symbols / overall : 1;

        float symbolLimit = overall * (float)Significance.Threshold(width, Sigmas);
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            Span<float> own = factors.Slice(symbol * width, width);
            if (anyGroup)
                TensorPrimitives.Multiply(own, byGroup, own);
            float mean = TensorPrimitives.Sum(ratios.Slice(symbol * width, width)) / width;
            if (mean > symbolLimit)
                TensorPrimitives.Multiply(own, mean / overall, own);
        }
    }

    /// <summary>Turns residuals into ratios, and takes the sums for their mean and slope in the same pass.</summary>
    private ref struct Moments(Span<float> ratios, ReadOnlySpan<float> variances, ReadOnlySpan<float> powers) : IKernel
    {
        private readonly Span<float> ratios = ratios;
        private readonly ReadOnlySpan<float> variances = variances[..ratios.Length];
        private readonly ReadOnlySpan<float> powers = powers[..ratios.Length];

        public float Ratios { get; private set; }

        public float Powers { get; private set; }

        public float SquaredPowers { get; private set; }

        public float Products { get; private set; }

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            T r = default, p = default, pp = default, rp = default;
            int at = 0;
            for (; at + T.Count <= ratios.Length; at += T.Count)
            {
                T ratio = T.Load(ratios, at) / T.Load(variances, at), power = T.Load(powers, at);
                ratio.Store(ratios, at);
                (r, p) = (r + ratio, p + power);
                (pp, rp) = (T.MultiplyAdd(power, power, pp), T.MultiplyAdd(ratio, power, rp));
            }
            (Ratios, Powers, SquaredPowers, Products) = (r.Sum(), p.Sum(), pp.Sum(), rp.Sum());
            for (; at < ratios.Length; at++)
            {
                float ratio = ratios[at] /= variances[at], power = powers[at];
                (Ratios, Powers) = (Ratios + ratio, Powers + power);
                (SquaredPowers, Products) = (SquaredPowers + (power * power), Products + (ratio * power));
            }
        }
    }
}
