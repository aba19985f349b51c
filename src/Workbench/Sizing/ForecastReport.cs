using System.Text.Json.Nodes;
using VecComp.Channels;
using VecComp.Hosting;

namespace VecComp.Workbench.Sizing;

/// <summary>A <see cref="JobForecast"/> for a person, and for programs.</summary>
internal static class ForecastReport
{
    private const int Version = 1;

    public static IEnumerable<string> Lines(JobForecast forecast)
    {
        (Job job, Theorems theorems) = (forecast.Plan.Job, forecast.Theorems);
        Conditions conditions = job.Conditions;
        yield return $"Predicted for {job.Nodes} nodes: tx {job.TransmitAntennas}, rx {job.ReceiveAntennas}, " +
            $"{conditions.Describe()}, {conditions.SampleRateHz / 1e6} MS/s.";
        yield return $"A row is {Spelling.OneLine(string.Join(", ", job.Coding.Functions), 60)} at " +
            $"{job.Coding.Quantiser.Levels} levels" +
            (job.Coding.Absences ? ", and readings may be missing." : ".");
        yield return "";

        string Row(string title, Func<ModeForecast, string> cell) =>
            $"{title,-22}{string.Concat(forecast.Modes.Select(mode => $"  {cell(mode),-17}"))}".TrimEnd();
        string Known(string title, Func<ModeForecast, Candidate, string> cell) =>
            Row(title, mode => mode.Best is { } best ? cell(mode, best) : "-");
        yield return Row("", mode => mode.Scheme.Name);
        yield return Row("meets the target", mode => mode.Best is null
            ? "cannot run"
            : !mode.Scheme.IsExactFor(mode.Best.Code) ? "estimates only"
            : mode.Best.MissRate <= job.Target ? "yes" : "no");
        yield return Known(
            "rows not exact", (mode, best) => Share(mode.Scheme.IsExactFor(best.Code) ? best.MissRate : 1));
        yield return Known("symbol NMSE", (mode, best) => double.IsNaN(best.SymbolNmse) ? "-" :
            $"{Decibels.FromPower(best.SymbolNmse):F1} " +
            (double.IsFinite(mode.ScatterDb) ? $"± {mode.ScatterDb:F1} dB" : "dB"));
        yield return Known("code, slots", (_, best) => $"{best.Code.Kind}, {best.Code.Slots}");
        yield return Known("streams", (_, best) => $"{best.Format.Streams}");
        yield return Known("spread", (_, best) => $"{best.Format.Spread}");
        yield return Known("all-in airtime a row", (_, best) => $"{best.AllInPerRow:N1} elements");
        yield return Known("rows a second", (mode, _) => $"{mode.RowsPerSecond:N0}");
        yield return Row("rx needed at spread 1", mode => mode.Needed.Antennas is { } antennas ? $"{antennas:N0}"
            : mode.Needed.Searched == 0 || !forecast.Plan.Job.Allows(mode.Scheme) ? "-"
            : $"over {mode.Needed.Searched:N0}");
        yield return "";
        yield return $"Chosen: {forecast.Plan.Choice}: {forecast.Plan.Reason}.";
        yield return $"Collecting every reading would take {forecast.BaselinePerRow:N1} elements a row.";
        yield return "";
        yield return $"The paper's theorems as printed, for L = {theorems.Streams}, σ² = {theorems.NoisePower:G3}, " +
            $"ε = {theorems.Epsilon:G3}, δ = {theorems.Delta:0.###e0}, ξ = {forecast.ChannelError:0.#e0}:";
        double[] asked = [theorems.First, theorems.Second(forecast.ChannelError)];
        foreach ((int index, double antennas) in asked.Index())
        {
            yield return $"  Theorem {index + 1} asks for rx {antennas:N0}, where the paper's combiner is predicted " +
                $"to leave an rms error of {forecast.PaperErrorNorm(antennas) / theorems.Epsilon:G3} ε.";
        }
    }

    public static JsonObject Json(JobForecast forecast) => new()
    {
        ["version"] = Version,
        ["mode"] = forecast.Plan.Format.Scheme.Name,
        ["symbol_nmse"] = Outputs.Finite(forecast.Plan.Chosen.SymbolNmse),
        ["modes"] = new JsonObject(forecast.Modes.Select(mode =>
            KeyValuePair.Create<string, JsonNode?>(mode.Scheme.Name, Json(mode, forecast.Plan.Job.Target)))),
        ["epsilon"] = forecast.Theorems.Epsilon,
        ["delta"] = forecast.Theorems.Delta,
        ["theorem_1_rx"] = Outputs.Finite(forecast.Theorems.First),
        ["theorem_2_rx"] = Outputs.Finite(forecast.Theorems.Second(forecast.ChannelError)),
        ["baseline_airtime_per_row"] = forecast.BaselinePerRow,
    };

    private static JsonObject Json(ModeForecast mode, double target) => new()
    {
        ["meets_target"] = mode.Best?.MissRate <= target && mode.Scheme.IsExactFor(mode.Best.Code),
        ["miss_rate"] = Outputs.Finite(mode.Best?.MissRate),
        ["symbol_nmse"] = Outputs.Finite(mode.Best?.SymbolNmse),
        ["symbol_nmse_scatter_db"] = Outputs.Finite(mode.ScatterDb),
        ["coding"] = mode.Best?.Code.Kind,
        ["slots"] = mode.Best?.Code.Slots,
        ["streams"] = mode.Best?.Format.Streams,
        ["spread"] = mode.Best?.Format.Spread,
        ["airtime_per_row"] = Outputs.Finite(mode.Best?.AirPerRow),
        ["rows_per_second"] = Outputs.Finite(mode.RowsPerSecond),
        ["rx_needed"] = mode.Needed.Antennas,
        ["all_in_airtime_per_row"] = Outputs.Finite(mode.Best?.AllInPerRow),
    };

    private static string Share(double share) =>
        share >= 0.1 ? $"{100 * share:F0}%" : share >= 1e-9 ? $"1 in {1 / share:N0}" : "under 1 in 10⁹";
}
