using VecComp.Workbench.Charts;

namespace VecComp.Workbench.Sweep;

/// <summary>
/// Charts a sweep: the first varied key runs along the bottom, and each combination of the others is a curve. Seeds
/// are repeats of one job, so they are averaged.
/// </summary>
internal static class SweepCharts
{
    public const string Usual = "exact_share,wrong_and_ok_share,airtime_per_row+baseline_airtime_per_row,symbol_nmse";

    private static readonly Dictionary<string, string> Titles = new()
    {
        ["exact_share"] = "Exact rows (share)",
        ["ok_share"] = "Rows called ok (share)",
        ["wrong_and_ok_share"] = "Rows called ok but wrong (share)",
        ["airtime_per_row"] = "Airtime (resource elements per row)",
        ["data_airtime_per_row"] = "Data airtime (resource elements per row)",
        ["baseline_airtime_per_row"] = "Collecting every reading (resource elements per row)",
        ["symbol_nmse"] = "Symbol NMSE",
        ["predicted_symbol_nmse"] = "Predicted symbol NMSE",
        ["nodes"] = "Nodes",
        ["rx"] = "Receive antennas",
        ["tx"] = "Antennas at each node",
        ["snr"] = "SNR (dB)",
        ["doppler"] = "Doppler shift (Hz)",
        ["delay_spread"] = "Delay spread (s)",
        ["turnaround"] = "Turnaround (s)",
        ["sample_rate"] = "Sample rate (S/s)",
        ["frequency"] = "Carrier (Hz)",
    };

    /// <param name="columns">The first names the chart; the others are drawn dashed beside it.</param>
    /// <param name="settings">What all jobs share, for the note.</param>
    public static Chart Of(SweepTable table, IReadOnlyList<string> columns, string settings)
    {
        Grid grid = table.Grid;
        int[] axes = [.. Enumerable.Range(0, grid.Axes.Count)
            .Where(axis => grid.Axes[axis].Key != "seed" || grid.Axes.Count == 1)];
        SweepAxis along = grid.Axes[axes[0]];
        double[]? numbers = along.Numbers();
        int[] jobs = [.. Enumerable.Range(0, grid.Count)];
        string Family(int job) => string.Join(", ", grid.SettingsOf(job)
            .Where((_, axis) => axes.AsSpan(1).Contains(axis))
            .Select(setting => $"{setting.Key} {setting.Value}"));
        ChartPoint Point(IGrouping<int, int> repeats, string column)
        {
            double[] values =
                [.. repeats.Select(job => table.Number(job, column)).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
            return new ChartPoint(numbers?[repeats.Key] ?? repeats.Key, values.Average(), values.Min(), values.Max());
        }

        Curve[] curves = [.. columns.SelectMany((column, index) => jobs.GroupBy(Family).Select(family => new Curve(
            columns.Count == 1 ? family.Key : $"{column}, {family.Key}".TrimEnd(',', ' '),
            [.. family.GroupBy(job => grid.PlaceOf(job)[axes[0]]).Select(repeats => Point(repeats, column))
                .OrderBy(point => point.X)])
        {
            Family = axes.Length > 1 ? family.Key : column,
            Dashes = index,
        }))];

        int gaps = jobs.Count(job => double.IsNaN(table.Number(job, columns[0])));
        string origin =
            string.Join(", ", jobs.Select(job => table.Text(job, "readings")).Where(name => name != "").Distinct());
        string note = $"Simulated. Readings: {origin}. {settings}"
            + (axes.Length < grid.Axes.Count ? " Points are means over the seeds; whiskers span them." : "")
            + (gaps > 0 ? $" {gaps} of {grid.Count} jobs have no value." : "");
        var x = new ChartAxis(TitleOf(along.Key), along.Key != "snr" && SpansDecades(numbers ?? []))
        {
            Categories = numbers is null ? along.Values : null,
        };
        var y = new ChartAxis(
            TitleOf(columns[0]),
            !columns[0].EndsWith("_share", StringComparison.Ordinal)
                && SpansDecades(curves.SelectMany(curve => curve.Points).Select(point => point.Y)));
        return new Chart($"{y.Title.Split(" (")[0]} against {along.Key}", note, [new Panel("", x, y, curves)]);
    }

    private static string TitleOf(string name) => Titles.GetValueOrDefault(name, name);

    private static bool SpansDecades(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Order().ToArray() is [> 0 and var least, .., var most] && most >= 16 * least;
}
