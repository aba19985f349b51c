using System.Text.Json.Nodes;
using VecComp.Coding;
using VecComp.Files;
using VecComp.Hosting;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Commands;

/// <summary>The computation point's report of its run. It has no readings, so it cannot say what was exact.</summary>
/// <param name="FirstRow">Counted from 0.</param>
internal sealed record RunReport(
    Plan Plan, RoundRunner Runner, ResultPrinter Results, long FirstRow, bool Simulated, bool Finished)
{
    private const int Version = 1;
    private const string Joined = "joined_after_s";

    /// <summary>By <see cref="HostFaultKind"/>.</summary>
    private static readonly string[] FaultKeys = ["late_beacons", "overflows", "late_bursts", "node_overflows"];

    private AirtimeAccount Account =>
        AirtimeAccount.Measured(Plan, Runner.Tally, Results.Rows.All, Runner.Scheduler.Nodes);

    private FrameFormat Format => Results.Format ?? Plan.Format;

    /// <summary>The keys that a run's report shares with a simulation's.</summary>
    public static JsonObject Common(Plan plan, FrameFormat format, RowCounts rows, RunTally tally, bool simulated) =>
        new()
        {
            ["version"] = Version,
            ["simulated"] = simulated,
            ["rows"] = rows.All,
            ["nodes"] = plan.Job.Nodes,
            ["mode"] = format.Scheme.Name,
            ["streams"] = format.Streams,
            ["spread"] = format.Spread,
            ["coding"] = plan.Link.Code.Kind,
            ["slots"] = plan.Link.Code.Slots,
            ["reason"] = plan.Reason,
            ["ok_rows"] = rows.Ok,
            ["uncertain_rows"] = rows.Uncertain,
            ["lost_rows"] = rows.Lost,
            ["resource_elements"] = tally.Airtime.Total,
            ["data_resource_elements"] = tally.Airtime.Data,
            ["pilot_resource_elements"] = tally.Airtime.Pilots,
            ["sounding_resource_elements"] = tally.Airtime.Soundings,
            ["ranging_resource_elements"] = tally.Airtime.Ranging,
            ["beacon_resource_elements"] = tally.Airtime.Beacons,
            ["soundings"] = tally.Soundings,
            ["repeated_frames"] = tally.RepeatedFrames,
            ["dropped_rounds"] = tally.DroppedRounds,
        };

    /// <summary>Adds the key <c>standard_error</c>, if the run had estimates.</summary>
    public static JsonObject WithErrors(JsonObject report, EstimateErrors errors)
    {
        foreach ((string column, double error) in errors.ByColumn)
            (report["standard_error"] ??= new JsonObject())[column] = Outputs.Finite(error);
        return report;
    }

    /// <summary>Adds what the run cost in all, its checked rows, and the key <c>real_time</c> if it had any.</summary>
    public static JsonObject WithAccount(JsonObject report, AirtimeAccount account, RowCounts rows)
    {
        report["control_bytes"] = account.Tally.ControlBytes;
        report["all_in_resource_elements"] = account.AllIn;
        report["baseline_resource_elements"] = account.Collecting;
        report["baseline_bits_per_element"] = account.Baseline.BitsPerElement;
        report["checked_rows"] = rows.Checked;
        report["control_resource_elements"] = account.Tally.Airtime.Control;
        report["result_resource_elements"] = account.Results;
        if (account.Tally.JoinedAfter is { } joined)
            report[Joined] = joined.TotalSeconds;
        return WithRealTime(report, account.Tally);
    }

    public static RunTally TallyOf(JsonFields report)
    {
        long Elements(string kind) => report.Whole($"{kind}_resource_elements", 0, 1L << 53);
        return new RunTally(
            new Airtime(
                Elements("data"), Elements("pilot"), Elements("sounding"), Elements("ranging"), Elements("beacon"))
            {
                Control = Elements("control"),
            },
            report.Integer("soundings", 0, int.MaxValue),
            report.Integer("repeated_frames", 0, int.MaxValue),
            report.Integer("dropped_rounds", 0, int.MaxValue))
        {
            ControlBytes = report.Whole("control_bytes", 0, 1L << 53),
            JoinedAfter = report.Has(Joined) ? TimeSpan.FromSeconds(report.Number(Joined, 0, 1e9)) : null,
        };
    }

    public static JsonObject WithRealTime(JsonObject report, RunTally tally)
    {
        if (tally.RealTime is not { } time)
            return report;
        report["real_time"] = new JsonObject(
        [
            new("seconds", time.Seconds), new("air_share", time.AirShare), new("turnaround_s", time.TurnaroundSeconds),
            new("depth", time.Depth), new("rounds", time.Rounds),
            .. FaultKeys.Zip(time.Faults, (key, count) => KeyValuePair.Create(key, (JsonNode?)count)),
        ]);
        return report;
    }

    /// <summary>Reads what <see cref="WithRealTime"/> wrote.</summary>
    public static RealTimeTally? RealTimeOf(JsonObject report) => report["real_time"] is not { } time ? null : new(
        (double)time["seconds"]!, (double)time["air_share"]!, (double)time["turnaround_s"]!, (int)time["depth"]!,
        (int)time["rounds"]!, [.. FaultKeys.Select(key => (int)time[key]!)]);

    public JsonObject ToJson()
    {
        JsonObject report = Common(Plan, Format, Results.Rows, Runner.Tally, Simulated);
        report.Insert(report.IndexOf("rows"), "finished", Finished);
        report.Insert(report.IndexOf("rows"), "first_row", FirstRow + 1);
        report["node_health"] = new JsonArray([.. Runner.Scheduler.Nodes.Select(HealthOf)]);
        return WithAccount(WithErrors(report, Results.StandardErrors), Account, Results.Rows);
    }

    public IEnumerable<string> Lines()
    {
        (RunTally tally, AirtimeAccount account) = (Runner.Tally, Account);
        string where = Simulated ? " in the simulated air" : "";
        yield return $"{(Finished ? "Finished" : "Stopped")} after {Results.Rows.All:N0} rows{where}: {Results.Rows}.";
        if (Results.Rows.All == 0)
            yield break;
        yield return $"  check      {Results.Checks.Describe(Plan.Link, Results.Rows)}";
        yield return $"  airtime    {account.PerRow(account.AllIn)} resource elements a row all in: " +
            $"{account.Parts()}; mostly {Format}; frames repeated: {tally.RepeatedFrames:N0}";
        yield return $"  baseline   collecting every reading would take {account.PerRow(account.Collecting)}";
        if (Results.StandardErrors.Describe() is { } errors)
            yield return $"  estimates  {errors}";
        if (tally.RealTime is { } time)
            yield return $"  real time  {time}";
        if (tally.DroppedRounds > 0)
            yield return $"  dropped    {tally.DroppedRounds:N0} rounds, because this host's radio overflowed";
        if (Runner.Scheduler.Nodes.Where(node => !node.Joined).ToArray() is [_, ..] absent)
            yield return $"  absent     {NodeContext.NamesOf(absent)}";
        if (Runner.Scheduler.Nodes.Where(node => node.Status.Health?.LateBursts > 0).ToArray() is [_, ..] late)
            yield return $"  late       {NodeContext.NamesOf(late)}";
    }

    private static JsonObject HealthOf(NodeContext node) => new()
    {
        ["name"] = node.Name,
        ["present"] = node.Joined,
        ["snr_db"] = Rounded(node.NominalSnrDb),
        ["carrier_offset_hz"] = Rounded(node.Status.Health?.CfoHz),
        ["late_bursts"] = node.Status.Health?.LateBursts,
        ["underflows"] = node.Status.Health?.Underflows,
        ["overflows"] = node.Status.Health?.Overflows,
    };

    private static double? Rounded(double? value) => Outputs.Finite(value) is { } known ? Math.Round(known, 1) : null;
}
