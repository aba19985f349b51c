using System.Numerics;

namespace VecComp.Dsp.Combining;

internal enum BeamformerKind
{
    Orthonormal,
    Gaussian,
}

/// <summary>Open-loop transmit beamformers: drawn from the seed, because the nodes have no CSI.</summary>
internal static class RandomBeamformer
{
    /// <summary>
    /// A node's (antennas · spread) × streams matrix for every group, at unit mean power per subcarrier. Row
    /// stream · antennas + antenna holds that antenna's weight for that stream on every subcarrier.
    /// </summary>
    public static ComplexPlanes ForNode(ulong seed, int node, int antennas, Spreading spreading, BeamformerKind kind)
    {
        var random = SeededRandom.For(seed, "beamformer", node);
        var weights = new ComplexPlanes(spreading.Streams * antennas, Ofdm.Subcarriers);
        int height = antennas * spreading.Spread;
        var matrix = new Complex[spreading.Streams * height];
        double scale = Math.Sqrt((double)spreading.Spread / spreading.Streams);
        for (int group = 0; group < spreading.Groups; group++)
        {
            Draw(random, kind, height, matrix);
            for (int i = 0; i < matrix.Length; i++)
                weights[i / spreading.Spread, (i % spreading.Spread * spreading.Groups) + group] = scale * matrix[i];
        }
        return weights;
    }

    /// <summary>
    /// Fills a matrix column by column with Gaussians. Gram-Schmidt makes the columns orthonormal and uniformly
    /// distributed; without it they have unit length on average only.
    /// </summary>
    public static void Draw(SeededRandom random, BeamformerKind kind, int height, Span<Complex> columns)
    {
        for (int start = 0; start < columns.Length; start += height)
        {
            Span<Complex> column = columns.Slice(start, height);
            foreach (ref Complex entry in column)
                entry = random.NextComplexGaussian() / Math.Sqrt(height);
            if (kind == BeamformerKind.Gaussian)
                continue;

            for (int earlier = 0; earlier < start; earlier += height)
            {
                Complex overlap = Dot(columns.Slice(earlier, height), column);
                for (int i = 0; i < height; i++)
                    column[i] -= overlap * columns[earlier + i];
            }
            double length = Math.Sqrt(Dot(column, column).Real);
            foreach (ref Complex entry in column)
                entry /= length;
        }
    }

    private static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        Complex sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += Complex.Conjugate(a[i]) * b[i];
        return sum;
    }
}
