using System.Collections.Concurrent;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using VecComp.Channels;
using VecComp.Coding.Functions;
using VecComp.Files;
using VecComp.Files.Settings;
using VecComp.Simulator;
using VecComp.Workbench.Simulate;

namespace VecComp.Workbench.Sweep;

/// <summary>The jobs of a sweep: what each one is, what decides its result, and how to run it.</summary>
/// <param name="common">What all jobs share, of the job's keys.</param>
/// <param name="commonOwn">The same of <see cref="SweepReadings.Keys"/>.</param>
internal sealed class SweepJobs(Grid grid, SettingsFile common, SettingsFile commonOwn) : IDisposable
{
    private static readonly string Release =
        typeof(SweepJobs).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    private readonly SweepReadings readings = new();
    private readonly ConcurrentDictionary<string, string> contents = [];

    /// <summary>A sweep runs in memory, and writes no results of single jobs.</summary>
    public static IEnumerable<SettingKey> JobSettings =>
        [.. JobKeys.Simulation.Where(key => key.Name != "front_end"), .. JobKeys.Link];

    public Grid Grid => grid;

    /// <summary>Why a job cannot start, or null if it can.</summary>
    public InputException? Refusal(int job)
    {
        try
        {
            Prepare(job);
            return null;
        }
        catch (InputException refusal)
        {
            return refusal;
        }
    }

    /// <summary>
    /// What all jobs share, in words: the main conditions even if they are defaults, and all that is given.
    /// </summary>
    public string Describe()
    {
        (Job job, long rows, _, _) = Prepare(Enumerable.Range(0, grid.Count).First(one => Refusal(one) is null)).Fed;
        Conditions world = job.TrueConditions;
        OrderedDictionary<string, string> shared = new()
        {
            ["functions"] = "",
            ["nodes"] = $"{job.Nodes}",
            ["levels"] = $"{job.Coding.Quantiser.Levels}",
            ["rx"] = $"{job.ReceiveAntennas}",
            ["tx"] = $"{job.TransmitAntennas}",
            ["scenario"] = world.Scenario.Word(),
            ["channel"] = world.Trace is { } trace ? Path.GetFileName(trace.Path) : world.Channel.Word(),
            ["snr"] = $"{world.SnrDb}",
            ["clocks"] = world.Clocks.Word(),
            ["rows"] = $"{rows:N0}",
        };
        string[] given = [.. JobSettings.Select(key => key.Name).Where(common.Has).Except(shared.Keys.Skip(1))];
        foreach (string key in given)
            shared[key] = Spelling.OneLine(string.Join(", ", common.List(key)!), 60);
        return string.Join(
            "; ", shared.Where(pair => pair.Key != "input" && grid.Axes.All(axis => axis.Key != pair.Key))
            .Select(pair => ChartWords.Phrase(pair.Key, pair.Value)));
    }

    /// <summary>A digest of all that decides a job's result: the release, the settings and their files.</summary>
    public string Fingerprint(int job)
    {
        (SettingsFile settings, SettingsFile own) = SettingsOf(job);
        IEnumerable<string> Lines(SettingsFile file, IEnumerable<SettingKey> keys) =>
            keys.Where(key => file.Has(key.Name))
                .Select(key => $"{key.Name}={string.Join('\t', file.List(key.Name)!)}");
        IEnumerable<string?> files =
        [
            settings.ResolvePath("input") is { } input ? readings.Source(input).Path : null,
            settings.ResolvePath("codebook"),
            ConditionKeys.TracePath(settings),
            .. FunctionSpecs.Files(settings.List("functions") ?? [], settings.FolderOf("functions")),
        ];
        string[] lines =
        [
            Release, .. Lines(settings, JobSettings), .. Lines(own, SweepReadings.Keys),
            .. files.Where(path => File.Exists(path) && !FileStatus.IsSpecial(path))
                .Select(path => contents.GetOrAdd(path!, Digest)),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))), 0, 12);
    }

    public JobOutcome Run(int job, CancellationToken cancel)
    {
        try
        {
            (FedJob fed, bool perfectCsi) = Prepare(job);
            Plan plan = Planner.Plan(fed.Job, fed.Rows, null, cancel);
            plan = plan with { Link = plan.Link.ForSimulationOf(fed.Fingerprint) };
            var run = new MemoryRun(plan, fed.Open) { PerfectCsi = perfectCsi };
            JsonObject report = Report.Of(run.Run(null, cancel));
            report.Insert(0, "readings", fed.Origin);
            return new JobOutcome(Ending.Done, "", report);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Whatever ends one job, even a lack of memory, the hours spent on the others must not be lost.
            return new JobOutcome(error is InputException ? Ending.Refused : Ending.Failed, error.Message, []);
        }
    }

    public void Dispose() => readings.Dispose();

    private static string Digest(string path)
    {
        using Stream stream = InputFile.Open(path);
        return Convert.ToHexString(SHA256.HashData(stream));
    }

    private (FedJob Fed, bool PerfectCsi) Prepare(int job)
    {
        (SettingsFile settings, SettingsFile own) = SettingsOf(job);
        return (readings.Feed(settings, own), settings.Choice<ChannelKnowledge>("csi") == ChannelKnowledge.Perfect);
    }

    private (SettingsFile Settings, SettingsFile Own) SettingsOf(int job)
    {
        (SettingsFile settings, SettingsFile own) = (common.Copy(), commonOwn.Copy());
        foreach ((string key, string value) in grid.SettingsOf(job))
            (SweepReadings.Keys.Any(each => each.Name == key) ? own : settings).Override(key, value, $"--vary {key}");
        return (settings, own);
    }
}
