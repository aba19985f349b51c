using VecComp.Coding;
using VecComp.Coding.Functions;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

internal static class FunctionsExperiment
{
    private const int Nodes = 4, Levels = 8, Rows = 256;
    private const string Paper = "The paper's design", Histogram = "Our histogram code";
    private const string Analog = "Analog MIMO", Wideband = "Wideband MIMO", SumComp = "MIMO SumComp";

    private static readonly string[] Names = ["product", "mean", "max", "sumsq"];
    private static readonly string[] Baselines = [Analog, Wideband, SumComp];
    private static readonly double[] SnrsDb = [-5, 0, 5, 10, 15, 20, 25];

    public static Findings Run(Study study)
    {
        IReadOnlyList<Function> functions = Codes.Functions(Nodes, Levels, Names);
        Codebook design = Codes.Designed(functions, study.Workers.Cancel);
        (int runs, int training) = study.Quick ? (10, 4) : (100, 32);
        Measurement[] points = study.Measure(SnrsDb, snrDb => Measure(study, functions, design, snrDb, runs, training));

        const string Note = "K = 4, Q = 8, no fading, equal energy. Each method takes 4 slots, but wideband MIMO up " +
            "to 16. A curve ends where no error was seen.";
        Figure Of(string name, string title, bool averaged) =>
            new(name, title, Note, [.. points.Where(point => (point.Panel == "") == averaged)], Figure.NmseAgainstSnr);
        Figure all = Of("functions", "Four functions against SNR", averaged: true);
        Figure each = Of("functions-each", "Each of the four functions", averaged: false);
        return new Findings(
            all.Title,
            $"Product, mean, maximum and sum of squares of levels 0 to 7, without fading, in {runs} runs of {Rows} " +
            $"rows. The paper leaves K open: it is {Nodes}. A node spends a unit of energy on each function, and SNR " +
            "is that unit over the noise in a slot. A function's NMSE is its mean square error over its mean " +
            "square; the first figure averages the four. The printed method is the relaxation with Gaussian " +
            "randomisation, decoded to the nearest sum. At each SNR every baseline picks its best form on separate " +
            "training rows: the floor under the logarithm, the order of the norm or log-sum-exp, the QAM order, the " +
            "code for a node's own channel. Every method may correct its output by a straight line fitted to those " +
            "rows.",
            [all, each],
            [.. Claims(all, each)]);
    }

    private static IEnumerable<Measurement> Measure(
        Study study, IReadOnlyList<Function> functions, Codebook design, double snrDb, int runs, int training)
    {
        double noise = Decibels.ToPower(-snrDb);
        List<(Measurement Point, double[] Samples)> measured = [];
        foreach ((int column, Function function) in functions.Index())
        {
            var methods = new FunctionMethods(functions, column, Rows);
            FunctionMethod Best(params IEnumerable<FunctionMethod> choices) =>
                methods.Best(choices, noise, training, study.Random($"training {snrDb} {column}"));
            (string, FunctionMethod)[] named =
            [
                (Paper, Best(methods.Coded(design))), (Histogram, Best(methods.Coded(Codes.Histogram(functions)))),
                (Analog, Best(methods.Analog())), (Wideband, Best(methods.Wideband())),
                (SumComp, Best(methods.SumComp())),
            ];
            double power = MeanSquare(function);
            foreach ((string name, FunctionMethod method) in named)
            {
                (SeededRandom rows, SeededRandom air) =
                    (study.Random($"rows {snrDb}"), study.Random($"{snrDb} {name} {column}"));
                double[] samples = [.. study.Count(runs).Select(_ => methods.Draw(rows)).Select(inputs =>
                    inputs.Zip(method.Compute(inputs, noise, air),
                        (row, value) => Math.Pow(value - function.OfLevels(row), 2)).Average() / power)];

                // An error this small is the arithmetic's, not the air's.
                samples = [.. samples.Select(sample => sample < 1e-20 ? 0 : sample)];
                var nmse = Estimate.Of(samples);
                measured.Add((new(function.Name, name, "", snrDb, nmse, method.Airtime, method.Setting), samples));
            }
        }
        return measured.Select(each => each.Point).Concat(measured.GroupBy(each => each.Point.Family).Select(method =>
            new Measurement("", method.Key, "", snrDb,
                Estimate.Of(study.Count(runs).Select(run => method.Average(each => each.Samples[run]))),
                method.Max(each => each.Point.Airtime))));
    }

    private static double MeanSquare(Function function)
    {
        int[] LevelsOf(int input) =>
            [.. Enumerable.Range(0, Nodes).Select(node => input / (int)Math.Pow(Levels, node) % Levels)];
        return Enumerable.Range(0, (int)Math.Pow(Levels, Nodes))
            .Average(input => Math.Pow(function.OfLevels(LevelsOf(input)), 2));
    }

    private static IEnumerable<Claim> Claims(Figure all, Figure each)
    {
        Measurement[] paper = all.Curve("", Paper);
        yield return new Claim(
            "The designed code's error falls as the SNR rises.",
            "A step of 5 dB lowers it.",
            [.. paper.Skip(1).Zip(paper, (after, before) => after.Y.Mean < before.Y.Mean)],
            $"It goes from {Claim.Round(paper[0].Y.Mean)} at −5 dB to {Claim.Round(paper[^1].Y.Mean)} at 25 dB.");

        int Beaten(string method, string baseline) =>
            all.Curve("", method).Zip(all.Curve("", baseline)).Count(pair => pair.First.Y.IsBelow(pair.Second.Y));
        string Wins(string method) => string.Join(", ", Baselines.Select(name => $"{name} at {Beaten(method, name)}"));
        yield return new Claim(
            "The designed code beats all three baselines.",
            "At an SNR, its interval lies below a baseline's.",
            [.. Baselines.SelectMany(
                baseline => paper.Zip(all.Curve("", baseline), (own, other) => own.Y.IsBelow(other.Y)))],
            $"Of the {SnrsDb.Length} SNRs, it beats {Wins(Paper)}. The histogram code beats {Wins(Histogram)}. " +
            $"{Wideband} takes {Claim.Span(all.Curve("", Wideband).Select(point => point.Airtime!.Value))} slots, " +
            $"and the others {paper[0].Airtime}.");

        double[] Gains(string baseline) =>
            [.. paper.Zip(all.Curve("", baseline), (own, other) => Decibels.FromPower(other.Y.Mean / own.Y.Mean))
                .Take(2)];
        string GainOn(string baseline) => $"{Claim.Span(Gains(baseline), "F1")} dB on {baseline}";
        yield return new Claim(
            "At low SNR it gains about 10 dB on them.",
            "At −5 or 0 dB it gains at least 7 dB on a baseline.",
            [.. Baselines.SelectMany(Gains).Select(gain => gain >= 7)],
            $"It gains {string.Join(", ", Baselines.Select(GainOn))}.");

        (Measurement analog, Measurement digital) = (each.Curve("max", Analog)[^1], each.Curve("max", Paper)[^1]);
        yield return new Claim(
            "The analog scheme cannot compute the maximum accurately.",
            "At 25 dB its NMSE is still above 0.001.",
            [analog.Y.Low > 1e-3],
            $"It is {Claim.Round(analog.Y.Mean)} ({analog.Setting}), against {Claim.Round(digital.Y.Mean)} for the " +
            $"design and {Claim.Round(each.Curve("max", Histogram)[^1].Y.Mean)} for the histogram code.");
    }
}
