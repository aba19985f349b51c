using VecComp.Coding;
using VecComp.Coding.Functions;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

/// <summary>The paper's two special cases. In both, node k sends a·s for each output, and the air adds them.</summary>
/// <param name="Digits">Of the paper's code: one is PAM, and two are QAM.</param>
/// <param name="Hankel">Whether each output's coefficients are the last one's, moved along by a node.</param>
internal sealed record WeightedSumExperiment(
    string Name, string Title, string Source, int Digits, bool Hankel, int[] Levels, int LeastSnrDb, int Trials)
{
    private const int Nodes = 10, Outputs = 10, Batch = Study.Batch;
    private const string Ours = "Ours: centred, the better of PAM and QAM";

    public static WeightedSumExperiment Affine { get; } = new(
        "affine", "Affine functions with PAM",
        "as in the figure's caption (the text has K = 50 and L = 5), and b = 0", 1, false, [8, 16, 32], 10, 5000);

    public static WeightedSumExperiment Convolution { get; } = new(
        "convolution", "Convolution with QAM", "which the paper leaves open", 2, true, [4, 8, 16], 5, 10_000);

    private string Modulation => Digits == 1 ? "PAM" : "QAM";

    private string Paper => $"The paper's {Modulation}";

    private double[] SnrsDb =>
        [.. Enumerable.Range(0, (2 * (30 - LeastSnrDb) / 5) + 1).Select(step => LeastSnrDb + (2.5 * step))];

    public Findings Run(Study study)
    {
        var figure = new Figure(
            Name,
            Title,
            $"K = {Nodes}, L = {Outputs}, no fading, equal energy. The paper takes {Outputs} slots; ours takes " +
            $"{Outputs / 2} with PAM and {Outputs} with QAM. A curve ends where no error was seen.",
            study.Measure(Levels, levels => Measure(study, levels)),
            Figure.NmseAgainstSnr);
        return new Findings(
            Title,
            $"K = {Nodes} and L = {Outputs}, {Source}. Readings and coefficients are uniform on 0 to Q − 1; " +
            $"{study.Batches(Trials) * Batch:N0} trials a point, with new coefficients every {Batch}. SNR is a " +
            "node's mean energy for each output over the noise in a slot. The paper's encoder is used with the " +
            "corrected decoder. Ours takes each node's own mean off, and picks PAM or QAM at each SNR on separate " +
            "training rows.",
            [figure],
            [.. Claims(figure)]);
    }

    /// <summary>Every a·s, each as likely as the others.</summary>
    private static int[] Terms(int levels) =>
        [.. Enumerable.Range(0, levels * levels).Select(pair => pair / levels * (pair % levels))];

    private static double MeanSquare(int levels) =>
        Nodes * (Terms(levels).Average(term => term * term) + ((Nodes - 1) * Math.Pow(Terms(levels).Average(), 2)));

    private string NameOf(int levels) => $"Q = {levels} ({levels * levels}-{Modulation})";

    private IEnumerable<Measurement> Measure(Study study, int levels)
    {
        int batches = study.Batches(Trials);
        Codebook printed = Codes.Sum(Nodes, levels * levels, Digits);
        double[][][] Samples(string purpose, int count)
        {
            SeededRandom random = study.Random($"{purpose} {levels}");
            return [.. study.Count(count).Select(_ => Errors(printed, levels, random))];
        }
        (double[][][] samples, double[][][] training) =
            (Samples("trials", batches), Samples("training", Math.Min(batches, 100)));
        foreach ((int at, double snrDb) in SnrsDb.Index())
        {
            // Where training shows no error with either, QAM has the wider margin.
            int digits = ((int[])[2, 1]).MinBy(method => training.Average(batch => batch[method][at]));
            Measurement Point(string panel, int method) =>
                new(panel, NameOf(levels), "", snrDb, Estimate.Of(samples.Select(batch => batch[method][at])));
            yield return Point(Paper, 0) with { Airtime = Outputs };
            string chosen = digits == 1 ? "pam" : "qam";
            yield return Point(Ours, digits) with { Airtime = digits * Outputs / 2, Setting = chosen };
        }
    }

    /// <summary>One batch's NMSE at each SNR: by the paper's code, and by ours with one digit and with two.</summary>
    private double[][] Errors(Codebook printed, int levels, SeededRandom random)
    {
        int[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextInt(levels))];
        int[] taps = Draw(Outputs + Nodes - 1);
        int[][] matrix =
            [.. Enumerable.Range(0, Outputs).Select(output => Hankel ? taps[output..(output + Nodes)] : Draw(Nodes))];
        int[][] inputs = [.. Enumerable.Range(0, Batch).Select(_ => Draw(Nodes))];
        int[] truth = [.. matrix.SelectMany(row => inputs.Select(input => row.Zip(input, (a, s) => a * s).Sum()))];
        double power = MeanSquare(levels);

        double[] Nmses(SumChannel channel, double energy) => [.. SnrsDb.Select(snrDb => channel
            .Receive(energy * Decibels.ToPower(-snrDb), random).SelectMany(column => column)
            .Zip(truth, (value, right) => Math.Pow(Math.Round(value) - right, 2)).Average() / power)];
        var asPrinted = new SumChannel(printed, Outputs * Batch);
        asPrinted.Send((row, node) => matrix[row / Batch][node] * inputs[row % Batch][node]);
        IReadOnlyList<Function> functions = Codes.Weighted(levels, matrix);
        double[] Own(int digits)
        {
            Codebook code = Codes.Digits(functions, digits);
            var channel = new SumChannel(code, Batch);
            channel.Send((row, node) => inputs[row][node]);
            return Nmses(channel, (double)code.Slots / Outputs);
        }
        return [Nmses(asPrinted, SumChannel.Energy(printed, Terms(levels), centred: false)), Own(1), Own(2)];
    }

    private IEnumerable<Claim> Claims(Figure figure)
    {
        Measurement[][] curves = [.. Levels.Select(levels => figure.Curve(Paper, NameOf(levels)))];
        double[] gainsDb = [.. curves.Select(curve =>
            Decibels.FromPower(curve[0].Y.Mean / figure.Curve(Ours, curve[0].Family)[0].Y.Mean))];
        yield return new Claim(
            $"With {Modulation}, the error falls as the SNR rises.",
            "A step of 2.5 dB lowers it, unless it is already zero.",
            [.. curves.SelectMany(curve => curve.Skip(1)
                .Zip(curve, (after, before) => after.Y.Mean < before.Y.Mean || after.Y.Mean == 0))],
            $"At Q = {Levels[^1]} it goes from {Claim.Round(curves[^1][0].Y.Mean)} at {LeastSnrDb} dB to " +
            $"{Claim.Round(curves[^1][^1].Y.Mean)} at 30 dB. At {LeastSnrDb} dB ours has {Claim.Span(gainsDb, "F1")} " +
            "dB less error.");

        (Measurement Low, Measurement High)[] pairs =
            [.. curves[0].Zip(curves[^1]).Where(pair => pair.Second.Y.Mean > 0)];
        (Measurement Low, Measurement High)[] worse = [.. pairs.Where(pair => pair.Low.Y.IsBelow(pair.High.Y))];
        double scale = MeanSquare(Levels[^1]) / MeanSquare(Levels[0]);
        double ratio = pairs[0].High.Y.Mean / pairs[0].Low.Y.Mean;
        yield return new Claim(
            $"A higher order of {Modulation} has more error, as MSE and as NMSE.",
            $"At an SNR with any error, that of Q = {Levels[^1]} is clearly above that of Q = {Levels[0]}.",
            [.. pairs.Select(pair => scale * pair.High.Y.Mean > 2 * pair.Low.Y.Mean), .. pairs.Select(worse.Contains)],
            $"At {LeastSnrDb} dB, Q = {Levels[^1]} has {Claim.Round(scale * ratio)} times the MSE of Q = " +
            $"{Levels[0]}, and {ratio:F2} times the NMSE. Its NMSE is higher at {worse.Length} of {pairs.Length} " +
            "SNRs.");
    }
}
