using System.Text.Json.Nodes;
using System.Xml.Linq;
using CsCheck;
using VecComp.Common;
using VecComp.Tests.Support;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Sweep;

namespace VecComp.Tests.Workbench.Sweep;

public sealed class SweepTests : IDisposable
{
    private const string Job =
        "--functions sum --levels 4 --clocks ideal --channel flat --mode mmse --streams 1 --spread 1";
    private const string Small = $"sweep {Job} --rows 40 --vary nodes=2,3 --vary snr=-10,25";

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("snr=-10..10:10,25", "-10|0|10|25")]
    [InlineData("snr=0..0.3:0.1", "0|0.1|0.2|0.3")]
    [InlineData("Nodes=2..20:x2,16", "2|4|8|16")]
    [InlineData("functions=[mean,max],sum", "[mean,max]|sum")]
    [InlineData("input=../a.csv", "../a.csv")]
    public void Values_are_lists_steps_or_factors(string typed, string values) =>
        Assert.Equal(values.Split('|'), SweepAxis.Parse(typed, ["snr", "nodes", "functions", "input"]).Values);

    [Theory]
    [InlineData("snr")]
    [InlineData("snr=")]
    [InlineData("snr=5..1")]
    [InlineData("snr=1..5:0")]
    [InlineData("snr=0..5:x2")]
    [InlineData("snr=1..5:two")]
    [InlineData("snr=1..1e40")]
    [InlineData("snr=1..1e9")]
    [InlineData("srn=1")]
    public void Values_that_lead_nowhere_are_refused(string typed) =>
        Assert.Contains(
            "--vary", Assert.Throws<InputException>(() => new Grid([SweepAxis.Parse(typed, ["snr"])])).Message);

    [Fact]
    public void Shards_share_out_every_job_once_and_evenly() =>
        Assert.All(Gen.Select(Gen.Int[1, 200], Gen.Int[1, 12]).Cases(100), grid =>
    {
        (int jobs, int count) = grid;
        int[][] shares = [.. Enumerable.Range(1, count).Select(number => new Shard(number, count).JobsOf(jobs))];
        Assert.Equal(Enumerable.Range(0, jobs), shares.SelectMany(share => share).Order());
        Assert.All(shares, share => Assert.InRange(share.Length, jobs / count, (jobs / count) + 1));
    });

    [Fact]
    public void Shards_and_a_resumed_run_write_the_same_files_as_one_run()
    {
        Programs.VecComp(folder, $"{Small} --output whole --threads 3").AssertCompleted();
        Programs.VecComp(folder, $"{Small} --output parts --shard 2/2 --threads 1").AssertCompleted();
        Assert.False(File.Exists(folder.PathOf("parts/sweep.csv")));
        Programs.VecComp(folder, $"{Small} --output parts --shard 1/2").AssertCompleted();
        AssertSameFiles();

        string[] kept = Directory.GetFiles(folder.PathOf("parts/jobs"));
        File.Delete(kept[0]);
        File.WriteAllText(kept[1], File.ReadAllText(kept[1])[..50]);
        Assert.Contains("2 jobs to run, 2 already done", Programs.VecComp(folder, $"{Small} --output parts")
            .AssertCompleted().Error);
        AssertSameFiles();

        string Text(string name) => File.ReadAllText(folder.PathOf(name));
        void AssertSameFiles()
        {
            foreach (string name in (string[])["sweep.csv", "exact_share.svg", "airtime_per_row.svg"])
                Assert.Equal(Text($"whole/{name}"), Text($"parts/{name}"));
            Assert.Contains("synthetic uniform", XDocument.Load(folder.PathOf("parts/exact_share.svg")).Root!.Value);
        }
    }

    [Fact]
    public void A_row_holds_what_simulate_reports_and_follows_its_input()
    {
        folder.Write("in.csv", "a,b,c\n0,1,2\n3,3,1\n");
        const string Sweep = $"sweep {Job} --input in.csv --vary nodes=2,9 --output out";
        Assert.Contains("1 of 2 jobs were refused", Programs.VecComp(folder, Sweep).AssertCompleted().Error);
        Programs.VecComp(folder, $"simulate {Job} --input in.csv --columns a,b --report report.json").AssertCompleted();

        Dictionary<string, string>[] rows = Tables.Read(folder.PathOf("out/sweep.csv"));
        Assert.Equal(["done", "refused"], rows.Select(row => row["outcome"]));
        Assert.Contains("9 nodes", rows[1]["message"]);
        Assert.All(
            JsonNode.Parse(File.ReadAllText(folder.PathOf("report.json")))!.AsObject()
                .Where(field => field.Value is JsonValue),
            field => Assert.Equal(field.Value!.ToString(), rows[0][field.Key]));

        folder.Write("in.csv", "a,b,c\n0,1,2\n");
        Programs.VecComp(folder, Sweep).AssertCompleted();
        Assert.Equal("1", Tables.Read(folder.PathOf("out/sweep.csv"))[0]["rows"]);
    }

    [Fact]
    public void Charts_name_curves_in_words_state_the_conditions_and_draw_the_baseline_once()
    {
        Outcome outcome = Programs.VecComp(
            folder,
            "sweep --functions sum --levels 4 --rows 40 --scenario room --vary nodes=2,3 --vary mode=mmse,aligned " +
            "--vary seed=1,2 --snr 0 --min-ok 1 --output out");
        Assert.Equal(1, outcome.Status);
        string[] Texts(string name) =>
            [.. XDocument.Load(folder.PathOf($"out/{name}.svg")).Root!.Descendants().Select(text => text.Value.Trim())];
        string[] airtime = Texts("all_in_airtime_per_row");
        Assert.Single(airtime, text => text.StartsWith("Collecting every reading", StringComparison.Ordinal));
        Assert.Contains("Over the air, aligned mode", airtime);
        string note = string.Join(' ', Texts("exact_share"));
        Assert.Contains("room scenario; tdl-a channel; SNR 0 dB; free clocks", note);
        Assert.Contains("Row error rate", note);
    }

    /// <summary>The limits of Clopper and Pearson's tables, and the rule of three.</summary>
    [Theory]
    [InlineData(0.1, 100, 0.0490, 0.1762)]
    [InlineData(0, 3000, 0, 0.001)]
    public void An_error_rate_has_an_exact_interval(double share, int rows, double low, double high)
    {
        var estimate = Estimate.OfShares([share], rows);
        Assert.Equal(low, estimate.Low, 1e-4);
        Assert.Equal(high, estimate.High, 1e-4);
    }

    [Fact]
    public void The_slurm_example_runs_the_share_of_its_task()
    {
        foreach (string path in Directory.GetFiles(Path.Combine(Repository.Root, "examples", "sweep")))
            File.Copy(path, folder.PathOf(Path.GetFileName(path)));
        Programs.Run(
            folder, "env", $"VECCOMP={Programs.PathOf("veccomp")}", "SLURM_CPUS_PER_TASK=1", "SLURM_ARRAY_TASK_ID=3",
            "SLURM_ARRAY_TASK_COUNT=8", "bash", "slurm.sbatch").AssertCompleted();
        Assert.Equal(16 / 8, Directory.GetFiles(folder.PathOf("nodes-sweep/jobs")).Length);
    }

    [Theory]
    [InlineData("--vary snr=1,2 --nodes 2", "--functions")]
    [InlineData("--vary snr=1,2 --nodes 2 --functions sum --shard 0/2", "i from 1 to n")]
    public void A_sweep_that_cannot_start_writes_nothing(string flags, string word)
    {
        Programs.VecComp(folder, $"sweep {flags} --output out").AssertRefused(word);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Folder));
    }
}
