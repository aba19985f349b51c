using VecComp.Simulator;

namespace VecComp.Workbench.Simulate;

/// <summary>A simulated run's summary for a person.</summary>
internal static class Summary
{
    private const int ColumnsShown = 6;

    public static IEnumerable<string> Lines(SimulationResult result)
    {
        (Plan plan, Scorecard score, Job job) = (result.Plan, result.Score, result.Plan.Job);
        yield return $"Simulated {score.Rows:N0} rows from {job.Nodes} nodes: tx {job.TransmitAntennas}, " +
            $"rx {job.ReceiveAntennas}, " + (result.Tally.RealTime is null
                ? $"{result.World.Describe()}."
                : $"a flat channel, {result.World.SnrDb} dB, in real time at {plan.Link.SampleRateHz / 1e6} MS/s.");
        yield return Line("chosen", plan.Choice);
        yield return Line("why", plan.Reason);
        if (score.RowsByFormat.Keys.Any(format => format != plan.Format))
        {
            yield return Line("used", string.Join(
                "; ", score.RowsByFormat.Select(pair => $"{pair.Key} for {pair.Value:N0} rows")));
        }

        if (plan.Link.Code.Caveat is { } caveat)
            yield return Line("note", caveat);
        yield return Line("exact", $"{score.ExactRows:N0} rows ({Percent(score.ExactRows, score.Rows)})");
        yield return Line("status", $"{score.Statuses}; {score.WrongAndOkRows:N0} ok but wrong");
        yield return Line("check", score.Checks.Describe(plan.Link, score.Statuses));
        if (score.Statuses.Lost < score.Rows)
        {
            yield return Line(
                "rms error", $"air {Errors(plan, score.AirErrors)}; quantiser {Errors(plan, score.QuantiserErrors)}");
        }
        if (score.StandardErrors.Describe() is { } errors)
            yield return Line("estimates", errors);
        if (double.IsFinite(score.SymbolNmse))
            yield return Line("symbols", $"NMSE {score.SymbolNmse:G3} ({Decibels.FromPower(score.SymbolNmse):F1} dB)");
        AirtimeAccount airtime = result.Airtime;
        yield return Line(
            "airtime",
            $"{airtime.PerRow(airtime.AllIn)} resource elements a row all in, {plan.Chosen.AllInPerRow:N1} planned: " +
            airtime.Parts());
        yield return Line("baseline", $"collecting every reading would take {airtime.PerRow(airtime.Collecting)}");
        if (result.Tally.JoinedAfter is { } joined)
            yield return Line("control", $"over the air; every node had joined after {joined.TotalMilliseconds:N0} ms");
        if (result.Tally.RealTime is not { } time)
            yield break;
        yield return Line("real time", $"{time}");
        yield return Line("host", HostVerdict.Of(plan, result.Format, time));
    }

    private static string Line(string topic, string text) => $"  {topic,-10} {text}";

    /// <summary>Rounded down, so that only a perfect run reads 100%.</summary>
    private static string Percent(long part, long whole) => $"{Math.Floor(1e4 * part / Math.Max(1, whole)) / 100}%";

    private static string Errors(Plan plan, IReadOnlyList<Scorecard.RootMeanSquare> errors) =>
        string.Join(", ", plan.Link.Code.Columns.Zip(errors).Take(ColumnsShown).Select(pair =>
            $"{pair.First} {Error(pair.Second.Value, plan.Link.Code.Quantiser.Step)}"))
        + (errors.Count > ColumnsShown ? ", ..." : "");

    private static string Error(double rms, double step) =>
        double.IsNaN(rms) ? "n/a" : rms < 1e-9 * step ? "0" : $"{rms:G3}";
}
