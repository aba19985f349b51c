using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using VecComp.Files;
using VecComp.Files.Results;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Commands;

/// <summary>
/// What a computation point can know of its own run. It has no readings, so it cannot say what was exact.
/// </summary>
/// <param name="FirstRow">Counted from 0.</param>
internal sealed record RunReport(
    Plan Plan, RoundRunner Runner, ResultPrinter Results, long FirstRow, bool Simulated, bool Finished)
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Indented =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private FrameFormat Format => Results.Format ?? Plan.Format;

    public static void Write(JsonObject report, Stream stream) =>
        stream.Write([.. JsonSerializer.SerializeToUtf8Bytes(report, Indented), .. "\n"u8]);

    public static void Add(RunTally tally, JsonObject report)
    {
        report["resource_elements"] = tally.Airtime.Total;
        report["data_resource_elements"] = tally.Airtime.Data;
        report["pilot_resource_elements"] = tally.Airtime.Pilots;
        report["sounding_resource_elements"] = tally.Airtime.Soundings;
        report["ranging_resource_elements"] = tally.Airtime.Ranging;
        report["beacon_resource_elements"] = tally.Airtime.Beacons;
        report["soundings"] = tally.Soundings;
        report["repeated_frames"] = tally.RepeatedFrames;
        report["dropped_rounds"] = tally.DroppedRounds;
    }

    public static RunTally TallyOf(JsonFields report)
    {
        long Elements(string kind) => report.Whole($"{kind}_resource_elements", 0, 1L << 53);
        return new RunTally(
            new Airtime(
                Elements("data"), Elements("pilot"), Elements("sounding"), Elements("ranging"), Elements("beacon")),
            report.Integer("soundings", 0, int.MaxValue),
            report.Integer("repeated_frames", 0, int.MaxValue),
            report.Integer("dropped_rounds", 0, int.MaxValue));
    }

    public JsonObject ToJson()
    {
        var report = new JsonObject
        {
            ["version"] = Version,
            ["simulated"] = Simulated,
            ["finished"] = Finished,
            ["first_row"] = FirstRow + 1,
            ["rows"] = Results.Rows,
            ["nodes"] = Plan.Job.Nodes,
            ["mode"] = Format.Scheme.Name,
            ["streams"] = Format.Streams,
            ["spread"] = Format.Spread,
            ["coding"] = Plan.Link.Code.Kind,
            ["slots"] = Plan.Link.Code.Slots,
            ["reason"] = Plan.Reason,
            ["ok_rows"] = Results.RowsThatAre(RowStatus.Ok),
            ["uncertain_rows"] = Results.RowsThatAre(RowStatus.Uncertain),
            ["lost_rows"] = Results.RowsThatAre(RowStatus.Lost),
        };
        Add(Runner.Tally, report);
        report["node_health"] = new JsonArray([.. Runner.Scheduler.Nodes.Select(HealthOf)]);
        return report;
    }

    public IEnumerable<string> Lines()
    {
        (RunTally tally, double rows) = (Runner.Tally, Math.Max(1, Results.Rows));
        string where = Simulated ? " in the simulated air" : "";
        yield return $"{(Finished ? "Finished" : "Stopped")} after {Results.Rows:N0} rows{where}: {Results.Statuses}.";
        if (Results.Rows == 0)
            yield break;
        yield return $"  airtime    {tally.Airtime.Total / rows:N1} resource elements a row, " +
            $"{tally.Airtime.Data / rows:N1} of them data; " +
            $"mostly {Format}; frames repeated: {tally.RepeatedFrames:N0}";
        if (tally.DroppedRounds > 0)
            yield return $"  dropped    {tally.DroppedRounds:N0} rounds, because this host was behind";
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

    private static double? Rounded(double? value) =>
        value is double known && double.IsFinite(known) ? Math.Round(known, 1) : null;
}
