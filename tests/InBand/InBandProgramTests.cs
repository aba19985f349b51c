using System.Text.Json.Nodes;
using VecComp.Library;
using VecComp.Tests.Support;
using VecComp.Transceiver.InBand.Node;

namespace VecComp.Tests.InBand;

/// <summary>The real programs, with no network between them. Only the simulated air has a socket.</summary>
public sealed class InBandProgramTests : IDisposable
{
    private readonly Testbed testbed = new();

    public InBandProgramTests()
    {
        testbed.Folder.Write("token", "the-token-of-this-test");
        testbed.WriteReadings(300);
    }

    public void Dispose() => testbed.Dispose();

    [Fact]
    public void Nodes_that_are_given_no_address_get_the_results_of_a_computation_point_that_opens_no_port()
    {
        Running east = Node("--name east --input readings.csv --results east.csv");
        Running cp = Cp("--report report.json");
        cp.AwaitLog("east has joined over the air");
        Assert.Empty(ListeningSockets(cp.Process.Id));
        Assert.NotEmpty(ListeningSockets(Environment.ProcessId));

        Running west = Node("--input readings.csv --column west --results -");
        Assert.Equal(Testbed.Results(300), cp.AwaitEnd().AssertCompleted().Output.Split('\n'));
        Assert.Equal(Testbed.Results(300), west.AwaitEnd().AssertCompleted().Output.Split('\n'));
        east.AwaitEnd().AssertCompleted();
        Assert.Equal(Testbed.Results(300), File.ReadAllLines(testbed.Folder.PathOf("east.csv")));
        JsonNode report = JsonNode.Parse(File.ReadAllText(testbed.Folder.PathOf("report.json")))!;
        Assert.Equal((0, 300), ((int)report["control_bytes"]!, (int)report["checked_rows"]!));
        Assert.True((int)report["control_resource_elements"]! > 0 && (int)report["result_resource_elements"]! > 0);
    }

    [Fact]
    public void Live_nodes_outlast_a_computation_point_that_is_killed_and_resumed()
    {
        Running[] nodes = [Node("--name east --input -"), Node("--name west --input -")];
        Running cp = Cp("--output out.csv");
        void Feed(int first, int last)
        {
            for (int row = first; row <= last; row++)
            {
                nodes[0].Type($"{Testbed.East(row)}");
                nodes[1].Type($"{Testbed.West(row)}");
            }
            string path = testbed.Folder.PathOf("out.csv");
            cp.Await(() => File.Exists(path) && File.ReadAllLines(path).Length > last);
        }
        Feed(1, 7);
        cp.Kill();
        Running.Await(() => !testbed.Air.WaitsFor("cp"), () => "The air still has the first one");
        cp = Cp("--output out.csv --resume");
        Feed(8, 12);
        Array.ForEach(nodes, node => node.Process.StandardInput.Close());
        cp.AwaitEnd().AssertCompleted();
        Assert.Equal(Testbed.Results(12), File.ReadAllLines(testbed.Folder.PathOf("out.csv")));
        Assert.Contains("Lost the computation point's beacon", nodes[0].AwaitEnd().AssertCompleted().Error);
    }

    [Theory]
    [InlineData("--name north --column east", "the job has no node 'north'")]
    [InlineData("--name east --channels 1", "the job has tx = 2")]
    public void A_node_that_does_not_fit_the_job_says_so_and_ends(string flags, string words)
    {
        Running node = Node($"--input readings.csv {flags}");
        Cp();
        Outcome outcome = node.AwaitEnd();
        Assert.Equal(2, outcome.Status);
        Assert.Contains(words, outcome.Error);
    }

    [Theory]
    [InlineData("veccomp-cp", "run job.toml --control air --profile loopback --channels 4", "needs a token")]
    [InlineData("veccomp-cp", "run job.toml --control air --profile loopback --channels 4 --listen 0", "--listen")]
    [InlineData("veccomp-node", "run --control air --profile loopback --input readings.csv", "needs a token")]
    [InlineData("veccomp-node", "run --control air --profile loopback --input - --cp 127.0.0.1", "--cp")]
    [InlineData("veccomp-node", "run --control radio --profile loopback --input -", "grpc or air")]
    [InlineData("veccomp-node", "run --profile loopback --input readings.csv --results readings.csv", "--results")]
    public void Flags_that_do_not_go_together_are_refused(string program, string arguments, string words) =>
        testbed.Start(program, arguments).AwaitEnd().AssertRefused(words);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_library_gets_the_results_by_either_control_plane(bool overTheAir)
    {
        Running cp = overTheAir ? Cp() : testbed.Cp("--token-file token");
        List<string> rows = [];
        (string air, string token) = ($"{testbed.Air.Address}", testbed.Folder.PathOf("token"));
        void Keep(ResultRow row) =>
            rows.Add($"{row.Number},{string.Join(',', row.Values.Values)},{row.Nodes},{row.Status}".ToLowerInvariant());
        RadioNode east = overTheAir
            ? new("loopback") { Name = "east", TokenFile = token, OnResult = Keep }
            : new(Testbed.AddressOf(cp), "loopback") { Name = "east", TokenFile = token, OnResult = Keep };
        east.ProfileOverrides["air"] = air;
        const string West = "--name west --input readings.csv --results -";
        Running west = overTheAir ? Node(West) : testbed.Node(Testbed.AddressOf(cp), $"{West} --token-file token");
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        await Task.Factory.StartNew(
            () => east.Run(Enumerable.Range(1, 300).Select(row => (double)Testbed.East(row)), patience.Token),
            TaskCreationOptions.LongRunning);
        Assert.Equal(Testbed.Results(300)[1..], rows);
        Assert.Equal(Testbed.Results(300), west.AwaitEnd().AssertCompleted().Output.Split('\n'));
    }

    [Fact]
    public void A_job_in_the_room_runs_through_soapy()
    {
        Programs.VecComp(
            testbed.Folder,
            "simulate --input readings.csv --functions sum,max --scenario room --control air --mode reciprocal " +
            "--front-end soapy --output out.csv").AssertCompleted();
        Assert.Equal(Testbed.Results(300), File.ReadAllLines(testbed.Folder.PathOf("out.csv")));
    }

    /// <summary>The inodes of a process's TCP sockets that listen, and of all its UDP sockets.</summary>
    private static string[] ListeningSockets(int process)
    {
        string?[] open = [.. Directory.GetFiles($"/proc/{process}/fd").Select(path => new FileInfo(path).LinkTarget)];
        return
        [
            .. ((string[])["tcp", "tcp6", "udp", "udp6"]).Where(kind => File.Exists($"/proc/{process}/net/{kind}"))
                .SelectMany(kind => File.ReadLines($"/proc/{process}/net/{kind}")
                    .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                    .Where(fields => fields[3] == "0A" || kind[0] == 'u').Select(fields => fields[9]))
                .Where(inode => open.Contains($"socket:[{inode}]")),
        ];
    }

    private Running Cp(string flags = "") => testbed.Start(
        "veccomp-cp",
        $"run job.toml --control air --token-file token --profile loopback --air {testbed.Air.Address} --channels 4 " +
        flags);

    private Running Node(string flags)
    {
        Running node = testbed.Start(
            "veccomp-node",
            $"run --control air --token-file token --profile loopback --air {testbed.Air.Address} {flags}");
        node.AwaitLog(InBandClient.Announcement);
        return node;
    }
}
