using System.CommandLine;
using Serilog;
using VecComp.ComputationPoint.Commands;
using VecComp.Files;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Workbench.Sweep;

namespace VecComp.Workbench.Sizing;

internal static class PlanCommand
{
    private static readonly SettingKey[] OwnKeys =
    [
        new("output", "JOB.toml", "Write the job, with what was chosen"),
        new("report", "FILE", "Write the predictions as JSON; - for standard output"),
        new("epsilon", "NORM", "The error that the paper's theorems allow [half the distance between the code's sums]"),
        new("delta", "CHANCE", "How often they may exceed it [the target]"),
    ];

    public static Command Create()
    {
        var command = new Command("plan", "Predicts each mode's error and speed, and the antennas that it needs.");
        var jobPath = command.AddJobFile();
        var flags = new SettingFlags(
            command,
            [.. JobKeys.Link, .. JobKeys.Simulation.Where(key => key.Name is "input" or "columns"), JobKeys.MinimumOk]);
        var ownFlags = new SettingFlags(command, OwnKeys);
        var force = command.AddSwitch("--force", "Overwrite an earlier job file");
        return command.Does((parsed, cancel) => Run(
            flags.Read(parsed, parsed.GetValue(jobPath)), ownFlags.Read(parsed), parsed.GetValue(jobPath),
            parsed.GetValue(force), cancel));
    }

    private static void Run(SettingsFile settings, SettingsFile own, string? jobPath, bool force,
        CancellationToken cancel)
    {
        using var readings = new SweepReadings();
        FedJob? fed = settings.Has("input") ? readings.Feed(settings, SettingsFile.Empty) : null;
        Job job = fed?.Job ?? Job.Read(settings);
        var minimumOk = MinimumOk.Read(settings);
        (double? epsilon, double? delta) =
            (own.Number("epsilon", null, 1e-9, 1e9), own.Number("delta", null, 1e-12, 1));

        (string? outputPath, string? reportPath) = (own.ResolvePath("output"), own.ResolvePath("report"));
        string?[] inputs = [jobPath, .. RunOutputs.InputsOf(settings)];
        OutputFile.RefuseIfInput(outputPath, "--output", inputs);
        OutputFile.RefuseIfInput(reportPath, "--report", [.. inputs, outputPath == "-" ? null : outputPath]);
        if (outputPath == "-" && reportPath == "-")
            throw new InputException("--report: the job already goes to standard output. Give one of them a file.");
        if (!force && outputPath is not (null or "-"))
            OutputFile.RefuseExisting(outputPath, "--output");
        using OutputFile? output = Outputs.CreateIfNamed(outputPath, "--output");
        using OutputFile? report = Outputs.CreateIfNamed(reportPath, "--report");

        JobForecast forecast =
            ProgressBar.Run("Planning", progress => JobForecast.Of(job, fed?.Rows, epsilon, delta, progress, cancel));
        foreach (string line in ForecastReport.Lines(forecast))
            (outputPath == "-" || reportPath == "-" ? Console.Error : Console.Out).WriteLine(line);
        if (forecast.Plan.Warning is { } warning)
            Log.Warning("{Warning}", warning);
        output?.Write(JobFile.Text(settings, forecast.Plan, Path.GetDirectoryName(Path.GetFullPath(outputPath!))!));
        report?.Write(ForecastReport.Json(forecast).ToText());
        output?.Commit();
        report?.Commit();
        double ok = 1 - forecast.Plan.Chosen.MissRate;
        minimumOk.Require(ok, $"{100 * ok:G4}% of rows are predicted to be ok");
    }
}
