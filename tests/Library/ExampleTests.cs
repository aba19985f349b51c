using System.Globalization;
using System.Text.RegularExpressions;
using VecComp.Tests.Support;

namespace VecComp.Tests.Library;

public sealed partial class ExampleTests
{
    [Fact]
    public void Federated_averaging_learns_as_well_over_the_air_as_with_exact_averages()
    {
        using var folder = new Scratch();
        string output = Programs.Run(folder, Programs.PathOf("FederatedAveraging")).AssertCompleted().Output;
        double[] last = [.. output.TrimEnd().Split('\n')[^1].Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.InRange(last[2], 0.85, 1);
        Assert.Equal(last[2], last[1], 0.01);
        Assert.Equal(last[4], last[3], 0.005);
    }

    [Fact]
    public void The_python_example_gets_a_result_for_each_row_that_it_pipes_in()
    {
        using var folder = new Scratch();
        string path = $"PATH={AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}";
        Assert.Equal(
            """
            [18, 21, 24]: mean 21, max 24, 3 nodes, ok
            [19, 22, 28]: mean 23, max 28, 3 nodes, ok
            [20, nan, 23]: mean 21.5, max 23, 2 nodes, ok

            """,
            Programs.Run(folder, "env", path, "python3", Repository.PathOf("examples/python-pipe/pipe.py"))
                .AssertCompleted().Output);
    }

    [Fact]
    public void The_systemd_unit_gives_the_node_only_flags_that_it_has()
    {
        string unit = File.ReadAllText(Repository.PathOf("examples/systemd/veccomp-node.service"));
        string[] flags = [.. Flag().Matches(unit).Select(match => match.Value)];
        Assert.Contains("--token-file", flags);
        Assert.Empty(flags.Except(VecComp.Node.RunCommand.Create().Options.Select(option => option.Name)));
    }

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex Flag();
}
