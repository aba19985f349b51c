using System.CommandLine;
using Serilog;
using VecComp.ComputationPoint.Control;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Commands;

/// <summary><c>veccomp-cp run</c>: checks its input, opens the radio, plans the job and serves it.</summary>
internal sealed class RunCommand
{
    /// <summary>Keys of both a job and a profile. One flag sets both.</summary>
    private static readonly SettingKey[] SharedKeys =
        [.. JobKeys.Link.IntersectBy(RadioProfile.Keys.Select(key => key.Name), key => key.Name)];

    private readonly Command command = new("run", "Runs a job on a radio, with the nodes that join it.");
    private readonly Argument<string?> jobPath;
    private readonly Option<string> truthPath, format;
    private readonly Option<bool> force, resume;
    private readonly ProfileFlags profileFlags;
    private readonly ListenFlags listenFlags;
    private readonly DashboardFlag dashboardFlag;
    private readonly SettingFlags runFlags, jobFlags;
    private readonly LogFlag log;

    private RunCommand()
    {
        jobPath = command.AddJobFile();
        profileFlags = new ProfileFlags(command);
        listenFlags = new ListenFlags(command);
        dashboardFlag = new DashboardFlag(command);
        truthPath = command.AddFlag(
            "--truth", "FILE", "The nodes' readings, a column for each, for the dashboard to show the true values");
        runFlags = new SettingFlags(command, RunSettings.Keys);
        jobFlags = new SettingFlags(command, [.. JobKeys.Link.Except(SharedKeys), .. JobKeys.Outputs]);
        format = ResultPrinter.AddFormatFlag(command);
        force = command.AddSwitch("--force", "Overwrite earlier results and recordings");
        resume = command.AddSwitch("--resume", "Go on after the last row that --output holds");
        log = new LogFlag(command);
    }

    public static Command Create()
    {
        var run = new RunCommand();
        return run.command.Does(run.Run);
    }

    private void Run(ParseResult parsed, CancellationToken cancel)
    {
        SettingsFile file = ReadJobFile(parsed);
        string?[] inputs =
        [
            parsed.GetValue(jobPath), parsed.GetValue<string>("--profile"), parsed.GetValue(truthPath),
            .. listenFlags.Files(parsed), .. RunOutputs.InputsOf(file),
        ];
        var settings = RunSettings.Read(file, runFlags.Read(parsed), inputs);
        RadioProfile profile = profileFlags.Read(parsed);
        (ServerAddress address, AccessToken? token) = listenFlags.Read(parsed);
        ServerAddress? page = ReadDashboard(parsed, address, token);
        ResultFormat chosen = ResultPrinter.FormatOf(parsed.GetValue(format), settings.Outputs.Output);
        var run = new LiveRun(settings, chosen, profile, parsed.GetValue(force), parsed.GetValue(resume));
        run.RefuseToOverwrite();

        // A radio takes seconds to open, so a fault in the job is looked for first.
        if (!file.Has("rx"))
            file.Override("rx", $"{profile.Channels}", "the radio's channels");
        Job early = RunSettings.ReadJob(file);
        bool overTheAir = early.Control == ControlPath.Air;
        if (overTheAir)
            listenFlags.RequireFitForAir(parsed, token);
        using Truth? truth = parsed.GetValue(truthPath) is { } path ? Truth.Open(path, early.NodeNames) : null;
        log.Start(parsed, [.. inputs, .. settings.Outputs.Files.Select(output => output.Path)]);

        using IRadio radio = Radios.Open(profile, RadioRole.ComputationPoint);
        RunSettings.FitToRadio(file, radio);
        Job job = RunSettings.ReadJob(file);
        Plan plan =
            ProgressBar.Run("Designing", progress => Planner.Plan(job, settings.ExpectedRows, progress, cancel));
        MemoryBudget.Require(new Footprint(plan.Link, plan.Format).RunBytes, "This job", Footprint.Remedy);
        plan = plan with { Link = settings.Identify(plan.Link, token) };
        if (profile.KeepsRealTime)
            RoundWarmUp.Run(plan, cancel);
        using ControlServer? server = overTheAir ? null : new(plan, address, token, profile.KeepsRealTime);
        if (address.IsExposed || page?.IsExposed == true)
        {
            Log.Warning(
                "Without TLS, the token crosses the network as plain text. Add --tls-cert unless the network is " +
                "your own.");
        }
        DashboardServer Serve(TelemetryTap tap) => new(page, token, new Observer(tap, profile.IsSimulated, truth));
        run.Run(plan, radio, server, token, page is null ? null : Serve, cancel);
    }

    /// <summary>The dashboard has the control plane's token and certificate.</summary>
    private ServerAddress? ReadDashboard(ParseResult parsed, ServerAddress control, AccessToken? token) =>
        dashboardFlag.IsGiven(parsed) ? dashboardFlag.Read(parsed, token) with { Certificates = control.Certificates }
        : parsed.GetValue(truthPath) is null ? null
        : throw new InputException("--truth: only the dashboard shows true values. Add --dashboard.");

    private SettingsFile ReadJobFile(ParseResult parsed)
    {
        SettingsFile file = jobFlags.Read(parsed, parsed.GetValue(jobPath));
        foreach (SettingKey key in SharedKeys)
        {
            if (parsed.GetValue<string>(key.Flag) is { } value)
                file.Override(key.Name, value, key.Flag);
        }
        file.RejectUnknown(JobKeys.All.Select(key => key.Name));
        return file;
    }
}
