using System.CommandLine;
using Serilog;
using VecComp.Coding;
using VecComp.Files;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Simulator;
using VecComp.Transceiver.Recordings;
using VecComp.Workbench.Processes;

namespace VecComp.Workbench.Simulate;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var command = new Command("simulate", "Computes functions of a table of readings over a simulated link.");
        var jobPath = command.AddJobFile();
        var flags = new SettingFlags(command, JobKeys.All);
        var force = command.AddSwitch("--force", "Overwrite an earlier recording");
        return command.Does((parsed, cancel) => Run(
            flags.Read(parsed, parsed.GetValue(jobPath)), parsed.GetValue(jobPath), parsed.GetValue(force), cancel));
    }

    private static void Run(SettingsFile file, string? jobPath, bool force, CancellationToken cancel)
    {
        var settings = SimulationSettings.Read(file, jobPath);
        using var source = ReadingsSource.From(settings.Input);
        IReadOnlyList<string>? columns = NamedNodes.ColumnsOf(file, source);
        IReadings Open() => ReadingsReader.Open(source, columns);
        CheckJob(file, settings.FrontEnd, Open);
        var survey = ReadingsSurvey.Of(source, columns);
        var job = Job.Read(file, survey.NodeNames, survey.RowsWithMissing > 0);
        if (survey.RowsWithMissing > 0 && !job.Coding.Absences)
        {
            throw file.Error(
                "missing", $"{source.Name} lacks readings in {survey.RowsWithMissing:N0} rows. Set missing to true.");
        }

        if (columns is null or [] && survey.NodeNames.FirstOrDefault(ColumnRoles.SoundsLikeLabel) is { } name)
        {
            Log.Warning(
                "The column {Name} holds numbers, so it counts as a node. If it is none, name the nodes with " +
                "--columns.",
                Spelling.Quote(name));
        }

        (string outputPath, string? reportPath, string? record) = settings.Outputs;
        using var output = OutputFile.Create(outputPath, "--output");
        using OutputFile? report = Outputs.CreateIfNamed(reportPath, "--report");
        Plan plan = ProgressBar.Run("Designing", progress => Planner.Plan(job, survey.Rows, progress, cancel));
        var token = AccessToken.Find(null);
        plan = plan with { Link = token?.Key(plan.Link) ?? plan.Link.ForSimulationOf(survey.Fingerprint) };
        if (plan.Warning is { } warning)
            Log.Warning("{Warning}", warning);

        var writer = ResultWriter.Create(
            ResultWriter.FormatOf(outputPath), output.Stream, survey.LabelNames, plan.Link.Code.Columns);
        SimulationResult Simulate(Action<double> progress)
        {
            if (settings.FrontEnd != FrontEnd.Memory)
            {
                return new ProcessRun(plan, file, settings, Open, force) { Token = token }
                    .Run(survey.Rows, row => row.WriteTo(writer), progress, cancel);
            }
            using Recorder? recorder = record is null ? null : new(record, plan.Link, "Simulated", force);
            var run = new MemoryRun(plan, Open)
            {
                PerfectCsi = settings.Csi == ChannelKnowledge.Perfect,
                Sinks = recorder is null ? [] : [recorder],
            };
            return run.Run(
                row =>
                {
                    row.WriteTo(writer);
                    progress((double)row.Number / survey.Rows);
                },
                cancel);
        }

        SimulationResult result = ProgressBar.RunWriting(outputPath, "Simulating", Simulate);
        writer.Flush();
        report?.Write(Report.Of(result).ToText());
        output.Commit();
        report?.Commit();
        Conclude(result, survey);
        settings.Outputs.MinimumOk.Require(result.Score.Statuses);
    }

    /// <summary>From the first rows alone, so that a refusal does not wait for a long file to be read.</summary>
    private static void CheckJob(SettingsFile file, FrontEnd frontEnd, Func<IReadings> open)
    {
        using IReadings readings = open();
        var job = Job.Read(file, readings.NodeNames);
        if (frontEnd == FrontEnd.Memory)
            TestbedFootprint.RequireLeast(job);
        else
            ProcessRun.RequireRoom(job);
    }

    private static void Conclude(SimulationResult result, ReadingsSurvey survey)
    {
        if (result.Score.ClampedReadings > 0)
        {
            Quantiser quantiser = result.Plan.Link.Code.Quantiser;
            Log.Warning(
                "{Count:N0} readings lie outside the range {Low}:{High} and were clamped. --range {Least}:{Most} " +
                "would hold them all.",
                result.Score.ClampedReadings, quantiser.Low, quantiser.High, survey.Minimum, survey.Maximum);
        }
        foreach (string line in Summary.Lines(result))
            Log.Information("{Line}", line);
    }
}
