using System.Globalization;
using System.Text.Json.Nodes;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

public class VectorExampleTests
{
    [Fact]
    public void The_air_adds_less_error_to_a_hundred_nodes_mean_than_the_quantiser_does()
    {
        using var folder = new Scratch();
        var random = new SeededRandom(1);
        double[][] updates = [.. Enumerable.Range(0, 4000).Select(_ => 0.15 * random.NextGaussian()).Select(shared =>
            Enumerable.Range(0, 100)
                .Select(_ => Math.Round(Math.Clamp(shared + (0.25 * random.NextGaussian()), -1, 1), 3)).ToArray())];
        folder.Write("in.csv", string.Join('\n', updates.Select(row => string.Join(',', row))));
        Outcome outcome = Programs.VecComp(
            folder, $"simulate {Repository.PathOf("examples/vector-mean/job.toml")} --input in.csv --report r.json")
                .AssertCompleted();

        double[] means = [.. outcome.Output.Split('\n')[1..^1]
            .Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))];
        Assert.Equal(updates.Length, means.Length);
        double[] quantised =
            [.. updates.Select(row => row.Average(value => (Math.Floor(((value + 1) * 7.5) + 0.5) / 7.5) - 1))];
        double air = means.Zip(quantised).Sum(pair => Math.Pow(pair.First - pair.Second, 2));
        double quantiser = quantised.Zip(updates).Sum(pair => Math.Pow(pair.First - pair.Second.Average(), 2));
        Assert.InRange(air, 0, quantiser);
        Assert.InRange(
            (int)JsonNode.Parse(File.ReadAllText(folder.PathOf("r.json")))!["data_resource_elements"]!, 1, 1.1 * 4000);
    }
}
