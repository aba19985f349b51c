using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using VecComp.Common;
using VecComp.Tests.Support;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Tests.Workbench.Reproduce;

public sealed class ReproduceTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_seed_gives_the_same_self_contained_report_on_any_number_of_threads()
    {
        const string Some = "reproduce affine csi theorems --quick";
        Programs.VecComp(folder, $"{Some} --output one --threads 1").AssertCompleted();
        Programs.VecComp(folder, $"{Some} --output five --threads 5").AssertCompleted();
        Programs.VecComp(folder, "reproduce affine --quick --output other --seed 2").AssertCompleted();

        string[] names = [.. new DirectoryInfo(folder.PathOf("one")).GetFiles().Select(file => file.Name)];
        Assert.Equal((2 * 3) + 2, names.Length);
        Assert.All(names, name => Assert.Equal(Text($"one/{name}"), Text($"five/{name}")));
        Assert.NotEqual(Text("one/affine.csv"), Text("other/affine.csv"));
        Assert.Contains("Receive antennas", XDocument.Parse(Text("one/csi.svg")).Root!.Value);
        Assert.Equal(3, Regex.Count(Text("one/report.html"), "src=\"data:image/svg"));
        Assert.DoesNotMatch("(src|href)=\"(?!data:|#)", Text("one/report.html"));

        // The paper's PAM at Q = 8: noise of half the symbols' energy over the SNR, and rounding, on a sum of ten
        // terms.
        int[] terms = [.. Enumerable.Range(0, 64).Select(pair => pair / 8 * (pair % 8))];
        double expected = ((terms.Average(term => Math.Pow(term - 31.5, 2)) / 10 / 2) + (1 / 12.0))
            / ((10 * terms.Average(term => term * term)) + (90 * Math.Pow(terms.Average(), 2)));
        double measured =
            double.Parse(Tables.Read(folder.PathOf("one/affine.csv"))[0]["y"], CultureInfo.InvariantCulture);
        Assert.InRange(measured / expected, 0.85, 1.15);
    }

    [Fact]
    public void An_unknown_experiment_is_refused_with_the_names_of_the_others()
    {
        Programs.VecComp(folder, "reproduce antenas --output out").AssertRefused("antenas", "antennas, nodes");
        Assert.Empty(Directory.GetFileSystemEntries(folder.Folder));
    }

    [Fact]
    public void Nineteen_intervals_in_twenty_hold_the_true_mean()
    {
        var random = new SeededRandom(1);
        double held = Enumerable.Range(0, 2000)
            .Select(_ => Estimate.Of(Enumerable.Range(0, 6).Select(_ => 10 + random.NextGaussian())))
            .Average(estimate => estimate.Low < 10 && estimate.High > 10 ? 1 : 0);
        Assert.InRange(held, 0.935, 0.965);
    }

    [Theory]
    [InlineData(true, true, "holds")]
    [InlineData(true, false, "holds in part")]
    [InlineData(false, false, "does not hold")]
    public void A_verdict_follows_its_cases(bool first, bool second, string verdict) =>
        Assert.Equal(verdict, new Claim("", "", [first, second], "").Verdict);

    [Fact]
    public void Methods_that_send_a_mean_as_an_amplitude_have_the_error_that_their_energy_allows()
    {
        const double Noise = 0.1, LevelVariance = 63 / 12.0;
        var functions = Codes.Functions(4, 8, "mean");
        var methods = new FunctionMethods(functions, 0, 20_000);
        var random = new SeededRandom(1);
        int[][] inputs = methods.Draw(random);
        double Error(FunctionMethod method) =>
            method.Compute(inputs, Noise, random).Zip(inputs, (value, row) => Math.Pow(value - row.Average(), 2))
                .Average();

        // Half of the noise lies along the amplitude. Rounding the sum adds a twelfth while the noise spans a step.
        const double OnSum = LevelVariance * Noise / 2;
        Assert.InRange(Error(methods.Analog().Single()) / (OnSum / 16), 0.95, 1.05);
        Assert.InRange(Error(methods.Coded(Codes.Digits(functions, 1))) / ((OnSum + (1 / 12.0)) / 16), 0.93, 1.05);
        Assert.InRange(Error(methods.Wideband().Last()) / (4 * (OnSum + (1 / 12.0)) / 16), 0.8, 1);
    }

    [Theory]
    [InlineData("mean", 1e-12)]
    [InlineData("sumsq", 1e-12)]
    [InlineData("product", 1e-3)]
    [InlineData("max", 1e-2)]
    public void Without_noise_each_baseline_finds_a_form_that_nearly_is_the_function(string name, double nmse)
    {
        var functions = Codes.Functions(4, 8, name);
        var methods = new FunctionMethods(functions, 0, 256);
        var random = new SeededRandom(1);
        int[][] inputs = methods.Draw(random);
        double[] truth = [.. inputs.Select(row => name switch
        {
            "mean" => row.Average(),
            "sumsq" => row.Sum(level => level * level),
            "product" => row.Aggregate((a, b) => a * b),
            _ => row.Max(),
        })];
        Assert.All([methods.Analog(), methods.SumComp(), methods.Wideband()], choices =>
        {
            double[] values = methods.Best(choices, 0, 2, random).Compute(inputs, 0, random);
            Assert.Equal(truth.Length, values.Length);
            Assert.InRange(values.Zip(truth, (a, b) => (a - b) * (a - b)).Sum() / truth.Sum(value => value * value), 0,
                nmse);
        });
    }

    private string Text(string name) => File.ReadAllText(folder.PathOf(name));
}
