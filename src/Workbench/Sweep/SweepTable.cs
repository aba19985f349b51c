using System.Globalization;
using System.Text.Json.Nodes;
using VecComp.Workbench.Charts;

namespace VecComp.Workbench.Sweep;

/// <summary>A row for each job: its settings, outcome and counts per row, and every scalar of its report.</summary>
internal sealed class SweepTable
{
    private static readonly (string Column, string Count)[] PerRow =
    [
        ("exact_share", "exact_rows"),
        ("ok_share", "ok_rows"),
        ("wrong_and_ok_share", "wrong_and_ok_rows"),
        ("airtime_per_row", "resource_elements"),
        ("data_airtime_per_row", "data_resource_elements"),
        ("baseline_airtime_per_row", "baseline_resource_elements"),
    ];

    private readonly OrderedDictionary<string, string>[] rows;

    public SweepTable(Grid grid, IReadOnlyList<JobOutcome> outcomes)
    {
        Grid = grid;
        rows = [.. outcomes.Select(Row)];
        Columns = [.. rows.SelectMany(row => row.Keys).Distinct()];
    }

    public Grid Grid { get; }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>Empty where the job has no such value.</summary>
    public string Text(int job, string column) => rows[job].GetValueOrDefault(column, "");

    public double Number(int job, string column) => Parse(Text(job, column));

    public string ToCsv() =>
        OutputFolder.Csv([Columns, .. rows.Select((_, job) => Columns.Select(column => Text(job, column)))]);

    private static double Parse(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    private static IEnumerable<(string Column, string Text)> Scalars(JsonObject json, string prefix) =>
        json.SelectMany(field => field.Value switch
        {
            JsonObject inner => Scalars(inner, $"{prefix}{field.Key}_"),
            JsonArray => [],
            var value => [(prefix + field.Key, value?.ToString() ?? "")],
        });

    private OrderedDictionary<string, string> Row(JobOutcome outcome, int job)
    {
        OrderedDictionary<string, string> row = new() { ["job"] = $"{job + 1}" };
        foreach ((string key, string value) in Grid.SettingsOf(job))
            row[$"set_{key}"] = value;
        (row["outcome"], row["message"]) = (outcome.Ending.Word(), outcome.Message);
        string PerRowOf(string count) =>
            Parse(outcome.Report[count]?.ToString()) / Parse(outcome.Report["rows"]?.ToString()) is var share
                && double.IsFinite(share) ? $"{share:G10}" : "";
        foreach ((string column, string count) in PerRow)
            row[column] = PerRowOf(count);
        foreach ((string column, string text) in Scalars(outcome.Report, ""))
            row.TryAdd(column, text);

        // Last, so that the columns of release 0.1.0 keep their places.
        if (outcome.Ending == Ending.Done)
            row["all_in_airtime_per_row"] = PerRowOf("all_in_resource_elements");
        return row;
    }
}
