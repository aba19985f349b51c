using System.Text.Json.Nodes;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Tests.Support;
using VecComp.Workbench.Sizing;

namespace VecComp.Tests.Workbench.Sizing;

public sealed class PlanCommandTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_job_file_runs_from_another_folder_as_it_was_planned()
    {
        folder.Write("in.csv", "a,b,c\n" + string.Concat(Enumerable.Repeat("0,1,2\n3,3,1\n", 50)));
        folder.Write("A.csv", "1,2,3\n");
        Directory.CreateDirectory(folder.PathOf("jobs"));
        const string Plan = "plan --input in.csv --functions max,affine(A.csv) --range -1:6 --levels 8 --clocks " +
            "ideal --output jobs/job.toml";
        string shown = Programs.VecComp(folder, $"{Plan} --report plan.json").AssertCompleted().Output;
        Programs.VecComp(folder, "simulate jobs/job.toml --report run.json").AssertCompleted();

        (JsonNode plan, JsonNode run) = (Json("plan.json"), Json("run.json"));
        Assert.Equal((double)plan["symbol_nmse"]!, (double)run["predicted_symbol_nmse"]!);
        Assert.Equal((double)plan["modes"]![(string)run["mode"]!]!["slots"]!, (double)run["slots"]!);
        Assert.Equal(100, (int)run["exact_rows"]!);
        Assert.All((string[])["paper", "mmse", "aligned", "rows a second", "Theorem 1", "Theorem 2"],
            word => Assert.Contains(word, shown));
        Programs.VecComp(folder, Plan).AssertRefused("jobs/job.toml", "--force");
    }

    [Theory]
    [InlineData("paper", 2, 2)]
    [InlineData("mmse", 6, 16)]
    [InlineData("aligned", 6, 16)]
    public void The_antennas_needed_are_the_fewest_predicted_to_do_and_they_do(string mode, int nodes, int levels)
    {
        var job = Job.Read(SettingsFile.Parse(
            $"mode = '{mode}'\nnodes = {nodes}\nlevels = {levels}\nfunctions = 'sum'\nsnr = 8\nclocks = " +
            $"'ideal'\nstreams = 1\nspread = 1", "the job"));
        IReadOnlyList<Code> codes = CodeCatalogue.Candidates(job.Coding, null, default);
        int needed = AntennaSearch.For(job, job.Scheme!, codes, default).Antennas!.Value;

        Plan PlanOn(int antennas) => Planner.Plan(job with { ReceiveAntennas = antennas }, null, null, default);
        Assert.True(PlanOn(needed).Chosen.MissRate <= 1e-4 && PlanOn(needed - 1).Chosen.MissRate > 1e-4);

        var random = new SeededRandom(1);
        double[][] readings = [.. Enumerable.Range(0, 500)
            .Select(_ => job.NodeNames.Select(_ => (double)random.NextInt(levels)).ToArray())];
        int exact = 0;
        Jobs.Memory(PlanOn(needed), readings).Run(
            row => exact += row.Values[0] == readings[row.Number - 1].Sum() ? 1 : 0, default);
        Assert.InRange(exact, 498, 500);
    }

    [Fact]
    public void The_theorems_are_the_printed_formulas()
    {
        // K = 4, L = 2, σ² = 1, γ = 8, c = 1/16: the factor c·L·K²·γ·σ²/ε² is 1600.
        var theorems = new Theorems(4, 2, 1, 0.1, 0.05);
        Assert.Equal(Math.Ceiling(2 * 1600 * Math.Log(480)), theorems.First);
        Assert.Equal(Math.Ceiling(8 * 1600 * Math.Log(960)), theorems.Second(0.2));
        Assert.Equal(Math.Ceiling(24 * 1600 * Math.Log(960)), theorems.Second(3));
    }

    [Theory]
    [InlineData("plan --functions max", "--nodes")]
    [InlineData("plan --functions max --nodes 4 --epsilon 0", "--epsilon")]
    [InlineData("plan --functions max --nodes 4 --rx-correlation 1", "from 0 to 0.99")]
    public void What_cannot_be_planned_is_refused(string arguments, string word) =>
        Programs.VecComp(folder, arguments).AssertRefused(word);

    private JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(folder.PathOf(name)))!;
}
