using System.Numerics;
using System.Numerics.Tensors;
using VecComp.Files.Numpy;

namespace VecComp.Channels.Traces;

/// <summary>
/// A measured channel, ready to replay: on an even grid in time, with its measurement noise filtered out, and at unit
/// mean power. The file holds h[node?, time, subcarrier, rx, tx], t in seconds and f in hertz from the carrier.
/// </summary>
internal sealed class ChannelTrace
{
    public const int MostValues = 1 << 25, MostSubcarriers = 4096;

    private const long MostFileBytes = (16L * MostValues) + (64 << 20);

    private static readonly Lock Gate = new();

    /// <summary>A job is read several times, and a sweep's jobs share a file.</summary>
    private static (string Path, DateTime Written, long Length, ChannelTrace Trace)? latest;

    /// <summary>By node, [time][subcarrier][rx][tx][real, imaginary].</summary>
    private readonly float[][] links;
    private readonly int pairs;

    private ChannelTrace(string path, NumpyArray<float> gains, double[] times, double[] frequencies)
    {
        int[] shape = gains.Shape;
        (FrequenciesHz, Steps, pairs) = (frequencies, times.Length, shape[^2] * shape[^1]);
        StepSeconds = Steps == 1 ? 1 : (times[^1] - times[0]) / (Steps - 1);
        double[] gaps = [.. frequencies.Order().Skip(1).Zip(frequencies.Order(), (high, low) => high - low).Order()];
        SpacingHz = gaps[gaps.Length / 2];

        int size = Steps * frequencies.Length * pairs * 2;
        links = [.. Enumerable.Range(0, gains.Values.Length / size)
            .Select(link => TraceFilter.Apply(gains.Values.AsSpan(link * size, size), times))];
        double power = 2 * links.Average(link => (double)TensorPrimitives.SumOfSquares<float>(link)) / size;
        foreach (float[] link in links)
            TensorPrimitives.Divide(link, (float)Math.Sqrt(power), link);

        (double Mean, double Spread)[] delays = [.. links.Select((_, link) => Delays(link))];
        MeanDelaysSeconds = [.. delays.Select(delay => delay.Mean)];
        Summary = new TraceSummary(
            path, shape.Length == 5 ? shape[0] : null, shape[^2], shape[^1], gaps.Sum() + SpacingHz,
            delays.Average(delay => delay.Spread), FitMotion());
    }

    public TraceSummary Summary { get; }

    public IReadOnlyList<double> FrequenciesHz { get; }

    /// <summary>The median distance between neighbouring subcarriers.</summary>
    public double SpacingHz { get; }

    public int Steps { get; }

    public double StepSeconds { get; }

    /// <summary>By link: the delay that all its paths have in common.</summary>
    public IReadOnlyList<double> MeanDelaysSeconds { get; }

    public Complex this[int link, int step, int subcarrier, int receiveAntenna, int transmitAntenna] =>
        At(link, step, subcarrier, (receiveAntenna * Summary.TransmitAntennas) + transmitAntenna);

    public static ChannelTrace Load(string path)
    {
        lock (Gate)
        {
            var file = new FileInfo(path);
            (DateTime written, long length) = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;
            if (latest is not { } known || (known.Path, known.Written, known.Length) != (path, written, length))
                latest = known = (path, written, length, Read(path));
            return known.Trace;
        }
    }

    private static ChannelTrace Read(string path)
    {
        using var file = new NpzFile(path, MostFileBytes);
        NumpyArray<float> gains = file.Read<float>("h", MostValues);
        InputException Wrong(string what) => new($"{path}: {what}.");
        if (!gains.IsComplex || gains.Shape is not ([> 0, > 1, > 0, > 0] or [> 0, > 0, > 1, > 0, > 0]))
        {
            throw Wrong(
                $"'h' is {(gains.IsComplex ? "complex" : "real")} with shape ({string.Join(", ", gains.Shape)}). It " +
                "must be complex, as [time, subcarrier, rx, tx] with at least two subcarriers, or with a node " +
                "axis first");
        }
        double[] Axis(string name, int most, int length, string what) =>
            file.Read<double>(name, most) is { IsComplex: false } axis && axis.Values.Length == length
                && axis.Values.All(value => Math.Abs(value) < 1e12)
                ? axis.Values
                : throw Wrong($"'{name}' must be {length:N0} real numbers below 10¹², one for each {what} of 'h'");
        double[] times = Axis("t", MostValues, gains.Shape[^4], "time");
        double[] frequencies = Axis("f", MostSubcarriers, gains.Shape[^3], "subcarrier");
        int back = Enumerable.Range(1, times.Length - 1).FirstOrDefault(step => times[step] < times[step - 1]);
        if (back > 0 || (times.Length > 1 && times[^1] - times[0] < 1e-6 * times.Length))
        {
            throw Wrong(
                $"'t' must rise, in seconds, and does not at index {Math.Max(back, 1)}. Sort the packets by time");
        }
        if (frequencies.DistinctBy(hertz => Math.Round(hertz)).Count() < frequencies.Length)
            throw Wrong("'f' has two subcarriers within 1 Hz. Give each one's own offset from the carrier, in hertz");
        float largest = TensorPrimitives.MaxMagnitude<float>(gains.Values);
        if (!float.IsNormal(largest))
            throw Wrong(float.IsFinite(largest) ? "'h' is all zeros" : "'h' holds NaN or infinity. Drop those packets");
        TensorPrimitives.Divide(gains.Values, Math.Abs(largest), gains.Values);
        return new ChannelTrace(path, gains, times, frequencies);
    }

    private Complex At(int link, int step, int subcarrier, int pair)
    {
        int index = 2 * ((((step * FrequenciesHz.Count) + subcarrier) * pairs) + pair);
        return new Complex(links[link][index], links[link][index + 1]);
    }

    /// <summary>The mean and rms spread of a link's delays, from the correlation of neighbouring subcarriers.</summary>
    private (double Mean, double Spread) Delays(int link)
    {
        int[] order = [.. Enumerable.Range(0, FrequenciesHz.Count).OrderBy(subcarrier => FrequenciesHz[subcarrier])];
        (Complex product, double power) = (0, double.Epsilon);
        foreach ((int low, int high) in order.Zip(order.Skip(1)))
        {
            if (Math.Abs(FrequenciesHz[high] - FrequenciesHz[low] - SpacingHz) > 0.05 * SpacingHz)
                continue;
            for (int index = 0; index < Steps * pairs; index++)
            {
                (int step, int pair) = Math.DivRem(index, pairs);
                (Complex a, Complex b) = (At(link, step, low, pair), At(link, step, high, pair));
                product += Complex.Conjugate(a) * b;
                power += ((a * Complex.Conjugate(a)) + (b * Complex.Conjugate(b))).Real / 2;
            }
        }

        // For an exponential delay profile, |correlation|² = 1/(1 + (2π · spacing · spread)²).
        double correlation = Math.Clamp(product.Magnitude / power, 0.1, 1), turn = Math.Tau * SpacingHz;
        return (-product.Phase / turn, Math.Sqrt((1 / (correlation * correlation)) - 1) / turn);
    }

    /// <summary>The model of people that has this trace's moving share, and its change in one step.</summary>
    private Motion FitMotion()
    {
        double moving = 0, change = 0, count = links.Sum(link => link.Length / 2.0);
        foreach (float[] link in links)
        {
            int width = link.Length / Steps;
            moving += TensorPrimitives.SumOfSquares<float>(link)
                - (Steps * TensorPrimitives.SumOfSquares<float>(TraceFilter.Mean(link, width)));
            if (Steps > 1)
                change += Math.Pow(TensorPrimitives.Distance<float>(link.AsSpan(width), link.AsSpan(..^width)), 2);
        }
        return moving < 1e-5 * count
            ? default
            : new Motion(moving / count, Math.Sqrt(change / moving) / (Math.Tau * StepSeconds * Motion.RmsWidth));
    }
}
