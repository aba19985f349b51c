using Serilog;
using VecComp.ComputationPoint.Control;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Files;
using VecComp.Files.Results;
using VecComp.Hosting;
using VecComp.Radio;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.Recordings;

namespace VecComp.ComputationPoint.Commands;

/// <summary>A planned job on an open radio, from the opening of its files to its summary.</summary>
internal sealed record LiveRun(RunSettings Settings, ResultFormat Format, bool Simulated)
{
    public bool Force { get; init; }

    public bool Resume { get; init; }

    /// <summary>Starts the dashboard, if one was asked for.</summary>
    public Func<TelemetryTap, DashboardServer>? ServeDashboard { get; init; }

    /// <summary>Called before any file is opened, so that a refusal of one leaves the others as they were.</summary>
    public void RefuseToOverwrite()
    {
        foreach ((string path, string flag) in Settings.Outputs.Files)
        {
            if (!Force && flag == "--record")
                OutputFile.RefuseExisting(path, flag);
            if (!Force && !Resume && flag == "--output" && !FileStatus.IsSpecial(path)
                && new FileInfo(path) is { Exists: true, Length: > 0 })
            {
                throw new InputException(
                    $"--output {path}: the file exists. Add --resume to go on after its last row, or --force to " +
                    "overwrite it.");
            }
        }
    }

    public void Run(Plan plan, IRadio radio, ControlServer control, CancellationToken cancel)
    {
        IReadOnlyList<string> columns = plan.Link.Code.Columns;
        EarlierResults earlier = Resume ? EarlierResults.Of(Settings.Output, Format, columns) : EarlierResults.None;
        using OutputFile? report = Settings.Report is null ? null : OutputFile.Create(Settings.Report, "--report");
        using Recorder? recorder = Settings.Record is null
            ? null
            : new Recorder(Settings.Record, plan.Link, Simulated ? "Simulated" : "Received by a radio", Force);
        using OutputFile output = Resume
            ? OutputFile.Continue(Settings.Output, "--output", earlier.Bytes)
            : OutputFile.CreateLive(Settings.Output, "--output", Force);
        var writer = ResultWriter.Create(Format, output.Stream, [], columns);
        if (earlier.Bytes > 0)
            writer.OmitHeader();

        var results = new ResultPrinter(writer, columns.Count);
        var faults = new FaultLog(plan);
        Pace pace = Simulated ? Pace.Virtual : Pace.RealTime;
        var runner = new RoundRunner(plan, radio, control.SessionManager, null, pace, earlier.Rows);
        var observed = new ObservedRun(plan, runner)
        {
            IsConnected = node => control.SessionManager.IsConnected(node.Index),
        };
        TelemetryTap? tap = ServeDashboard is null ? null : new TelemetryTap(observed, earlier.Rows);
        using DashboardServer? dashboard = ServeDashboard?.Invoke(tap!);
        Introduce(plan, control, earlier);
        control.SessionManager.AwaitNodes(Settings.Wait, cancel);

        RunReport Outcome(bool finished) => new(plan, runner, results, earlier.Rows, Simulated, finished);
        try
        {
            // Samples are recorded first, so that no result stands without them.
            IResultSink?[] sinks = [recorder, results, faults, tap];
            RunWithProgress(runner, [.. sinks.OfType<IResultSink>()], cancel);
        }
        catch (OperationCanceledException)
        {
            Conclude(Outcome(finished: false), report);
            throw;
        }
        writer.Flush();
        output.Commit();
        control.SessionManager.Close(jobDone: true);
        Conclude(Outcome(finished: true), report);
    }

    private static void Introduce(Plan plan, ControlServer control, EarlierResults earlier)
    {
        Log.Information("Chosen: {Choice}: {Reason}.", plan.Choice, plan.Reason);
        if (plan.Warning is { } warning)
            Log.Warning("{Warning}", warning);
        if (plan.Link.Code.Caveat is { } caveat)
            Log.Information("Note: {Caveat}", caveat);
        if (earlier.Rows > 0)
            Log.Information("Resuming at row {Row}.", earlier.Rows + 1);
        Log.Information(ControlServer.Announcement + "{Url}", control.Url);
    }

    private static void Conclude(RunReport outcome, OutputFile? report)
    {
        foreach (string line in outcome.Lines())
            Log.Information("{Line}", line);
        if (report is null)
            return;
        RunReport.Write(outcome.ToJson(), report.Stream);
        report.Commit();
    }

    private void RunWithProgress(RoundRunner runner, IResultSink[] sinks, CancellationToken cancel)
    {
        // Rows on the terminal are their own sign of progress, and a bar would garble them.
        if (Settings.ExpectedRows is not (> 0 and long rows) || (Settings.Output == "-" && !Console.IsOutputRedirected))
        {
            runner.Run(sinks, cancel);
            return;
        }
        ProgressBar.Run("Computing", progress =>
        {
            runner.Run([.. sinks, new ProgressSink(rows, progress)], cancel);
            return true;
        });
    }

    private sealed class ProgressSink(long rows, Action<double> progress) : IResultSink
    {
        public void Accept(Reception reception) =>
            progress((double)(reception.Round.FirstRow + reception.Round.Rows) / rows);
    }
}
