using System.Text.Json.Nodes;
using VecComp.ComputationPoint.Commands;
using VecComp.Files.Results;
using VecComp.Simulator;

namespace VecComp.Workbench.Simulate;

/// <summary>A simulated run's summary for programs.</summary>
internal static class Report
{
    private const int Version = 1;

    public static void Write(SimulationResult result, Stream stream) => RunReport.Write(Of(result), stream);

    public static JsonObject Of(SimulationResult result)
    {
        Scorecard score = result.Score;
        var report = new JsonObject
        {
            ["version"] = Version,
            ["simulated"] = true,
            ["rows"] = score.Rows,
            ["nodes"] = result.Plan.Job.Nodes,
            ["mode"] = result.Format.Scheme.Name,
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
            ["predicted_symbol_nmse"] = Number(result.Plan.Chosen.SymbolNmse),
            ["predicted_miss_rate"] = Number(result.Plan.Chosen.MissRate),
            ["air_rms_error"] = ByColumn(result, score.AirErrors),
            ["quantiser_rms_error"] = ByColumn(result, score.QuantiserErrors),
            ["baseline_resource_elements"] = result.Baseline.ResourceElements,
            ["baseline_users"] = result.Baseline.Users,
            ["baseline_qam_order"] = result.Baseline.QamOrder,
            ["baseline_row_error_rate"] = result.Baseline.RowErrorRate,
        };
        RunReport.Add(result.Tally, report);
        return report;
    }

    private static JsonValue? Number(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    private static JsonObject ByColumn(SimulationResult result, IReadOnlyList<Scorecard.RootMeanSquare> errors)
    {
        var json = new JsonObject();
        foreach ((string column, Scorecard.RootMeanSquare error) in result.Plan.Link.Code.Columns.Zip(errors))
            json[column] = Number(error.Value);
        return json;
    }
}
