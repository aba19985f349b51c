using System.Text.RegularExpressions;
using Serilog;
using VecComp.ComputationPoint.Commands;
using VecComp.Hosting;
using VecComp.Workbench.Charts;

namespace VecComp.Workbench.Sweep;

/// <summary>
/// Runs the jobs that a folder lacks, and gathers them all once none is missing. A job's file is named by its
/// fingerprint, so shards never collide, and a result is never taken for that of other settings.
/// </summary>
internal sealed partial class SweepRun(SweepJobs jobs, OutputFolder folder)
{
    public const string TableName = "sweep.csv";

    private readonly string[] names =
        [.. Enumerable.Range(0, jobs.Grid.Count).Select(job => jobs.Fingerprint(job) + ".json")];
    private readonly OutputFolder store = new(folder.PathOf("jobs"));

    /// <param name="again">Whether jobs that are already done are run too.</param>
    public void Work(Shard shard, bool again, Workers workers)
    {
        int[] own = shard.JobsOf(names.Length), due = [.. own.Where(job => again || Load(job)?.Ending != Ending.Done)];
        Log.Information("{Due:N0} jobs to run, {Kept:N0} already done.", due.Length, own.Length - due.Length);
        int finished = 0;
        try
        {
            ProgressBar.Run("Sweeping", progress => workers.Map(due, job =>
            {
                store.Write(names[job], jobs.Run(job, workers.Cancel).ToJson());
                progress((double)Interlocked.Increment(ref finished) / due.Length);
                return job;
            }));
        }
        catch (OperationCanceledException)
        {
            throw new RunException(
                $"stopped with {due.Length - finished:N0} jobs to go. The same command resumes the sweep.");
        }
    }

    /// <param name="plots">For each chart, its columns joined by <c>+</c>.</param>
    public void Gather(IReadOnlyList<string> plots, MinimumOk minimumOk)
    {
        JobOutcome[] outcomes = [.. Enumerable.Range(0, names.Length).Select(Load).OfType<JobOutcome>()];
        if (outcomes.Length < names.Length)
        {
            Log.Information(
                "{Left:N0} jobs of other shards are not in {Folder} yet. The shard that ends last writes the table " +
                "and the charts.",
                names.Length - outcomes.Length, store.Path);
            return;
        }

        var table = new SweepTable(jobs.Grid, outcomes);
        folder.Write(TableName, table.ToCsv());
        int[] marked = [.. Enumerable.Range(0, names.Length).Where(job => outcomes[job].Ending != Ending.Done)];
        if (marked.Length == names.Length)
        {
            string message = $"No job ran. {outcomes[0].Message}";
            throw outcomes[0].Ending == Ending.Refused ? new InputException(message) : new RunException(message);
        }
        if (marked is [int first, ..])
        {
            Log.Warning(
                "{Count:N0} of {Jobs:N0} jobs were refused or failed, and are marked in the table. Job {Job}: " +
                "{Message}",
                marked.Length, names.Length, first + 1, outcomes[first].Message);
        }
        foreach (string[] columns in plots.Select(plot => plot.Split('+', StringSplitOptions.TrimEntries)))
        {
            if (columns.Except(table.Columns).FirstOrDefault() is { } unknown)
            {
                throw new InputException(
                    $"--plot: {folder.PathOf(TableName)} has no column {Spelling.Quote(unknown)}. Name one that it " +
                    $"has, such as {Spelling.Nearest(unknown, table.Columns) ?? "ok_share"}; no job will run again.");
            }
            folder.Write(Unsafe().Replace(columns[0], "_") + ".svg",
                ChartSvg.Draw(new SweepCharts(table).Of(columns, jobs.Describe())));
        }
        Log.Information("Wrote {Table} and its charts.", folder.PathOf(TableName));

        // A job that did not run has no ok row.
        double OkShare(int job) => double.MaxNumber(table.Number(job, "ok_share"), 0);
        int worst = Enumerable.Range(0, names.Length).MinBy(OkShare);
        minimumOk.Require(OkShare(worst), $"in job {worst + 1}, {100 * OkShare(worst):G4}% of rows are ok");
    }

    [GeneratedRegex(@"[^\w-]")]
    private static partial Regex Unsafe();

    private JobOutcome? Load(int job) => JobOutcome.Load(store.PathOf(names[job]));
}
