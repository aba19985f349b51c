using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using VecComp.Coding;
using VecComp.Coding.Functions;

namespace VecComp.Workbench.Reproduce.Models;

/// <summary>One way to get a function's values across the channel.</summary>
/// <param name="Compute">From [row][node] levels and the noise's power on a slot, to a value for each row.</param>
/// <param name="Airtime">Slots for all the functions together.</param>
internal sealed record FunctionMethod(
    string Setting, double Airtime, Func<int[][], double, SeededRandom, double[]> Compute);

/// <summary>The paper's baselines and the product's codes, at unit energy for each node and function.</summary>
/// <param name="functions">All that are computed together; the methods are for the one in the given column.</param>
internal sealed class FunctionMethods(IReadOnlyList<Function> functions, int column, int rows)
{
    private static readonly int[] QamOrders = [16, 64, 256, 1024, 4096];

    private readonly Function function = functions[column];

    private int Nodes => function.Alphabet.Nodes;

    private int[] Levels => [.. Enumerable.Range(0, function.Alphabet.Levels)];

    /// <summary>
    /// The first of the methods with the least error on training rows. Its values are clamped to the function's range,
    /// and corrected by a straight line where that clearly helps.
    /// </summary>
    public FunctionMethod Best(IEnumerable<FunctionMethod> methods, double noise, int runs, SeededRandom random)
    {
        int[][][] inputs = [.. Enumerable.Range(0, runs).Select(_ => Draw(random))];
        double[] truth = [.. inputs.SelectMany(run => run).Select(row => function.OfLevels(row))];
        double least = function.OfLevels(new int[Nodes]);
        double most = function.OfLevels([.. Enumerable.Repeat(Levels[^1], Nodes)]);
        double Clamped(double value) => Math.Clamp(value, least, most);
        ulong noiseSeed = random.NextBits();
        return methods.Select(method =>
        {
            var sameNoise = new SeededRandom(noiseSeed);
            double[] values = [.. inputs.SelectMany(run => method.Compute(run, noise, sameNoise)).Select(Clamped)];
            (double offset, double slope) = Fit.Line(values, truth);
            double Fitted(double value) => Clamped(offset + (slope * Clamped(value)));
            (double plain, double fitted) =
                (Distance.MSE(values, truth), Distance.MSE([.. values.Select(Fitted)], truth));
            Func<double, double> correct = fitted < 0.98 * plain ? Fitted : Clamped;
            FunctionMethod corrected = method with
            {
                Compute = (run, power, draws) => [.. method.Compute(run, power, draws).Select(correct)],
            };
            return (Method: corrected, Error: double.MinNumber(plain, fitted));
        }).MinBy(tried => tried.Error).Method;
    }

    public int[][] Draw(SeededRandom random) =>
        [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, Nodes)
            .Select(_ => random.NextInt(function.Alphabet.Levels)).ToArray())];

    /// <param name="code">For all the functions at once.</param>
    public FunctionMethod Coded(Code code)
    {
        var channel = new SumChannel(code, rows);
        double energy = SumChannel.Energy(code, Levels, centred: true) / functions.Count;
        return new FunctionMethod(code.Kind, code.Slots, (inputs, noise, random) =>
        {
            channel.Send((row, node) => inputs[row][node]);
            return channel.Receive(noise * energy, random)[column];
        });
    }

    /// <summary>Each node sends Inner(s), centred, as an amplitude.</summary>
    public IEnumerable<FunctionMethod> Analog() => Nomographic.Forms(function.Name, Nodes).Select(form =>
    {
        double[] inner = [.. Levels.Select(level => form.Inner(level))];
        (double energy, double least, double most) = (inner.PopulationVariance(), Nodes * inner[0], Nodes * inner[^1]);
        return new FunctionMethod(form.Setting, functions.Count, Compute);

        double[] Compute(int[][] inputs, double noise, SeededRandom random) =>
            [.. inputs.Select(row => form.Outer(Math.Clamp(
            row.Sum(level => inner[level]) + (Math.Sqrt(noise * energy / 2) * random.NextGaussian()), least, most)))];
    });

    /// <summary>Inner(s) is rounded to the points of a square QAM, whose sum is decoded digit by digit.</summary>
    public IEnumerable<FunctionMethod> SumComp() => Nomographic.Forms(function.Name, Nodes).SelectMany(form =>
    {
        double[] inner = [.. Levels.Select(level => form.Inner(level) - form.Inner(0))];
        bool whole = inner.All(double.IsInteger) && inner[^1] < QamOrders[^1];
        return (whole ? QamOrders.Prepend((int)inner[^1] + 1) : QamOrders).Select(order =>
        {
            double step = inner[^1] / (order - 1), lowest = Nodes * form.Inner(0);
            int[] points = [.. inner.Select(value => (int)Math.Round(value / step))];
            Code code = Codes.Sum(Nodes, order, digits: 2);
            var channel = new SumChannel(code, rows);
            double energy = SumChannel.Energy(code, points, centred: true);
            return new FunctionMethod($"{order} points {form.Setting}".Trim(), functions.Count, Compute);

            double[] Compute(int[][] inputs, double noise, SeededRandom random)
            {
                channel.Send((row, node) => points[inputs[row][node]]);
                return [.. channel.Receive(noise * energy, random)[0].Select(sum => form.Outer(lowest + (step * sum)))];
            }
        });
    });

    /// <summary>Each node has a channel to itself and spends all of its energy on its level, once.</summary>
    public IEnumerable<FunctionMethod> Wideband()
    {
        IReadOnlyList<Function> level = Codes.Functions(1, Levels.Length, "sum");
        foreach (Code code in (Code[])[Codes.Histogram(level), Codes.Digits(level, 2), Codes.Digits(level, 1)])
        {
            var channel = new SumChannel(code, rows * Nodes);
            double energy = SumChannel.Energy(code, Levels, centred: true) / functions.Count;
            yield return new FunctionMethod(code.Kind, Nodes * code.Slots, Compute);

            double[] Compute(int[][] inputs, double noise, SeededRandom random)
            {
                channel.Send((turn, _) => inputs[turn / Nodes][turn % Nodes]);
                return [.. channel.Receive(noise * energy, random)[0].Chunk(Nodes)
                    .Select(row => function.OfReadings(row))];
            }
        }
    }
}
