using System.CommandLine;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Transceiver.Node;
using VecComp.Workbench.Bench;

namespace VecComp.Benchmarks;

/// <summary>
/// A node's wall time from beacon to burst, for the reference frame with free clocks, from the process's first round
/// on.
/// </summary>
internal static class NodeBenchmark
{
    private const int Rounds = 10_000;

    public static Command Create() =>
        new Command("node", "A node's time from a beacon's last sample to its burst.")
            .Does((_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        Plan plan = BenchFrame.PlanFor(SettingsFile.Empty.Override("clocks", "free", "the benchmark"), cancel);
        FrameFormat format = plan.Format;
        int rows = plan.Link.RowsPerFrame(format);
        var readings = new ReadingQueue(rows);
        var random = SeededRandom.For(1, "node readings");
        for (int row = 0; row < rows; row++)
            readings.Add(random.NextInt(plan.Link.Code.Quantiser.Levels), cancel);

        JitWarmUp.WarmUp(plan.Link);
        using var warmUp = new JitWarmUp(plan.Link, readings);
        double[] milliseconds = new double[Rounds];
        for (int round = 0; round < Rounds; round++)
        {
            cancel.ThrowIfCancellationRequested();
            var grant = new Grant(0, GrantKind.Data, 0) { Rows = rows, Format = format };
            milliseconds[round] = warmUp.Play(grant)?.TotalMilliseconds
                ?? throw new RunException("the node missed a beacon.");
        }

        double first = milliseconds[0];
        Array.Sort(milliseconds);
        double tail = milliseconds[Rounds - (Rounds / 1000)];
        Verdicts.Print("beacon to burst, 99.9%", $"{tail:F2} ms", "1 ms", 1 / tail, 1);
        Console.WriteLine(
            $"  of {Rounds:N0} rounds: median {milliseconds[Rounds / 2]:F2} ms, first {first:F2} ms, slowest " +
            $"{milliseconds[^1]:F2} ms");
    }
}
