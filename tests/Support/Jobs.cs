using VecComp.Common;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Simulator;

namespace VecComp.Tests.Support;

/// <summary>A run in memory, scored against mean, max, min and median as worked out here.</summary>
internal sealed record Checked(SimulationResult Result, IReadOnlyList<(RowStatus Status, int Nodes, bool Exact)> Rows)
{
    public double ExactAndOk => Rows.Average(row => row is { Exact: true, Status: RowStatus.Ok } ? 1.0 : 0);

    public double Exact => Rows.Average(row => row.Exact ? 1.0 : 0);

    public int WrongAndOk => Rows.Count(row => row is { Exact: false, Status: RowStatus.Ok });
}

/// <summary>Jobs written as <c>"nodes=4 mode=mmse"</c>.</summary>
internal static class Jobs
{
    public static SettingsFile Settings(string keys)
    {
        SettingsFile settings = SettingsFile.Empty.Override("functions", "mean,max,min,median", "--functions");
        foreach (string[] pair in keys.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2)))
        {
            settings.Override(pair[0], pair[1], "--" + pair[0]);
        }

        return settings;
    }

    public static Plan Plan(string keys, long? rows = null) =>
        Planner.Plan(Job.Read(Settings(keys)), rows, null, default);

    /// <summary>
    /// Whole numbers below 16 that cluster in each row, as real readings do; one in a hundred is missing.
    /// </summary>
    public static double[][] Clustered(int nodes, int rows, ulong seed = 1)
    {
        var random = SeededRandom.For(seed, "test readings");
        return [.. Enumerable.Range(0, rows).Select(_ => random.NextUniform(2, 13)).Select(centre =>
            Enumerable.Range(0, nodes).Select(node => node > 0 && random.NextInt(100) == 0
                ? double.NaN
                : Math.Clamp(Math.Round(centre + (2 * random.NextGaussian())), 0, 15)).ToArray())];
    }

    public static MemoryRun Memory(Plan plan, double[][] readings) =>
        new(plan, () => new ReadingsTable(plan.Job.NodeNames, readings));

    public static Checked Run(string keys, int rows, Func<MemoryRun, MemoryRun>? adjust = null)
    {
        Plan plan = Plan(keys, rows);
        double[][] readings = Clustered(plan.Job.Nodes, rows, plan.Link.Seed);
        List<(RowStatus, int, bool)> results = [];
        SimulationResult result = (adjust ?? (run => run))(Memory(plan, readings)).Run(
            row =>
                results.Add((row.Status, row.Nodes, IsExact(readings[results.Count], row.Values, row.Nodes))), default);
        Assert.Equal(rows, results.Count);
        return new Checked(result, results);
    }

    /// <summary>
    /// Whether these are the mean, max, min and median of the values that are not NaN, and their count.
    /// </summary>
    public static bool IsExact(IEnumerable<double> levelValues, IEnumerable<double> values, int nodes)
    {
        double[] sorted = [.. levelValues.Where(value => !double.IsNaN(value)).Order()];
        double[] truth = [sorted.Average(), sorted[^1], sorted[0],
            (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2];
        return nodes == sorted.Length
            && truth.Zip(values).Count(pair => Math.Abs(pair.First - pair.Second) < 1e-9) == truth.Length;
    }
}
