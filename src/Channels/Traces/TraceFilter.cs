using System.Numerics.Tensors;

namespace VecComp.Channels.Traces;

/// <summary>
/// Puts one link's packets on an even grid in time, and removes their measurement noise by spectral subtraction. That
/// noise is new in every packet, and would be replayed as very fast fading. It is white, so it shows as the floor of
/// the Doppler spectrum; whatever stands above the floor is motion, and keeps its power, however fast it is.
/// </summary>
internal static class TraceFilter
{
    /// <summary>In steps: the longest lag of the autocovariance.</summary>
    private const int Lags = 16;

    /// <summary>
    /// Half the filter's length. It is longer than that, so that it can pass the narrowest peak whole.
    /// </summary>
    private const int Reach = 3 * Lags;

    /// <summary>
    /// Of the channel's power. A higher floor is fading that the packets were too far apart to follow.
    /// </summary>
    private const double MostNoise = 0.01;

    /// <param name="packets">One after another, each with as many values.</param>
    public static float[] Apply(ReadOnlySpan<float> packets, double[] times)
    {
        int steps = times.Length, width = packets.Length / steps;
        float[] even = Resample(packets, times, width);
        if (steps <= 2 * Lags)
            return even;
        double power = TensorPrimitives.SumOfSquares<float>(even) / even.Length;
        float[] mean = Mean(even, width), filtered = new float[even.Length];
        for (int step = 0; step < steps; step++)
            TensorPrimitives.Subtract(even.AsSpan(step * width, width), mean, even.AsSpan(step * width, width));

        float[] taps = Design(Spectrum(even, width), MostNoise * power);
        for (int step = 0; step < steps; step++)
        {
            Span<float> output = filtered.AsSpan(step * width, width);
            mean.CopyTo(output);
            for (int lag = -Reach; lag <= Reach; lag++)
            {
                ReadOnlySpan<float> input = even.AsSpan(Mirror(step + lag, steps) * width, width);
                TensorPrimitives.MultiplyAdd(input, taps[Math.Abs(lag)], output, output);
            }
        }
        return filtered;
    }

    /// <summary>A trace goes on beyond its ends by running backwards, so that it never jumps.</summary>
    public static int Mirror(long step, int steps)
    {
        long period = Math.Max(1, 2L * (steps - 1)), place = Math.Abs(step) % period;
        return (int)Math.Min(place, period - place);
    }

    /// <summary>Of each value over the steps.</summary>
    public static float[] Mean(ReadOnlySpan<float> values, int width)
    {
        double[] sums = new double[width];
        for (int index = 0; index < values.Length; index++)
            sums[index % width] += values[index];
        int steps = values.Length / width;
        return [.. sums.Select(sum => (float)(sum / steps))];
    }

    /// <summary>
    /// Takes the nearest packet, which leaves the noise white. Only across a gap does it interpolate.
    /// </summary>
    private static float[] Resample(ReadOnlySpan<float> packets, double[] times, int width)
    {
        float[] even = packets.ToArray();
        double spacing = (times[^1] - times[0]) / (times.Length - 1);
        for (int step = 1, next = 1; step < times.Length - 1; step++)
        {
            double time = times[0] + (step * spacing);
            while (times[next] < time && next < times.Length - 1)
                next++;
            double gap = times[next] - times[next - 1], way = (time - times[next - 1]) / gap;
            float weight = (float)(gap > 2 * spacing ? way : way < 0.5 ? 0 : 1);
            Span<float> output = even.AsSpan(step * width, width);
            TensorPrimitives.Multiply(packets.Slice((next - 1) * width, width), 1 - weight, output);
            TensorPrimitives.MultiplyAdd(packets.Slice(next * width, width), weight, output, output);
        }
        return even;
    }

    /// <summary>
    /// Blackman and Tukey's estimate, from zero to half the packet rate. White noise gives its power.
    /// </summary>
    private static double[] Spectrum(float[] values, int width)
    {
        double[] covariances = [.. Enumerable.Range(0, Lags + 1).Select(lag =>
            Hann(lag, Lags) / (values.Length - (lag * width))
            * TensorPrimitives.Dot<float>(values.AsSpan(lag * width), values.AsSpan(..^(lag * width))))];
        return [.. Enumerable.Range(0, Reach + 1).Select(bin => CosineSum(covariances, bin))];
    }

    private static float[] Design(double[] spectrum, double mostNoise)
    {
        double noise = Math.Clamp(spectrum.Order().ElementAt(Reach / 4), 0, mostNoise);
        double[] gains =
            [.. spectrum.Select(power => noise == 0 ? 1 : Math.Sqrt(1 - (noise / Math.Max(power, noise))))];
        return [.. Enumerable.Range(0, Reach + 1).Select(
            lag => (float)(Hann(lag, Reach) * CosineSum(gains, lag) / ((2 * Reach) + 1)))];
    }

    private static double Hann(int lag, int reach) => Math.Pow(Math.Cos(Math.PI / 2 * lag / (reach + 1)), 2);

    /// <summary>One value of the DFT of an even sequence, given its first half.</summary>
    private static double CosineSum(double[] half, int index) => half.Select((value, place) =>
        value * (place == 0 ? 1 : 2) * Math.Cos(Math.Tau * index * place / ((2 * Reach) + 1))).Sum();
}
