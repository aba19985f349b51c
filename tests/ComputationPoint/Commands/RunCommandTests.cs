using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using VecComp.Tests.Fixtures;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.ComputationPoint.Commands;

/// <summary>One run with every output, which several tests look at.</summary>
public sealed class RecordedRun : IDisposable
{
    public const int Rows = 2000;
    public const string Secret = "open-sesame-0123456789";

    public string Console { get; private set; } = "";

    internal Testbed Testbed { get; } = new();

    /// <summary>Runs once, for the first test that asks. A fixture's constructor could not skip the tests.</summary>
    internal Scratch Play()
    {
        if (Console != "")
            return Testbed.Folder;
        Testbed.WriteReadings(Rows);
        Testbed.Folder.Write("token", Secret);
        Running cp = Testbed.Cp("--output out.csv --record run --report report.json --log cp.log --token-file token");
        Running[] nodes = Testbed.Nodes(AddressOf(cp), "--token-file token --log node.log");
        Console = string.Concat(nodes.Prepend(cp).Select(program => program.AwaitEnd().AssertCompleted().Error));
        return Testbed.Folder;
    }

    public void Dispose() => Testbed.Dispose();
}

public class RunCommandTests(RecordedRun run) : IClassFixture<RecordedRun>
{
    private readonly Scratch folder = run.Play();

    [Fact]
    public void A_run_gives_every_row_a_summary_a_report_and_a_log()
    {
        Assert.Equal(Results(RecordedRun.Rows), File.ReadAllLines(folder.PathOf("out.csv")));
        Assert.Contains("Waiting for east, west.", run.Console);
        Assert.Contains("2,000 ok, 0 uncertain, 0 lost", File.ReadAllText(folder.PathOf("cp.log")));
        JsonNode report = JsonNode.Parse(File.ReadAllText(folder.PathOf("report.json")))!;
        Assert.Equal(
            (RecordedRun.Rows, "west"), ((int)report["ok_rows"]!, (string?)report["node_health"]![1]!["name"]));
    }

    [Fact]
    public void The_report_keeps_the_keys_of_the_first_release() =>
        StoredFormatTests.AssertKeepsKeys("live-report.json", folder.PathOf("report.json"));

    [Fact]
    public void The_token_is_in_no_log_report_or_recording()
    {
        Assert.DoesNotContain(RecordedRun.Secret, run.Console);
        Assert.All(
            ["cp.log", "node.log", "report.json", "run.sigmf-meta", "run.sigmf-data"],
            (string name) => Assert.DoesNotContain(RecordedRun.Secret, File.ReadAllText(folder.PathOf(name))));
    }

    [Fact]
    public void The_recording_passes_the_schema()
    {
        var schema = JsonSchema.FromText(
            File.ReadAllText(Repository.OutsideFile("data/sigmf-schema.json")),
            new BuildOptions { SchemaRegistry = new SchemaRegistry(), Dialect = Dialect.Draft202012 });
        Assert.True(schema.Evaluate(JsonElement.Parse(File.ReadAllText(folder.PathOf("run.sigmf-meta")))).IsValid);
    }

    [Fact]
    public void The_recording_decodes_to_the_live_results() =>
        Assert.Equal(File.ReadAllText(folder.PathOf("out.csv")), Decode("same", samples => samples).Output);

    [Fact]
    public void With_its_samples_zeroed_no_row_is_ok()
    {
        string[] rows = Decode("zeroed", samples => new byte[samples.Length]).Output.TrimEnd().Split('\n')[1..];
        Assert.Equal(RecordedRun.Rows, rows.Length);
        Assert.All(rows, row => Assert.EndsWith(",0,lost", row));
    }

    [Fact]
    public void A_truncated_recording_gives_its_whole_frames_and_a_warning()
    {
        Outcome outcome = Decode("cut", samples => samples[..^100]);
        string[] lines = outcome.Output.TrimEnd().Split('\n');
        Assert.InRange(lines.Length - 1, 1, RecordedRun.Rows - 1);
        Assert.Equal(Results(lines.Length - 1), lines);
        Assert.Contains("warning: ", outcome.Error);
    }

    [Theory]
    [InlineData("--output out.csv", "--resume", "--force")]
    [InlineData("--record run", "exists", "--force")]
    [InlineData("--output job.toml --force", "would overwrite", "job.toml")]
    [InlineData("--resume", "--resume", "--output")]
    [InlineData("--rx 8", "rx = 8", "channels = 4")]
    [InlineData("--frequency 915MHz", "2450", "915")]
    public void A_run_that_would_lose_something_or_does_not_fit_the_radio_is_refused(
        string flags, string first, string second)
    {
        Running.Await(() => !run.Testbed.Air.IsAttached("cp"), () => "the last radio is still attached");
        run.Testbed.Cp(flags).AwaitEnd().AssertRefused(first, second);
        Assert.Equal(Results(RecordedRun.Rows), File.ReadAllLines(folder.PathOf("out.csv")));
    }

    [Theory]
    [InlineData("--profile loopback --input readings.csv", "east, west", "--column")]
    [InlineData("--profile loopback --input readings.csv --column east --from-now", "--from-now", "pipe")]
    [InlineData("--profile b210 --input readings.csv --column east --frequency 2.45GHz", "gain", "--tx-gain")]
    public void A_node_finds_its_own_faults_before_it_looks_for_the_computation_point(
        string flags, string first, string second)
    {
        using var nowhere = new Relay();
        run.Testbed.Start("veccomp-node", $"run --cp {nowhere.Address} {flags}").AwaitEnd()
            .AssertRefused(first, second);
    }

    [Fact]
    public void Decoding_overwrites_a_file_only_when_forced_and_writes_through_a_device()
    {
        Outcome DecodeTo(params string[] output) =>
            Programs.Run(folder, Programs.PathOf("veccomp-cp"), ["decode", "run.sigmf-meta", "--output", .. output]);

        string path = folder.Write("kept.csv", "precious\n");
        DecodeTo("kept.csv").AssertRefused("exists", "--force");
        Assert.Equal("precious\n", File.ReadAllText(path));
        DecodeTo("kept.csv", "--force").AssertCompleted();
        Assert.StartsWith("row,", File.ReadAllText(path));
        DecodeTo("/dev/null").AssertCompleted();
    }

    private Outcome Decode(string name, Func<byte[], byte[]> change)
    {
        File.Copy(folder.PathOf("run.sigmf-meta"), folder.PathOf($"{name}.sigmf-meta"));
        File.WriteAllBytes(
            folder.PathOf($"{name}.sigmf-data"), change(File.ReadAllBytes(folder.PathOf("run.sigmf-data"))));
        return Programs.Run(folder, Programs.PathOf("veccomp-cp"), "decode", $"{name}.sigmf-meta").AssertCompleted();
    }
}
