using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using VecComp.Air;
using VecComp.Common;

namespace VecComp.Tests.Faults;

/// <summary>What scripts/soak runs: the real programs, through episodes of a random SNR and a random fault.</summary>
public class Soak(ITestOutputHelper output)
{
    private const double LeastSnrDb = -5, MostSnrDb = 35, BandDb = 5;

    /// <summary>From here up, every job has service when nothing is wrong, so its return can be timed.</summary>
    private const double ServiceSnrDb = 20;

    private const int Nodes = 12;
    private const int MemorySamples = 10;

    /// <summary>Of the second half's peak over the first's. The heap takes a while to reach its size.</summary>
    private const double FlatRatio = 1.15;

    /// <summary>Each mode's share of the rows. One that does not hold here has no recovery to time.</summary>
    private static readonly (string Functions, string Mode, double Share, bool Holds)[] Jobs =
    [
        ("mean,max,min,median", "reciprocal", 0.4, true), ("min,max", "noncoherent", 0.15, true),
        ("sum", "mmse", 0.15, true), ("sum", "aligned", 0.08, false), ("sum", "paper", 0.02, false),
        ("mean,max,min,median", "auto", 0.2, true),
    ];

    private readonly List<bool> recoveries = [];

    [Fact(Explicit = true)]
    public void No_checked_row_is_wrong_none_is_missing_and_memory_is_flat()
    {
        long rows = Setting("SOAK_ROWS"), seed = Setting("SOAK_SEED");
        string only = Environment.GetEnvironmentVariable("SOAK_MODE") ?? "";
        var room = WorldSettings.Read(Support.Jobs.Settings($"scenario=room snr={MostSnrDb} seed={seed}"));
        (Verdicts total, long checkedRows, long checkedAndWrong, double growth) = (default, 0, 0, 0);
        foreach ((string functions, string mode, double share, bool holds) in
            Jobs.Where(job => only == "" || job.Mode == only))
        {
            output.WriteLine($"{functions} in mode {mode}");
            using var job = new LiveJob(
                functions, mode, "--scenario room --snr 25 --report report.json", room with { LoadNodes = Nodes });
            growth = Math.Max(growth, Run(job, (long)(share * rows), holds, SeededRandom.For((ulong)seed, mode)));
            job.Finish();
            job.Lies.ForEach(lie => output.WriteLine($"  ok and wrong: {lie}"));
            string report = File.ReadAllText(job.Testbed.Folder.PathOf("report.json"));
            long passed = (long)JsonNode.Parse(report)!["checked_rows"]!;
            Assert.Equal(mode == "noncoherent" ? 0 : job.Total.Ok, passed);
            (total, checkedRows) = (total + job.Total, checkedRows + passed);
            checkedAndWrong += passed > 0 ? job.Total.WrongAndOk : 0;
        }

        output.WriteLine($"{checkedRows:N0} rows were checked, and {checkedAndWrong:N0} of them are wrong.");
        output.WriteLine($"In all: {Describe(total)}; none missing; memory grew by at most {growth - 1:P0}.");
        output.WriteLine(
            $"From {ServiceSnrDb} dB up, service was back within {LiveJob.MostRounds} rounds after " +
            $"{recoveries.Count(soon => soon)} of {recoveries.Count} faults.");
        Assert.Equal(0, checkedAndWrong);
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
    private double Run(LiveJob job, long rows, bool holds, SeededRandom random)
    {
        var bands = new Verdicts[(int)((MostSnrDb - LeastSnrDb) / BandDb)];
        List<(double Cp, double Node)> memory = [];
        while (job.Total.Rows < rows)
        {
            double snrDb = random.NextUniform(LeastSnrDb, MostSnrDb);
            job.Air.Faults.SetCommonLoss(MostSnrDb - snrDb);

            // A row costs far more to simulate on a weak link, where it is spread widely.
            int batchRows = (int)Math.Clamp(100 * Math.Pow(10, (snrDb - 2) / 12), 100, 6000);
            Verdicts before = job.Total;
            Mishap mishap = Draw(random);
            new Mishaps(job, random, batchRows).Stage(mishap);
            if (holds && snrDb >= ServiceSnrDb)
            {
                recoveries.Add(job.Recover() <= LiveJob.MostRounds);
                if (!recoveries[^1])
                    output.WriteLine($"  {mishap} at {snrDb:F1} dB: service was slow to return");
            }
            job.Feed(batchRows);

            // A node that was frozen has had a batch's time to read the rows that it missed.
            job.Excused = null;
            job.Feed(batchRows);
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
