using System.Text.Json.Nodes;
using VecComp.ComputationPoint.Commands;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Library;
using VecComp.Link.Jobs;
using VecComp.Link.Mac;
using VecComp.Radio.Profiles;
using VecComp.Tests.Support;
using VecComp.Transceiver.Recordings;
using VecComp.Workbench.Simulate;
using VecComp.Workbench.Sweep;

namespace VecComp.Tests.Fixtures;

/// <summary>What releases left on users' disks. The tests work on a copy of that of 0.1.0.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private static readonly string Stored = Repository.PathOf("tests/Fixtures/0.1.0");

    /// <summary>As in readings.csv, where the second node misses the sixth row.</summary>
    private static readonly double[][] Readings = [.. Enumerable.Range(0, 16).Select(row =>
        new double[] { 10 + (2 * (row % 4)), 10 + (2 * (row / 4)) }[..(row == 5 ? 1 : 2)])];

    private static readonly string Results = string.Concat(Readings
        .Select((row, index) =>
            $"{index + 1},{row.Aggregate((a, b) => a * b)},{row.Average()},{row.Max()},{row.Length},ok\n")
        .Prepend("row,product,mean,max,nodes,status\n"));

    private readonly Scratch folder = new();

    public StoredFormatTests()
    {
        foreach (string file in Directory.GetFiles(Stored))
            File.Copy(file, folder.PathOf(Path.GetFileName(file)));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>A report may gain keys, but a script that read the stored one must still find its own.</summary>
    internal static void AssertKeepsKeys(string storedName, string path) =>
        Assert.Subset(KeysOf(path).ToHashSet(), KeysOf(Path.Combine(Stored, storedName)).ToHashSet());

    [Fact]
    public void A_job_with_its_codebook_gives_the_same_results_and_keys_of_the_report()
    {
        Programs.VecComp(folder, "simulate job.toml --output new.csv --report new.json").AssertCompleted();
        Assert.Equal([Results, Results], [Text("results.csv"), Text("new.csv")]);
        AssertKeepsKeys("report.json", folder.PathOf("new.json"));
    }

    [Fact]
    public void A_planned_job_keeps_its_choices_and_a_plan_s_report_its_keys()
    {
        var job = Job.Read(SettingsFile.Load(folder.PathOf("planned.toml")), ["east", "west"]);
        Assert.Equal((16, 1, 2), (job.Coding.Quantiser.High, job.Streams, job.Spread));
        Programs.VecComp(folder, "plan --input readings.csv --functions mean,max --range 10:16 --levels 4 --rx 2 " +
            "--snr 35 --report new.json").AssertCompleted();
        AssertKeepsKeys("plan-report.json", folder.PathOf("new.json"));
    }

    [Fact]
    public void A_profile_sets_what_it_did()
    {
        var profile = RadioProfile.Read(ProfileFiles.Load(folder.PathOf("profile.toml")));
        Assert.Equal([1, 0, 0, 1], [.. profile.RxPorts, .. profile.TxPorts]);
        Assert.Equal<double?>(
            [2.45e9, 7.68e6, 30.72e6, 8e6, 35, 40],
            [
                profile.FrequencyHz, profile.SampleRateHz, profile.MasterClockHz, profile.BandwidthHz,
                profile.RxGainDb, profile.TxGainDb,
            ]);
        Assert.Equal<string?>(
            ["RX2", "TX/RX", "external", "external", "spp=2000"],
            [profile.RxAntenna, profile.TxAntenna, profile.ClockSource, profile.TimeSource, profile.StreamArguments]);
    }

    [Theory]
    [InlineData("live")]
    [InlineData("aligned")]
    public void A_recording_decodes_to_the_functions_of_its_readings(string name) =>
        Assert.Equal(Results, Decode(name));

    [Fact]
    public void A_recording_of_digits_decodes_without_its_file_of_coefficients()
    {
        File.Delete(folder.PathOf("coefficients.csv"));
        Assert.Equal(
            Readings.Select((row, index) => row is [double a, double b]
                ? $"{index + 1},{(0.5 * a) - (2 * b) + 1},{(a - b) * (a - b) / 4},2,ok"
                : $"{index + 1},,0,1,uncertain"),
            Decode("digits").TrimEnd().Split('\n').Skip(1));
    }

    [Theory]
    [InlineData("live")]
    [InlineData("digits")]
    public void A_recording_with_a_damaged_job_or_round_is_decoded_or_refused(string name) =>
        Mutations.Check(folder.PathOf($"{name}.sigmf-meta"), () => Decode(name), thinning: 2);

    [Theory]
    [InlineData("results.csv")]
    [InlineData("results.jsonl")]
    public void Results_can_be_resumed(string name) => Assert.Equal(
        new EarlierResults(Readings.Length, Text(name).Length),
        EarlierResults.Of(folder.PathOf(name), ResultWriter.FormatOf(name), ["product", "mean", "max"]));

    [Fact]
    public void The_library_reads_results() => Assert.Equal(
        Readings.Select(row => (row.Average(), row.Length)),
        ResultReader.Read(new StringReader(Text("results.jsonl"))).Select(row => (row.Values["mean"], row.Nodes)));

    [Fact]
    public void The_state_of_a_sweep_gives_every_cell_of_its_table()
    {
        JobOutcome outcome = JobOutcome.Load(folder.PathOf("sweep-job.json"))!;
        var table = new SweepTable(new Grid([new SweepAxis("snr", ["30"])]), [outcome]);
        Dictionary<string, string> stored = Assert.Single(Tables.Read(folder.PathOf("sweep.csv")));
        Assert.Equal("done", stored["outcome"]);
        Assert.All(stored, cell => Assert.Equal(cell.Value, table.Text(0, cell.Key)));
    }

    [Fact]
    public void What_release_0_2_0_added_to_jobs_profiles_and_reports_opens()
    {
        static string PathOf(string name) => Repository.PathOf($"tests/Fixtures/0.2.0/{name}");
        var profile = RadioProfile.Read(ProfileFiles.Load(PathOf("profile.toml")));
        Assert.Equal((true, 100e-6), (profile.UsesAgc, Math.Round(profile.TxSettlingSeconds, 9)));

        var file = SettingsFile.Load(PathOf("rehearsal.toml"));
        Assert.Equal(FrontEnd.Wallclock, SimulationSettings.Read(file, null).FrontEnd);
        Assert.True(Job.Read(file, ["east", "west"]).FixesTurnaround);

        JsonObject report = JsonNode.Parse(File.ReadAllText(PathOf("rehearsal-report.json")))!.AsObject();
        RunTally tally = new(Airtime.None, 0, 0, 0) { RealTime = RunReport.RealTimeOf(report) };
        Assert.Equal(4e-3, tally.RealTime!.TurnaroundSeconds, 1e-6);
        Assert.True(JsonNode.DeepEquals(report["real_time"], RunReport.WithRealTime([], tally)["real_time"]));
    }

    [Theory]
    [InlineData("room")]
    [InlineData("field")]
    public void A_job_in_a_room_runs_and_the_report_keeps_its_keys(string job)
    {
        string stored = Repository.PathOf("tests/Fixtures/0.2.0");
        Programs.VecComp(folder, $"simulate {stored}/{job}.toml --report report.json").AssertCompleted();
        Assert.Subset(
            KeysOf(folder.PathOf("report.json")).ToHashSet(), KeysOf($"{stored}/{job}-report.json").ToHashSet());
    }

    /// <summary>Energy detection cannot count the nodes of a row from which one is missing.</summary>
    [Theory]
    [InlineData("reciprocal", "ok")]
    [InlineData("noncoherent", "uncertain")]
    [InlineData("checked", "ok")]
    public void A_recording_in_a_mode_of_0_2_0_decodes_and_survives_damage(string mode, string statusOfShortRow)
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf("tests/Fixtures/0.2.0"), $"{mode}.*"))
            File.Copy(file, folder.PathOf(Path.GetFileName(file)));
        Assert.Equal(
            Readings.Select((row, index) =>
                $"{index + 1},{row.Min()},{row.Max()},{row.Length},{(row.Length == 2 ? "ok" : statusOfShortRow)}"),
            Decode(mode).TrimEnd().Split('\n').Skip(1));
        Mutations.Check(folder.PathOf($"{mode}.sigmf-meta"), () => Decode(mode), thinning: 3);
    }

    [Theory]
    [InlineData("the-token-of-a-fixture", "16 rows are ok by a keyed check")]
    [InlineData("the-token-of-another-run", "Is this the token")]
    [InlineData(null, "Could not check")]
    public void A_recording_with_a_keyed_check_needs_its_token_to_be_checked(string? token, string said)
    {
        string flag = token is null ? "" : $" --token-file {folder.Write("token", token)}";
        string path = Repository.PathOf("tests/Fixtures/0.2.0/keyed.sigmf-meta");
        Outcome outcome = Programs.Run(folder, Programs.PathOf("veccomp-cp"), $"decode {path}{flag}".Split(' '));
        Assert.Contains(said, outcome.AssertCompleted().Error);
        Assert.Equal(said.Contains("Is this"), !outcome.Output.Contains(",ok"));
    }

    private static IEnumerable<string> KeysOf(string path)
    {
        static IEnumerable<string> Below(JsonNode? node, string at) => node switch
        {
            JsonObject fields => fields.SelectMany(field => Below(field.Value, $"{at}.{field.Key}").Append(at)),
            JsonArray items => items.SelectMany(item => Below(item, at)).Append(at),
            _ => [at],
        };
        return Below(JsonNode.Parse(File.ReadAllText(path)), "");
    }

    private string Text(string name) => File.ReadAllText(folder.PathOf(name));

    private string Decode(string name)
    {
        using var recording = new Recording(folder.PathOf(name));
        using var text = new MemoryStream();
        var writer = ResultWriter.Create(ResultFormat.Csv, text, [], recording.Link.Code.Columns);
        recording.Decode([new ResultPrinter(writer, recording.Link.Code)], null, default);
        writer.Flush();
        return System.Text.Encoding.UTF8.GetString(text.ToArray());
    }
}
