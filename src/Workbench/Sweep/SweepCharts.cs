using VecComp.Workbench.Charts;

namespace VecComp.Workbench.Sweep;

/// <summary>
/// Charts a sweep. The first varied key runs along the bottom. With three or more, each value of the last gets a panel,
/// all on one scale. The others make the curves, but only those keys that a column depends on. Seeds are repeats of one
/// job, and give each point its confidence interval.
/// </summary>
internal sealed class SweepCharts
{
    public const string Usual =
        "exact_share,wrong_and_ok_share,all_in_airtime_per_row+baseline_airtime_per_row,airtime_per_row,symbol_nmse";

    private const int MostPanels = 8;

    /// <summary>Values closer than this share of the larger would be drawn on top of each other.</summary>
    private const double Indistinct = 0.005;

    private readonly SweepTable table;
    private readonly Grid grid;
    private readonly int along;
    private readonly int? panelAxis;
    private readonly int[] curveAxes;
    private readonly double[]? numbers;

    public SweepCharts(SweepTable table)
    {
        (this.table, grid) = (table, table.Grid);
        int[] all = [.. Enumerable.Range(0, grid.Axes.Count)];
        int[] axes = [.. all.Where(axis => grid.Axes[axis].Key is not ("seed" or "world_seed")).DefaultIfEmpty(0)];
        (along, numbers) = (axes[0], grid.Axes[axes[0]].Numbers());
        panelAxis = axes.Length > 2 && grid.Axes[axes[^1]].Values.Count <= MostPanels ? axes[^1] : null;
        curveAxes = [.. axes.Skip(1).Where(axis => axis != panelAxis)];
        Repeats = all.Except(axes).Aggregate(1, (product, axis) => product * grid.Axes[axis].Values.Count);
    }

    private int Repeats { get; }

    /// <param name="columns">The first names the chart; the others are drawn dashed beside it.</param>
    /// <param name="conditions">What all jobs share, for the note.</param>
    public Chart Of(IReadOnlyList<string> columns, string conditions)
    {
        int[] jobs = [.. Enumerable.Range(0, grid.Count)];
        int[][] dependsOn = [.. columns.Select(column => curveAxes.Where(axis => DependsOn(column, axis)).ToArray())];
        (string Title, Curve[] Curves)[] panels =
            [.. jobs.GroupBy(job => Phrases(job, panelAxis is int axis ? [axis] : []))
            .Select(panel => (panel.Key, columns.SelectMany((column, index) =>
                CurvesOf(panel, column, dependsOn[index], index, named: columns.Count > 1)).ToArray()))];
        ChartPoint[] points = [.. panels.SelectMany(panel => panel.Curves).SelectMany(curve => curve.Points)];

        SweepAxis bottom = grid.Axes[along];
        var x = new ChartAxis(ChartWords.TitleOfKey(bottom.Key), bottom.Key != "snr" && SpansDecades(numbers ?? []))
        {
            Categories = numbers is null ? bottom.Values : null,
        };
        var y = new ChartAxis(
            ChartWords.TitleOfColumn(columns[0]),
            IsShare(columns[0]) || columns[0].EndsWith("nmse", StringComparison.Ordinal)
                || SpansDecades(points.Select(point => point.Y)));
        string across = x.Title.Split(" (")[0];
        across = across is "SNR" or "Doppler shift" ? across : across.ToLowerInvariant();
        return new Chart(
            $"{y.Title.Split(" (")[0]} against {across}",
            Note(jobs, columns[0], conditions, points),
            [.. panels.Select(panel => new Panel(panel.Title, x, y, panel.Curves))])
        {
            SharedScale = true,
        };
    }

    private static bool IsShare(string column) => column.EndsWith("_share", StringComparison.Ordinal);

    private static bool SpansDecades(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Order().ToArray() is [> 0 and var least, .., var most] && most >= 16 * least;

    private string Note(int[] jobs, string column, string conditions, ChartPoint[] points)
    {
        int gaps = jobs.Count(job => double.IsNaN(table.Number(job, column)));
        string origin =
            string.Join(", ", jobs.Select(job => table.Text(job, "readings")).Where(name => name != "").Distinct());
        return $"Simulated: {conditions}. Readings: {origin}. "
            + (Repeats > 1 ? $"Means over {Repeats} seeds, with 95% confidence intervals."
                : IsShare(column) ? "One seed; the 95% confidence intervals take its rows as independent."
                : "One seed, so no confidence intervals.")
            + (points.Any(point => point.IsUpperBound) ? " An arrow is a 95% upper bound where no row failed." : "")
            + (gaps > 0 ? $" {gaps} of {grid.Count} jobs have no value." : "");
    }

    private string Phrases(int job, int[] axes) => string.Join(", ", grid.SettingsOf(job)
        .Where((_, axis) => axes.Contains(axis)).Select(setting => ChartWords.Phrase(setting.Key, setting.Value)));

    private double Value(int job, string column) =>
        column is "exact_share" or "ok_share" ? 1 - table.Number(job, column) : table.Number(job, column);

    private bool DependsOn(string column, int axis) => Enumerable.Range(0, grid.Count)
        .GroupBy(
            job => string.Join(' ', grid.PlaceOf(job).Where((_, other) => other != axis)), job => Value(job, column))
        .Select(values => values.Where(double.IsFinite).DefaultIfEmpty().ToArray())
        .Any(values => values.Max() - values.Min() > Indistinct * values.Max(Math.Abs));

    private IEnumerable<Curve> CurvesOf(IEnumerable<int> jobs, string column, int[] axes, int dashes, bool named)
    {
        // Of jobs that differ only in what the column does not depend on, one stands for all.
        int[] idle = [.. curveAxes.Except(axes)];
        return jobs.Where(job => double.IsFinite(Value(job, column)))
            .DistinctBy(job => string.Join(' ', grid.PlaceOf(job).Where((_, axis) => !idle.Contains(axis))))
            .GroupBy(job => Phrases(job, axes)).Select(family =>
            {
                string every = string.Join(" and ", idle.Select(axis => grid.Axes[axis].Key.Replace('_', ' ')));
                string[] name = named ? [ChartWords.NameOfColumn(column), family.Key]
                    : [family.Key, every == "" ? "" : $"any {every}"];
                return new Curve(
                    string.Join(", ", name.Where(part => part != "")),
                    [.. family.GroupBy(job => grid.PlaceOf(job)[along]).Select(repeats => Point(repeats, column))
                        .OrderBy(point => point.X)])
                {
                    Family = family.Key == "" ? column : family.Key,
                    Dashes = dashes,
                };
            });
    }

    private ChartPoint Point(IGrouping<int, int> repeats, string column)
    {
        double[] values = [.. repeats.Select(job => Value(job, column))];
        Estimate estimate = IsShare(column) ? Estimate.OfShares(values, repeats.Sum(job => table.Number(job, "rows")))
            : values.Length > 1 && values.Min() >= 0 ? Estimate.Of(values)
            : Estimate.Exactly(values.Average());
        double x = numbers?[repeats.Key] ?? repeats.Key;
        return IsShare(column) && estimate.Mean == 0
            ? new ChartPoint(x, estimate.High) { IsUpperBound = true }
            : new ChartPoint(x, estimate.Mean, estimate.Low, estimate.High);
    }
}
