using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Serilog;
using VecComp.Air;
using VecComp.Air.Server;
using VecComp.Channels;
using VecComp.Coding;
using VecComp.ComputationPoint.Commands;
using VecComp.ComputationPoint.Control;
using VecComp.Dsp.Modulation;
using VecComp.Files;
using VecComp.Files.Readings;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Radio.Loopback;
using VecComp.Radio.Profiles;
using VecComp.Radio.Sigmf;
using VecComp.Radio.WallClock;
using VecComp.Simulator;
using VecComp.Transceiver.InBand.Node;
using VecComp.Transceiver.Recordings;
using VecComp.Workbench.Simulate;

namespace VecComp.Workbench.Processes;

/// <summary>
/// A whole job on the real programs: the air, the computation point and a process for each node. The results are the
/// computation point's own live output. Scoring needs its symbols too, and gets them by decoding its recording.
/// </summary>
/// <param name="OpenReadings">Called twice: to give the nodes their columns, and for the scorecard.</param>
internal sealed record ProcessRun(
    Plan Plan, SettingsFile JobFile, SimulationSettings Settings, Func<IReadings> OpenReadings, bool OverwriteRecording)
{
    /// <summary>No program here is ever frozen, only slow: they all share this host's processors.</summary>
    private const string Patience = "120 s";

    private const string WarningMark = "warning: ";

    /// <summary>What a node's process takes for itself on a small job.</summary>
    private const long NodeBytes = 40 << 20;

    /// <summary>The user's own, which keys the check. Without it the check is the plan's, as in memory.</summary>
    public AccessToken? Token { get; init; }

    /// <summary>Coefficients are matched to node names, so the CP gets the names if they are valid in a job.</summary>
    private bool SharesNames => Job.AreNodeNames(Plan.Job.NodeNames);

    private bool OverTheAir => Plan.Job.Control == ControlPath.Air;

    private bool InRealTime => Settings.FrontEnd == FrontEnd.Wallclock;

    /// <summary>Refuses a job whose programs this host or the air could not hold.</summary>
    public static void RequireRoom(Job job)
    {
        long most = Math.Min(MemoryBudget.SharedBytes / NodeBytes, AirServer.MaximumRadios - 1);
        if (job.Nodes > most || job.ReceiveAntennas > AirProtocol.MaximumChannels)
        {
            throw new InputException(
                $"With a process for each radio, this host holds at most {most} nodes and rx " +
                $"{AirProtocol.MaximumChannels}, not {job.Nodes} and {job.ReceiveAntennas}. Use --front-end memory.");
        }
    }

    public SimulationResult Run(long rows, Action<ScoredRow> take, Action<double> progress, CancellationToken cancel)
    {
        using var folder = new WorkFolder();
        ProcessRun run = Plan.Job.Coding is { Kind: CodingKind.Designed, Codebook: null }
            ? WithCodebook(folder.PathOf("codebook.json"), rows, cancel)
            : this;
        return run.Run(folder, rows, take, progress, cancel);
    }

    /// <summary>Saves the code, so the CP need not design it again. Both plan from the file, and so agree.</summary>
    private ProcessRun WithCodebook(string path, long rows, CancellationToken cancel)
    {
        Outputs.Save(path, "TMPDIR", CodeFile.ToJson(Plan.Link.Code).ToText());
        Job job = Plan.Job with { Coding = Plan.Job.Coding with { Codebook = path } };
        return this with
        {
            Plan = Planner.Plan(job, rows, null, cancel),
            JobFile = JobFile.Copy().Override("codebook", path, "--codebook"),
        };
    }

    private SimulationResult Run(
        WorkFolder folder, long rows, Action<ScoredRow> take, Action<double> progress, CancellationToken cancel)
    {
        string results = folder.PathOf("results.csv"), report = folder.PathOf("report.json");
        string record = Settings.Outputs.Record is { } named ? Path.GetFullPath(named) : folder.PathOf("run");
        string[] columns = folder.SplitColumns(OpenReadings);
        string[] outputs = ["--expect-rows", $"{Math.Min(rows, int.MaxValue)}", "--report", report, "--record", record];
        outputs = OverwriteRecording ? [.. outputs, "--force"] : outputs;
        if (InRealTime)
        {
            // Following the rows as they come would take processor time from what is being tried.
            RunPrograms(folder, columns, [.. outputs, "--output", results], _ => { }, cancel);
        }
        else
        {
            using var live = OutputFile.CreateLive(results, "TMPDIR", overwrite: false);
            long lines = 0;
            void Keep(string line)
            {
                live.Write(line + "\n");
                progress((double)lines++ / Math.Max(1, rows));
            }
            RunPrograms(folder, columns, outputs, Keep, cancel);
        }

        JsonObject told = JsonNode.Parse(File.ReadAllText(report))!.AsObject();
        RunTally tally = RunReport.TallyOf(new JsonFields(told, report)) with { RealTime = RunReport.RealTimeOf(told) };
        Scorecard score = Score(SigmfWriter.PathsOf(record).Meta, results, rows, take, cancel);

        // The wall-clock air has noise, and none of the other conditions.
        WorldSettings world = MemoryRun.WorldFor(Plan);
        return new SimulationResult(Plan, InRealTime ? new WorldSettings { SnrDb = world.SnrDb } : world, score, tally);
    }

    private static void TakeLiveValues(string? line, ScoredRow row)
    {
        string[] cells = line?.Split(',') ?? [];
        bool same = cells.Length == row.Values.Length + 3
            && (cells[0], cells[^2], cells[^1]) == ($"{row.Number}", $"{row.Nodes}", row.Status.Word());
        for (int column = 0; same && column < row.Values.Length; column++)
        {
            double decoded = row.Values[column];
            double live = row.Values[column] = cells[column + 1] switch
            {
                "" => double.NaN,
                "inf" => double.PositiveInfinity,
                "-inf" => double.NegativeInfinity,
                var number => double.Parse(number, CultureInfo.InvariantCulture),
            };
            same = live.Equals(decoded) || Math.Abs(live - decoded) <= 1e-13 * Math.Abs(decoded);
        }
        if (!same)
        {
            throw new RunException(
                $"row {row.Number} of the computation point's output is not what its recording decodes to.");
        }
    }

    private void RunPrograms(
        WorkFolder folder, string[] columns, string[] outputs, Action<string> takeLine, CancellationToken cancel)
    {
        using var children = new Children(cancel);
        TaskCompletionSource<string> air = new(), cp = new();
        if (InRealTime)
            air.SetResult(CreateWallClockAir(folder.PathOf("air")));
        else
            children.Start(new Launch("the air", "veccomp", AirArguments()) { Output = at => air.TrySetResult(at) });
        children.Await(air.Task);

        // Other users of this host can reach its loopback too.
        Dictionary<string, string> token =
            Token is null ? new() { [AccessToken.Variable] = RandomNumberGenerator.GetHexString(32) } : [];
        void ReadLog(string line)
        {
            if (line.StartsWith(ControlServer.Announcement, StringComparison.Ordinal))
                cp.TrySetResult(line[ControlServer.Announcement.Length..]);
            bool isNew = line != WarningMark + Plan.Warning && !children.Stopping;
            if (isNew && line.StartsWith(WarningMark, StringComparison.Ordinal))
                Log.Warning("{Line}", line[WarningMark.Length..]);
        }
        string[] cpArguments =
            ["run", .. Radio(air.Task.Result, Plan.Job.ReceiveAntennas), .. CpArguments(), .. outputs];
        var computationPoint = new Launch("the computation point", "veccomp-cp", cpArguments)
        {
            Folder = JobFile.FolderOf("functions"),
            Environment = token,
            Output = takeLine,
            Log = ReadLog,
        };
        string[] radio = Radio(air.Task.Result, Plan.Job.TransmitAntennas);
        Launch Node(int node, string name, params string[] control) => new(
            $"node {node + 1} ({Plan.Job.NodeNames[node]})", "veccomp-node",
            ["run", .. control, $"--name={name}", "--input", columns[node], .. radio])
        {
            Environment = token,
        };

        // Over the air the nodes go first, so that the airtime does not count the wait for their processes. There a
        // node's number is also its place in the simulated world.
        if (OverTheAir)
        {
            Task[] listening = [.. columns.Select((_, node) =>
                children.StartUntil(Node(node, $"{node + 1}", "--control", "air"), InBandClient.Announcement))];
            children.Await(Task.WhenAll(listening));
            children.Await(children.Start(computationPoint).Ended);
            return;
        }
        Child running = children.Start(computationPoint);
        children.Await(cp.Task);
        for (int node = 0; node < columns.Length; node++)
            children.Start(Node(node, SharesNames ? Plan.Job.NodeNames[node] : $"{node + 1}", "--cp", cp.Task.Result));
        children.Await(running.Ended);
    }

    private string CreateWallClockAir(string path)
    {
        (LinkPlan link, double snrDb) = (Plan.Link, Plan.Job.TrueConditions.SnrDb);
        WallClockAir.Create(path, new WallClockSettings(
            link.Nodes, link.TransmitAntennas, link.ReceiveAntennas, link.SampleRateHz, link.FrequencyHz,
            Ofdm.NominalAmplitude * Decibels.ToAmplitude(-snrDb)));
        return path;
    }

    private string[] AirArguments() =>
    [
        "air", "--port", "0", "--patience", Patience, "--load-nodes", $"{Plan.Job.Nodes}",
        .. JobArguments.Of(JobFile, ConditionKeys.Air),
    ];

    private string[] CpArguments() =>
    [
        .. OverTheAir ? [] : (string[])["--listen", "127.0.0.1:0"],
        "--patience", Patience, "--run-id", $"{Plan.Link.RunId}",
        "--nodes", SharesNames ? Sizing.JobFile.TomlArray(Plan.Job.NodeNames) : $"{Plan.Job.Nodes}",
        "--missing", $"{Plan.Job.Coding.Absences}",
        .. Plan.Link.Check is { IsKeyed: false } check ? ["--check-nonce", $"{check.Nonce:x}"] : (string[])[],
        .. JobArguments.Of(JobFile, JobKeys.Link.Where(key => key.Name is not ("patience" or "nodes" or "missing"))),
    ];

    private string[] Radio(string air, int antennas)
    {
        if (InRealTime)
        {
            string device = $"driver={DeviceArguments.WallClockDriver},file={air}";
            return ["--profile", "virtual", "--device", device, "--channels", $"{antennas}"];
        }
        string[] profile = Settings.FrontEnd == FrontEnd.Soapy
            ? ["virtual", "--device", $"driver=veccomp,personality={Settings.Personality.Word()}"]
            : ["loopback"];
        return ["--profile", .. profile, "--air", air, "--channels", $"{antennas}"];
    }

    private Scorecard Score(
        string metaPath, string resultsPath, long rows, Action<ScoredRow> take, CancellationToken cancel)
    {
        using var recording = new Recording(metaPath, Token);
        using IReadings readings = OpenReadings();
        using var live = new StreamReader(resultsPath);
        live.ReadLine();
        var score = new Scorecard(Plan.Link.Code, readings, row =>
        {
            TakeLiveValues(live.ReadLine(), row);
            take(row);
        });
        LinkPlan planned = recording.Link.Check is { } drawn ? Plan.Link.WithCheck(drawn) : Plan.Link;
        if (recording.Link.ToJson().ToJsonString() != planned.ToJson().ToJsonString())
        {
            throw new RunException(
                "the computation point planned the job differently. Install all three programs from one release.");
        }
        recording.Decode([score], null, cancel);
        return score.Rows == rows
            ? score
            : throw new RunException($"the computation point gave {score.Rows:N0} of {rows:N0} rows.");
    }
}
