using System.Globalization;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

/// <summary>Each kind of code through <c>veccomp simulate</c>, against values worked out here from the input.</summary>
public sealed class DesignedJobTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_papers_four_functions_run_as_one_designed_job() => AssertExact(
        "--functions product,mean,max,sumsq --levels 8 --coding designed --rx 16 --snr 35",
        RandomReadings(2000, 4, 8),
        s => [s.Aggregate((a, b) => a * b), s.Average(), s.Max(), s.Sum(v => v * v)],
        0.99);

    [Fact]
    public void Product_and_maximum_are_exact_on_eight_antennas_with_readings_missing() => AssertExact(
        "--functions product,max --levels 4 --coding designed --rx 8 --snr 30",
        RandomReadings(3000, 4, 4, missing: 0.05),
        s => [s.Aggregate((a, b) => a * b), s.Max()],
        0.999);

    [Fact]
    public void A_saved_codebook_for_a_formula_runs_in_a_job()
    {
        Programs.VecComp(folder, "design --function s1*s2+s3 --nodes 3 --levels 3 --slots 2 --output saved.json")
            .AssertCompleted();
        AssertExact(
            "--functions y=s1*s2+s3,mean --levels 3 --codebook saved.json --snr 30",
            RandomReadings(500, 3, 3),
            s => [(s[0] * s[1]) + s[2], s.Average()],
            0.995);
    }

    [Fact]
    public void The_affine_example_gives_A_s_plus_b()
    {
        double[][] a = Numbers(Repository.PathOf("examples/affine/coefficients.csv"));
        AssertExample("affine", s => [.. a.Select(row => s.Zip(row, (x, y) => x * y).Sum() + row[^1])]);
    }

    [Fact]
    public void The_convolution_example_slides_its_taps()
    {
        double[] taps = [.. Numbers(Repository.PathOf("examples/convolution/taps.csv")).Select(row => row[0])];
        AssertExample(
            "convolution", s => [.. Enumerable.Range(0, 5).Select(l => s.Zip(taps.Skip(l), (x, y) => x * y).Sum())]);
    }

    [Fact]
    public void Mean_and_variance_of_the_wind_are_exact_at_1024_levels()
    {
        const double Step = 45.0 / 1023;
        AssertExact(
            "--functions mean,variance --range 0:45 --levels 1024 --rx 4 --tx 2 --snr 25 --channel tdl-a --mode mmse",
            Repository.OutsideFile("data/wind.csv"),
            readings =>
            {
                double[] s = [.. readings.Select(v => Math.Min(1023, Math.Floor((v / Step) + 0.5)) * Step)];
                return [s.Average(), s.Average(v => Math.Pow(v - s.Average(), 2))];
            },
            0.995);
    }

    [Fact]
    public void Results_are_not_written_over_the_coefficients()
    {
        folder.Write("A.csv", "1,2\n");
        Programs.VecComp(folder, $"simulate --input {RandomReadings(5, 2, 4)} --functions affine(A.csv) --output A.csv")
            .AssertRefused("overwrite");
    }

    // The cells that hold numbers, which leaves out labels and missing readings.
    private static double[][] Numbers(string path) => [.. File.ReadLines(path).Skip(1).Select(line => line.Split(',')
        .Select(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)
        .Where(double.IsFinite).ToArray())];

    private string RandomReadings(int rows, int nodes, int levels, double missing = 0)
    {
        var random = SeededRandom.For(1, "readings");
        IEnumerable<int> each = Enumerable.Range(1, nodes);
        string Cell(int node) => node > 1 && random.NextDouble() < missing ? "" : $"{random.NextInt(levels)}";
        return folder.Write("in.csv", string.Join('\n', Enumerable.Range(0, rows)
            .Select(_ => string.Join(',', each.Select(Cell)))
            .Prepend(string.Join(',', each.Select(node => $"n{node}")))));
    }

    private void AssertExample(string name, Func<double[], double[]> truth) =>
        AssertRun([Repository.PathOf($"examples/{name}/job.toml")], $"examples/{name}/readings.csv", truth, 0.95);

    private void AssertExact(string flags, string input, Func<double[], double[]> truth, double share) =>
        AssertRun(["--input", input, "--clocks", "ideal", .. flags.Split(' ')], input, truth, share);

    private void AssertRun(string[] arguments, string input, Func<double[], double[]> truth, double share)
    {
        Programs.Run(folder, Programs.PathOf("veccomp"), ["simulate", .. arguments, "--output", "out.csv"])
            .AssertCompleted();

        // An output row's numbers are its own number, the values, and the count of nodes.
        double[][] readings = Numbers(Repository.PathOf(input)), results = Numbers(folder.PathOf("out.csv"));
        Assert.Equal(readings.Length, results.Length);
        Assert.InRange(
            readings.Zip(results).Average(row => row.Second.Skip(1).ToArray() is [.. var values, var nodes]
                && nodes == row.First.Length
                && values.SequenceEqual(truth(row.First), EqualityComparer<double>.Create(Coding.Bench.Agree))
                    ? 1.0
                    : 0),
            share,
            1);
    }
}
