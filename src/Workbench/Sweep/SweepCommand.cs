using System.CommandLine;
using VecComp.ComputationPoint.Commands;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Workbench.Charts;

namespace VecComp.Workbench.Sweep;

internal static class SweepCommand
{
    public static Command Create()
    {
        var command = new Command("sweep", "Simulates a job over a grid of settings, to a table and charts.");
        var jobPath = command.AddJobFile("What the jobs share");
        var vary = command.AddFlag<string[]>(
            "--vary", "KEY=VALUES",
            "A setting and its values: mode=mmse,aligned or snr=-10..30:5 or nodes=2..128:x2. Repeat it for a grid");
        var output = OutputFolder.Flag("The folder for the table and the charts");
        command.Options.Add(output);
        var plot = command.AddFlag("--plot", "A,B+C,...", $"Columns to chart; A+B share a chart [{SweepCharts.Usual}]");
        var shard = command.AddFlag("--shard", "i/n", "Run only the i-th of n parts");
        var threads = Workers.AddFlag(command);
        var force = command.AddSwitch("--force", "Run jobs that the folder already holds again");
        var ownFlags = new SettingFlags(command, SweepReadings.Keys);
        var flags = new SettingFlags(command, [.. SweepJobs.JobSettings, JobKeys.MinimumOk]);
        return command.Does((parsed, cancel) =>
        {
            SettingsFile common = flags.Read(parsed, parsed.GetValue(jobPath)), own = ownFlags.Read(parsed);
            common.RejectUnknown(JobKeys.All.Select(key => key.Name));
            var minimumOk = MinimumOk.Read(common);
            string[] keys = [.. SweepJobs.JobSettings.Concat(SweepReadings.Keys).Select(key => key.Name)];
            var grid = new Grid([.. (parsed.GetValue(vary) ?? []).Select(text => SweepAxis.Parse(text, keys))]);
            (Shard part, Workers workers) =
                (Shard.Parse(parsed.GetValue(shard)), Workers.From(parsed.GetValue(threads), cancel));

            using var jobs = new SweepJobs(grid, common, own);
            if (Enumerable.Range(0, grid.Count).All(job => jobs.Refusal(job) is not null))
                throw jobs.Refusal(0)!;
            var folder = new OutputFolder(
                parsed.GetValue(output)!,
                [
                    parsed.GetValue(jobPath), common.ResolvePath("input"),
                    .. grid.Axes.Where(axis => axis.Key == "input").SelectMany(axis => axis.Values),
                ]);
            folder.RefuseIfInput(SweepRun.TableName);

            var run = new SweepRun(jobs, folder);
            run.Work(part, parsed.GetValue(force), workers);
            run.Gather(
                (parsed.GetValue(plot) ?? SweepCharts.Usual).Split(',', StringSplitOptions.RemoveEmptyEntries),
                minimumOk);
        });
    }
}
