using System.Globalization;
using System.Text.Json.Nodes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

public sealed class SimulateTests : IDisposable
{
    private const string Small = "simulate --input in.csv --functions mean,max";

    private readonly Scratch folder = new();

    public SimulateTests() => folder.Write("in.csv", "day,a,b,c\nmon,1,2,6\ntue,4,,5\nwed,,,\n");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_run_with_too_few_ok_rows_writes_everything_and_then_fails()
    {
        Programs.VecComp(folder, $"{Small} --min-ok 66%").AssertCompleted();
        Outcome outcome = Programs.VecComp(folder, $"{Small} --min-ok 0.9 --output out.csv --report report.json");
        Assert.Equal(1, outcome.Status);
        Assert.Contains("2 of 3 rows are ok, and --min-ok asks for 90%", outcome.Error);
        Assert.Equal(4, File.ReadAllLines(folder.PathOf("out.csv")).Length);
        Assert.True(File.Exists(folder.PathOf("report.json")));
    }

    [Fact]
    public void Separate_programs_meet_the_same_room_and_count_the_same_control_bytes()
    {
        Numpy.Run(folder, $"{Numpy.Trace}np.savez('trace', h=h, t=t, f=f)");
        folder.Write("in.csv", "a,b,c\n" + string.Concat(Enumerable.Range(0, 2000).Select(row => $"{row % 16},3,7\n")));
        JsonNode Report(string frontEnd) => JsonNode.Parse(Programs.VecComp(
            folder,
            $"{Small} --scenario room --channel trace.npz --rx 2 --mode mmse --spread 8 --assume snr=22 --assume " +
            $"phase_walk=3 --front-end {frontEnd} --min-ok 1 --output out.csv --report -").AssertCompleted().Output)!;
        (JsonNode memory, JsonNode loopback) = (Report("memory"), Report("loopback"));
        Assert.Equal(1, (double)loopback["control_bytes"]! / (double)memory["control_bytes"]!, 0.15);
        Assert.Equal(1, (double)loopback["symbol_nmse"]! / (double)memory["symbol_nmse"]!, 0.3);
        Assert.Equal(
            (double)loopback["resource_elements"]!
                + (8 * (double)loopback["control_bytes"]! / (double)loopback["baseline_bits_per_element"]!),
            (double)loopback["all_in_resource_elements"]!, 1.0);
    }

    [Fact]
    public void The_demo_runs_the_papers_method_and_is_exact()
    {
        string output = Programs.VecComp(folder, "demo --mode paper --min-ok 1").AssertCompleted().Output;
        Assert.Contains("paper, 1 stream, spread 208, designed code", output);
        Assert.Contains("2,880 rows (100%)", output);
    }

    [Theory]
    [InlineData("mmse", "ideal", 0.999)]
    [InlineData("mmse", "shared", 0.999)]
    [InlineData("mmse", "free", 0.995)]
    [InlineData("aligned", "free", 0.99)]
    [InlineData("auto", "free --scenario room", 0.99)]
    public void The_wind_job_is_exact(string mode, string clocks, double share)
    {
        string wind = Repository.OutsideFile("data/wind.csv");
        Outcome outcome = Programs.VecComp(
            folder,
            $"simulate --input {wind} --functions mean,max,min,median --range 0:45 --levels 16 --rx 4 --tx 2 " +
            "--snr 25 " +
            $"--channel tdl-a --clocks {clocks} --mode {mode}").AssertCompleted();

        static double Number(string cell) => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
        string[] lines = outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(("row,date,mean,max,min,median,nodes,status", 6575), (lines[0], lines.Length));
        (bool Ok, bool Exact)[] rows =
            [.. File.ReadLines(wind).Zip(lines, (given, got) => (given.Split(','), got.Split(','))).Skip(1)
                .Select(pair => (pair.Item2[7] == "ok", pair.Item1[0] == pair.Item2[1] && Jobs.IsExact(
                    pair.Item1.Skip(1).Select(cell => 3 * Math.Floor((Number(cell) / 3) + 0.5)),
                    pair.Item2[2..6].Select(Number), (int)Number(pair.Item2[6]))))];
        Assert.InRange(rows.Count(row => row.Ok && row.Exact), share * 6574, 6574);
        Assert.InRange(rows.Count(row => row.Ok && !row.Exact), 0, 6);
    }

    [Fact]
    public void Results_go_to_standard_output_and_the_summary_to_standard_error()
    {
        Outcome outcome = Programs.VecComp(folder, $"{Small} --report r.json").AssertCompleted();
        Assert.Equal(
            "row,day,mean,max,nodes,status\n1,mon,3,6,3,ok\n2,tue,4.5,5,2,ok\n3,wed,,,0,lost\n", outcome.Output);
        Assert.All((string[])["Simulated", "chosen", "exact", "airtime"], word => Assert.Contains(word, outcome.Error));

        JsonNode report = JsonNode.Parse(File.ReadAllText(folder.PathOf("r.json")))!;
        Assert.Equal((3, "mmse"), ((int)report["rows"]!, (string?)report["mode"]));
        Assert.InRange((double)report["symbol_nmse"]!, 1e-6, 0.05);
        Assert.InRange((long)report["data_resource_elements"]!, 208, (long)report["resource_elements"]! - 1);
    }

    [Fact]
    public void A_flag_overrides_the_job_whose_paths_are_relative_to_it()
    {
        Directory.CreateDirectory(folder.PathOf("jobs"));
        folder.Write("jobs/a.toml",
            "input = \"../in.csv\"\nfunctions = [\"min\"]\nrange = \"0:1500\"\noutput = \"out.jsonl\"\n");
        Outcome outcome = Programs.VecComp(folder, "simulate jobs/a.toml --range -10:5").AssertCompleted();
        Assert.StartsWith("{\"row\":1,\"day\":\"mon\",\"min\":1,\"nodes\":3,\"status\":\"ok\"}",
            File.ReadAllText(folder.PathOf("jobs/out.jsonl")));
        Assert.Contains("--range 1:6 would hold them all", outcome.Error);
    }

    [Fact]
    public void A_run_depends_on_its_seed_alone()
    {
        string Report(int seed) => Programs.VecComp(folder, $"{Small} --snr -3 --seed {seed} --output o.csv --report -")
            .AssertCompleted().Output;
        string first = Report(1);
        Assert.Equal(first, Report(1));
        Assert.NotEqual(first, Report(2));
    }

    [Fact]
    public void A_numeric_timestamp_counts_as_a_node_only_with_a_warning()
    {
        folder.Write("in.csv", "Time (s),a,b\n0.5,1,2\n");
        Assert.Matches("warning: .*'Time \\(s\\)'.*--columns", Programs.VecComp(folder, Small).AssertCompleted().Error);
    }

    [Fact]
    public void The_papers_mode_on_a_small_array_runs_and_warns()
    {
        Outcome outcome = Programs.VecComp(folder, $"{Small} --mode paper --check off").AssertCompleted();
        Assert.Matches("warning: paper.*predicted.*NMSE.*--mode mmse", outcome.Error);
        Assert.Matches(",uncertain\n.*,uncertain\n.*,0,lost\n$", outcome.Output);
    }

    [Theory]
    [InlineData("--streams 3", "--streams", "--streams 2")]
    [InlineData("--snr loud", "--snr", "'loud'")]
    [InlineData("--levles 4", "--levles", "--levels")]
    [InlineData("--columns a,d", "--columns", "'d'")]
    [InlineData("--missing false", "--missing", "in.csv")]
    [InlineData("--coding designed --levels 1024", "too large", "--coding")]
    [InlineData("--report in.csv", "--report", "overwrite")]
    [InlineData("--report out.csv", "--report", "overwrite")]
    [InlineData("--report no/r.json", "--report", "cannot be written")]
    [InlineData("absent.toml", "absent.toml", "cannot be read")]
    public void Bad_input_gets_one_line_and_leaves_the_output_as_it_was(string flags, string place, string advice)
    {
        folder.Write("out.csv", "earlier");
        Programs.VecComp(folder, $"{Small} --output out.csv {flags}").AssertRefused(place, advice);
        Assert.Equal("earlier", File.ReadAllText(folder.PathOf("out.csv")));
        Assert.Equal(2, Directory.GetFiles(folder.Folder).Length);
    }

    [Fact]
    public void The_demo_beats_collecting_in_a_room_with_no_network()
    {
        string output = Programs.VecComp(folder, "demo").AssertCompleted().Output;
        double After(string words) => double.Parse(
            System.Text.RegularExpressions.Regex.Match(output, words + @" +([\d.]+)").Groups[1].Value,
            System.Globalization.CultureInfo.InvariantCulture);
        Assert.Contains("rx 4, room,", output);
        Assert.Contains("over the air; every node had joined", output);
        Assert.InRange(After("\n  airtime"), 1, After("collecting every reading would take") / 2);
        Assert.InRange(After("air mean"), 1e-3, After("quantiser mean"));
    }

    [Theory]
    [InlineData("demo --exact", 12)]
    [InlineData("demo --exact --nodes 3", 3)]
    public void The_demo_shows_computed_values_beside_true_ones_and_says_that_they_are_synthetic(string line, int nodes)
    {
        string output = Programs.VecComp(folder, line).AssertCompleted().Output;
        Assert.StartsWith($"{nodes} thermometers", output);
        Assert.Contains("synthetic", output);
        Assert.Equal(48, System.Text.RegularExpressions.Regex.Count(output, @" ([\d.]+) \(\1\)"));
    }
}
