using System.Text.Json.Nodes;
using VecComp.Protocol.Access;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Workbench.Processes;

public sealed class ProcessRunTests : IDisposable
{
    private const int Rows = 300;
    private const string Job = "simulate --input readings.csv --functions sum,max";

    private readonly Scratch folder = new();

    public ProcessRunTests() => WriteReadings(Rows);

    private static IEnumerable<string> Expected => Enumerable.Range(1, Rows)
        .Select(row => $"{row},day {row},{East(row) + West(row)},{West(row)},2,ok")
        .Prepend("row,when,sum,max,nodes,status");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--front-end soapy --personality uhd --mode aligned")]
    [InlineData("--front-end soapy --personality uhd --mode reciprocal")]
    [InlineData("--front-end soapy --personality lime --mode mmse")]
    [InlineData("--front-end soapy --personality remote --mode mmse")]
    public void Every_personality_gives_every_row_with_its_label(string flags) =>
        Assert.Equal(
            Expected, Programs.VecComp(folder, $"{Job} {flags}").AssertCompleted().Output.TrimEnd().Split('\n'));

    [Fact]
    public void Installed_without_app_hosts_a_job_file_gives_the_results_and_report_that_it_does_in_memory()
    {
        string tool = Directory.CreateDirectory(folder.PathOf("tool")).FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory)
            .Where(file => Path.GetExtension(file) is ".dll" or ".json"))
        {
            File.Copy(file, Path.Combine(tool, Path.GetFileName(file)));
        }
        folder.Write(
            "job.toml",
            "input = 'readings.csv'\nfunctions = ['sum', 'max']\nrange = [0, 15]\nmode = 'mmse'\nseed = 3");
        JsonObject Report(string frontEnd)
        {
            Outcome outcome = Programs.Run(folder, "dotnet", "tool/veccomp.dll", "simulate", "job.toml", "--front-end",
                frontEnd, "--report", "r.json");
            Assert.Equal(Expected, outcome.AssertCompleted().Output.TrimEnd().Split('\n'));
            return JsonNode.Parse(File.ReadAllText(folder.PathOf("r.json")))!.AsObject();
        }

        (JsonObject memory, JsonObject loopback) = (Report("memory"), Report("loopback"));
        Assert.Equal(memory.Select(pair => pair.Key), loopback.Select(pair => pair.Key));
        Assert.All(
            ["rows", "exact_rows", "mode", "spread", "data_resource_elements"],
            (string key) => Assert.Equal($"{memory[key]}", $"{loopback[key]}"));
        Assert.InRange((double)loopback["symbol_nmse"]! / (double)memory["symbol_nmse"]!, 0.25, 4);
    }

    [Fact]
    public void The_computation_point_is_handed_the_design_and_the_token_is_in_no_command_line()
    {
        folder.Write("readings.csv", "0,1\n1,1\n2,3\n");
        string[] arguments =
        [
            .. "simulate --input readings.csv --functions product --levels 4 --coding designed --snr 40".Split(' '),
            "--front-end", "loopback",
        ];
        using var simulate = new Running(Programs.Start(folder, Programs.PathOf("veccomp"), arguments));
        Dictionary<int, string> children = [];
        simulate.Await(() => (children = ChildrenOf(simulate.Process.Id)).Values.Any(line => line.Contains("--name")));
        (int cp, string command) = children.Single(child => child.Value.Contains("--listen"));
        string token = Read($"/proc/{cp}/environ").Split('\0')
            .Single(pair => pair.StartsWith("VECCOMP_TOKEN=", StringComparison.Ordinal))[^32..];

        Outcome outcome = simulate.AwaitEnd().AssertCompleted();
        Assert.Equal("row,product,nodes,status\n1,0,2,ok\n2,1,2,ok\n3,6,2,ok", outcome.Output);
        Assert.Contains("--codebook", command);
        Assert.All([.. children.Values, outcome.Error], (string text) => Assert.DoesNotContain(token, text));
    }

    [Theory]
    [InlineData("simulate", "KILL", "")]
    [InlineData("simulate", "TERM", "error: stopped before the end.")]
    [InlineData("node", "KILL", "error: node 2 (west) was ended by signal 9.")]
    public void No_process_is_left_behind_or_has_the_token_among_its_arguments(
        string victim, string signal, string message)
    {
        WriteReadings(200_000);
        string[] arguments =
            [$"TMPDIR={folder.Folder}", Programs.PathOf("veccomp"), .. Job.Split(' '), "--front-end", "loopback"];
        using var simulate =
            new Running(Programs.Start(folder, "env", [.. arguments, "--frame-symbols", "1", "--output", "out.csv"]));
        Dictionary<int, string> children = [];
        simulate.Await(
            () => (children = ChildrenOf(simulate.Process.Id)).Values.Count(line => line.Contains("--name")) == 2);

        int node = children.Single(child => child.Value.Contains("node2.csv")).Key;
        string token = Read($"/proc/{node}/environ").Split('\0')
            .Single(entry => entry.StartsWith($"{AccessToken.Variable}=", StringComparison.Ordinal)).Split('=')[1];
        Assert.DoesNotContain(token, string.Concat(children.Values));
        Running.Signal(victim == "node" ? node : simulate.Process.Id, signal);
        Assert.EndsWith(message, simulate.AwaitEnd().Error);
        Assert.Equal(4, children.Count);
        Running.Await(() => children.Keys.All(child => CommandOf(child).Length == 0), () => "a child still runs");
        Assert.False(File.Exists(folder.PathOf("out.csv")));
    }

    [Fact]
    public void A_child_s_refusal_ends_the_run_with_its_message()
    {
        folder.Write("old.sigmf-meta", "precious");
        Programs.VecComp(folder, $"{Job} --front-end loopback --record old")
            .AssertRefused("the computation point", "old.sigmf-meta", "--force");
        Programs.VecComp(folder, $"{Job} --front-end loopback --csi perfect")
            .AssertRefused("--csi", "--front-end memory");
    }

    /// <summary>Empty for a process that has ended.</summary>
    private static string CommandOf(int process) => Read($"/proc/{process}/cmdline");

    private static Dictionary<int, string> ChildrenOf(int parent) => Directory.GetDirectories($"/proc/{parent}/task")
        .SelectMany(thread => Read($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries))
        .Select(int.Parse)
        .Distinct()
        .ToDictionary(process => process, CommandOf);

    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private void WriteReadings(int rows) => folder.Write(
        "readings.csv",
        string.Join('\n', Enumerable.Range(1, rows).Select(row => $"day {row},{East(row)},{West(row)}")
            .Prepend("when,east,west")));
}
