using System.Text.Json;
using System.Text.Json.Nodes;
using VecComp.Common.Text;
using VecComp.ComputationPoint.Rounds;
using VecComp.Protocol.Results;

namespace VecComp.Workbench.Simulate;

/// <summary>A simulated run's summary for programs.</summary>
internal static class Report
{
    private const int Version = 1;

    public static void Write(SimulationResult result, Stream stream)
    {
        stream.Write(JsonSerializer.SerializeToUtf8Bytes(Of(result), Indented));
        stream.Write("\n"u8);
    }

    public static JsonObject Of(SimulationResult result)
    {
        Scorecard score = result.Score;
        Airtime airtime = result.Tally.Airtime;
        return new JsonObject
        {
            ["version"] = Version,
            ["simulated"] = true,
            ["rows"] = score.Rows,
            ["nodes"] = result.Plan.Job.Nodes,
            ["mode"] = result.Format.Mode.Word(),
            ["streams"] = result.Format.Streams,
            ["spread"] = result.Format.Spread,
            ["coding"] = result.Plan.Link.Code.Kind,
            ["slots"] = result.Plan.Link.Code.Slots,
            ["reason"] = result.Plan.Reason,
            ["exact_rows"] = score.ExactRows,
            ["ok_rows"] = score.RowsThatAre(RowStatus.Ok),
            ["uncertain_rows"] = score.RowsThatAre(RowStatus.Uncertain),
            ["lost_rows"] = score.RowsThatAre(RowStatus.Lost),
            ["wrong_and_ok_rows"] = score.WrongAndOkRows,
            ["clamped_readings"] = score.ClampedReadings,
            ["symbol_nmse"] = Number(score.SymbolNmse),
            ["predicted_symbol_nmse"] = Number(result.Plan.Scheme.SymbolNmse),
            ["predicted_miss_rate"] = Number(result.Plan.Scheme.MissRate),
            ["air_rms_error"] = ByColumn(result, score.AirErrors),
            ["quantiser_rms_error"] = ByColumn(result, score.QuantiserErrors),
            ["resource_elements"] = airtime.Total,
            ["data_resource_elements"] = airtime.Data,
            ["pilot_resource_elements"] = airtime.Pilots,
            ["sounding_resource_elements"] = airtime.Soundings,
            ["ranging_resource_elements"] = airtime.Ranging,
            ["beacon_resource_elements"] = airtime.Beacons,
            ["soundings"] = result.Tally.Soundings,
            ["repeated_frames"] = result.Tally.RepeatedFrames,
            ["baseline_resource_elements"] = result.Baseline.ResourceElements,
            ["baseline_users"] = result.Baseline.Users,
            ["baseline_qam_order"] = result.Baseline.QamOrder,
            ["baseline_row_error_rate"] = result.Baseline.RowErrorRate,
        };
    }

    private static JsonSerializerOptions Indented { get; } = new()
    {
        WriteIndented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static JsonValue? Number(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    private static JsonObject ByColumn(SimulationResult result, IReadOnlyList<Scorecard.RootMeanSquare> errors)
    {
        var json = new JsonObject();
        foreach ((string column, Scorecard.RootMeanSquare error) in result.Plan.Link.Code.Columns.Zip(errors))
            json[column] = Number(error.Value);
        return json;
    }
}
