using System.Diagnostics;
using System.Globalization;
using VecComp.Common;

namespace VecComp.Tests.Faults;

/// <summary>What scripts/soak runs: the real programs, through episodes of a random SNR and a random fault.</summary>
public class Soak(ITestOutputHelper output)
{
    private const double LeastSnrDb = -10, MostSnrDb = 30, BandDb = 5;

    /// <summary>From here up, every job has service when nothing is wrong, so its return can be timed.</summary>
    private const double ServiceSnrDb = 10;

    private const int BatchRows = 400;
    private const int MemorySamples = 10;

    /// <summary>Of the second half's peak over the first's. The heap takes a while to reach its size.</summary>
    private const double FlatRatio = 1.15;

    /// <summary>A sum's code has no redundancy to show errors by. The last job moves between the modes.</summary>
    private static readonly (string Functions, string Mode)[] Jobs =
        [("sum", "aligned"), ("sum", "mmse"), ("mean,max,min,median", "auto")];

    private readonly List<bool> recoveries = [];

    [Fact(Explicit = true)]
    public void At_most_one_row_in_ten_thousand_is_ok_and_wrong_none_is_missing_and_memory_is_flat()
    {
        long rows = Setting("SOAK_ROWS"), seed = Setting("SOAK_SEED");
        (Verdicts total, double growth) = (default, 0);
        foreach ((string functions, string mode) in Jobs)
        {
            output.WriteLine($"{functions} in mode {mode}");
            using var job = new LiveJob(functions, mode, "--snr 25", MostSnrDb);
            growth = Math.Max(growth, Run(job, (rows / Jobs.Length) + 1, SeededRandom.For((ulong)seed, mode)));
            job.Finish();
            job.Lies.ForEach(lie => output.WriteLine($"  ok and wrong: {lie}"));
            total += job.Total;
        }

        output.WriteLine($"In all: {Describe(total)}; none missing; memory grew by at most {growth - 1:P0}.");
        output.WriteLine(
            $"From {ServiceSnrDb} dB up, service was back within {LiveJob.MostRounds} rounds after " +
            $"{recoveries.Count(soon => soon)} of {recoveries.Count} faults.");
        Assert.InRange(total.WrongAndOk, 0, total.Rows / 10_000);
        Assert.InRange(total.Ok, total.Rows / 2, total.Rows);
        Assert.InRange(recoveries.Average(soon => soon ? 1.0 : 0), 0.95, 1);
        Assert.InRange(growth, 0, FlatRatio);
    }

    private static long Setting(string name) =>
        long.Parse(Environment.GetEnvironmentVariable(name)!, CultureInfo.InvariantCulture);

    private static string Describe(Verdicts rows) => $"{rows.Rows:N0} rows, {rows.Ok:N0} ok, " +
        $"{rows.Rows - rows.Ok - rows.Lost:N0} uncertain, {rows.Lost:N0} lost, {rows.WrongAndOk:N0} ok and wrong";

    private static double Megabytes(Process process)
    {
        process.Refresh();
        return process.WorkingSet64 / 1e6;
    }

    /// <summary>Returns the growth of memory.</summary>
    private double Run(LiveJob job, long rows, SeededRandom random)
    {
        var mishaps = new Mishaps(job, random, BatchRows);
        var bands = new Verdicts[(int)((MostSnrDb - LeastSnrDb) / BandDb)];
        List<(double Cp, double Node)> memory = [];
        while (job.Total.Rows < rows)
        {
            double snrDb = random.NextUniform(LeastSnrDb, MostSnrDb);
            job.Air.Faults.SetCommonLoss(MostSnrDb - snrDb);
            Verdicts before = job.Total;
            Mishap mishap = Draw(random);
            mishaps.Stage(mishap);
            if (snrDb >= ServiceSnrDb)
            {
                recoveries.Add(job.Recover() <= LiveJob.MostRounds);
                if (!recoveries[^1])
                    output.WriteLine($"  {mishap} at {snrDb:F1} dB: service was slow to return");
            }
            job.Feed(BatchRows);

            // A node that was frozen has had a batch's time to read the rows that it missed.
            job.Excused = null;
            job.Feed(BatchRows);
            Verdicts episode = job.Total - before;
            bands[(int)((snrDb - LeastSnrDb) / BandDb)] += episode;
            if (episode.WrongAndOk > 0)
                output.WriteLine($"  {mishap} at {snrDb:F1} dB: {Describe(episode)}");

            if (job.Total.Rows * MemorySamples >= rows * (memory.Count + 1))
            {
                memory.Add((Megabytes(job.Cp.Process), Megabytes(job.Node(0).Process)));
                output.WriteLine(
                    $"  {Describe(job.Total)}; CP {memory[^1].Cp:F0} MB, node {memory[^1].Node:F0} MB");
            }
        }

        foreach ((int band, Verdicts verdicts) in bands.Index())
            output.WriteLine($"  from {LeastSnrDb + (band * BandDb),3} dB: {Describe(verdicts)}");
        double Growth(Func<(double Cp, double Node), double> of) =>
            memory.Max(of) / memory.Take((memory.Count + 1) / 2).Max(of);
        return Math.Max(Growth(sample => sample.Cp), Growth(sample => sample.Node));
    }

    /// <summary>Killing and freezing cost seconds of waiting, so they come a third as often as the others.</summary>
    private static Mishap Draw(SeededRandom random)
    {
        Mishap[] all = Enum.GetValues<Mishap>();
        Mishap drawn = all[random.NextInt(all.Length)];
        return drawn is Mishap.NodeIsKilled or Mishap.NodeFreezes && random.NextInt(3) > 0 ? Draw(random) : drawn;
    }
}
