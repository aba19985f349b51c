using System.Security.Cryptography;
using Serilog;
using VecComp.ComputationPoint.Control;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Files;
using VecComp.Files.Results;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.InBand.ComputationPoint;
using VecComp.Transceiver.Recordings;

namespace VecComp.ComputationPoint.Commands;

/// <summary>A planned job on an open radio, from the opening of its files to its summary.</summary>
internal sealed record LiveRun(RunSettings Settings, ResultFormat Format, RadioProfile Profile, bool Force, bool Resume)
{
    private bool Simulated => Profile.IsSimulated;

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

    /// <param name="server">Null if control goes over the air, which needs the token.</param>
    /// <param name="serveDashboard">Null unless a dashboard was asked for.</param>
    public void Run(
        Plan plan, IRadio radio, ControlServer? server, AccessToken? token,
        Func<TelemetryTap, DashboardServer>? serveDashboard, CancellationToken cancel)
    {
        (string outputPath, string? reportPath, string? record) = Settings.Outputs;
        IReadOnlyList<string> columns = plan.Link.Code.Columns;
        EarlierResults earlier = Resume ? EarlierResults.Of(outputPath, Format, columns) : EarlierResults.None;
        using OutputFile? report = Outputs.CreateIfNamed(reportPath, "--report");
        using Recorder? recorder =
            record is null ? null : new(record, plan.Link, Simulated ? "Simulated" : "Received by a radio", Force);
        using OutputFile output = Resume
            ? OutputFile.Continue(outputPath, "--output", earlier.Bytes)
            : OutputFile.CreateLive(outputPath, "--output", Force);
        var writer = ResultWriter.Create(Format, output.Stream, [], columns);
        if (earlier.Bytes > 0)
            writer.OmitHeader();

        var results = new ResultPrinter(writer, plan.Link.Code);
        var faults = new FaultLog(plan);
        InBandControlPlane? air = server is null ? OverTheAir(plan, AccessToken.ForAir(token), earlier.Rows) : null;
        IControlPlane control = air ?? (IControlPlane)server!.SessionManager;
        RoundRunner runner = Profile.KeepsRealTime
            ? new RoundRunner(plan, radio, control, null, Pace.RealTime, earlier.Rows)
            : RoundRunner.InVirtualTime(plan, radio, control, plan.Job.TrueConditions.Latency, null, earlier.Rows);
        var observed = new ObservedRun(plan, runner)
        {
            IsConnected = node => air?.IsConnected(node.Index) ?? server!.SessionManager.IsConnected(node.Index),
        };
        TelemetryTap? tap = serveDashboard is null ? null : new TelemetryTap(observed, earlier.Rows);
        using DashboardServer? dashboard = serveDashboard?.Invoke(tap!);
        Introduce(plan, server, earlier);
        server?.SessionManager.AwaitNodes(Settings.Wait, cancel);

        void Conclude(bool finished)
        {
            var outcome = new RunReport(plan, runner, results, earlier.Rows, Simulated, finished);
            foreach (string line in outcome.Lines())
                Log.Information("{Line}", line);
            report?.Save(outcome.ToJson().ToText());
        }
        try
        {
            // Samples are recorded first, so that no result stands without them.
            IResultSink?[] sinks = [recorder, results, faults, tap];
            RunWithProgress(runner, [.. sinks.OfType<IResultSink>()], cancel);
        }
        catch (OperationCanceledException)
        {
            Conclude(finished: false);
            throw;
        }
        writer.Flush();
        output.Commit();
        server?.SessionManager.Close(earlier.Rows + results.Rows.All);
        Conclude(finished: true);
        Settings.Outputs.MinimumOk.Require(results.Rows);
    }

    private static void Introduce(Plan plan, ControlServer? server, EarlierResults earlier)
    {
        Log.Information("Chosen: {Choice}: {Reason}.", plan.Choice, plan.Reason);
        if (plan.Warning is { } warning)
            Log.Warning("{Warning}", warning);
        if (plan.Link.Code.Caveat is { } caveat)
            Log.Information("Note: {Caveat}", caveat);
        if (earlier.Rows > 0)
            Log.Information("Resuming at row {Row}.", earlier.Rows + 1);
        if (server is null)
            Log.Information("Sending the beacon at {Frequency} MHz.", plan.Link.FrequencyHz / 1e6);
        else
            Log.Information(ControlServer.Announcement + "{Url}", server.Url);
    }

    /// <summary>The run's number is drawn even with <c>--run-id</c>, since it tells nodes of a restart.</summary>
    private InBandControlPlane OverTheAir(Plan plan, AccessToken token, long firstRow) =>
        new(plan, token.InBandKeys, BitConverter.ToUInt32(RandomNumberGenerator.GetBytes(4)), firstRow, Log.Logger)
        {
            Wait = Settings.Wait,
        };

    private void RunWithProgress(RoundRunner runner, IResultSink[] sinks, CancellationToken cancel)
    {
        if (Settings.ExpectedRows is not (> 0 and long rows))
        {
            runner.Run(sinks, cancel);
            return;
        }
        ProgressBar.RunWriting(Settings.Outputs.Output, "Computing", progress =>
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
