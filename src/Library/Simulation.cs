using VecComp.Files.Readings;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Simulator;

namespace VecComp.Library;

/// <summary>A job that has run over the simulated air, in this process, as <c>veccomp simulate</c> runs it.</summary>
public sealed class Simulation
{
    private Simulation(IReadOnlyList<ResultRow> rows, SimulationResult result)
    {
        (Rows, Mode, ResourceElements) = (rows, result.Format.Scheme.Name, result.Tally.Airtime.Total);
        ClampedReadings = result.Score.ClampedReadings;
    }

    /// <summary>One for each row of readings, in order.</summary>
    public IReadOnlyList<ResultRow> Rows { get; }

    /// <summary>The mode that carried most rows, as a job names it, such as <c>mmse</c>.</summary>
    public string Mode { get; }

    /// <summary>The airtime, with pilots, soundings and beacons.</summary>
    public long ResourceElements { get; }

    /// <summary>How many readings lay outside the job's range, and were taken as its nearest end.</summary>
    public long ClampedReadings { get; }

    /// <summary>Plans the job and runs it. The same job and readings always give the same results.</summary>
    /// <param name="job">Its keys for input, output and front end are not used.</param>
    /// <param name="readings">A row per instant or vector element, with a reading per node; NaN if missing.</param>
    /// <param name="cancel">Stops the run.</param>
    /// <exception cref="VecCompException">The job is wrong, or does not fit the readings.</exception>
    public static Simulation Run(
        JobSettings job, IEnumerable<IReadOnlyList<double>> readings, CancellationToken cancel = default)
    {
        double[][] table = [.. readings.Select(row => row.ToArray())];
        return VecCompException.Guard(() => Run(job.Copy(), table, cancel));
    }

    private static Simulation Run(SettingsFile settings, double[][] table, CancellationToken cancel)
    {
        Plan plan = Planner.Plan(JobFor(settings, table), table.Length, null, cancel);
        List<ResultRow> rows = new(table.Length);
        var run = new MemoryRun(plan, () => new ReadingsTable(plan.Job.NodeNames, table))
        {
            PerfectCsi = settings.Choice<ChannelKnowledge>("csi") == ChannelKnowledge.Perfect,
        };
        void Keep(ScoredRow row) =>
            rows.Add(ResultRow.Of(row.Number, plan.Link.Code.Columns, row.Values, row.Nodes, row.Status));
        return new Simulation(rows, run.Run(Keep, cancel));
    }

    private static Job JobFor(SettingsFile settings, double[][] table)
    {
        if (table is [] or [[], ..])
            throw new InputException("There are no readings. Give at least one row, with a reading for each node.");
        if (Array.FindIndex(table, row => row.Length != table[0].Length) is >= 0 and int odd)
        {
            throw new InputException(
                $"Row {odd + 1} has {table[odd].Length} readings, and row 1 has {table[0].Length}. " +
                "Give NaN for a missing one.");
        }
        bool missing = table.Any(row => row.Any(double.IsNaN));
        var job = Job.Read(settings, [.. table[0].Select((_, node) => $"node{node + 1}")], missing);
        return missing && !job.Coding.Absences
            ? throw settings.Error("missing", "some readings are NaN. Set missing to true.")
            : job;
    }
}
