using System.Text.Json.Nodes;
using VecComp.ComputationPoint.Commands;
using VecComp.Hosting;
using VecComp.Simulator;

namespace VecComp.Workbench.Simulate;

/// <summary>A simulated run's summary for programs.</summary>
internal static class Report
{
    public static JsonObject Of(SimulationResult result)
    {
        (Plan plan, Scorecard score) = (result.Plan, result.Score);
        JsonObject report = RunReport.Common(plan, result.Format, score.Statuses, result.Tally, simulated: true);
        JsonObject ByColumn(IEnumerable<Scorecard.RootMeanSquare> errors) => new(plan.Link.Code.Columns.Zip(
            errors, (column, error) => KeyValuePair.Create(column, (JsonNode?)Outputs.Finite(error.Value))));

        // The order of the keys is that of a sweep's columns.
        void Add(string key, JsonNode? value) => report.Insert(report.IndexOf("resource_elements"), key, value);
        report.Insert(report.IndexOf("ok_rows"), "exact_rows", score.ExactRows);
        Add("wrong_and_ok_rows", score.WrongAndOkRows);
        Add("clamped_readings", score.ClampedReadings);
        Add("symbol_nmse", Outputs.Finite(score.SymbolNmse));
        Add("predicted_symbol_nmse", Outputs.Finite(plan.Chosen.SymbolNmse));
        Add("predicted_miss_rate", Outputs.Finite(plan.Chosen.MissRate));
        Add("air_rms_error", ByColumn(score.AirErrors));
        Add("quantiser_rms_error", ByColumn(score.QuantiserErrors));
        Add("baseline_resource_elements", result.Airtime.Collecting);
        Add("baseline_users", result.Airtime.Baseline.Users);
        Add("baseline_qam_order", 1 << CodedBaseline.MostBits);
        Add("baseline_row_error_rate", 0.0);
        report["scenario"] = result.World.Scenario.Word();
        report["predicted_all_in_resource_elements"] = (long)Math.Round(plan.Chosen.AllInPerRow * score.Rows);
        return RunReport.WithAccount(
            RunReport.WithErrors(report, score.StandardErrors), result.Airtime, score.Statuses);
    }
}
