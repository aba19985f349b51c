using System.CommandLine;
using System.Diagnostics;
using VecComp.Coding;
using VecComp.Hosting;

namespace VecComp.Benchmarks;

/// <summary>
/// How the time to design a job's one-slot constellations grows with its functions, at 4 nodes and 8 levels.
/// </summary>
internal static class DesignTimeBenchmark
{
    private static readonly string[] Functions =
    [
        "max", "product", "mean", "sumsq", "min", "median", "range", "variance", "geomean", "majority", "sum", "std",
        "quantile(0.25)", "quantile(0.9)", "count(>3)", "s1^3+s2^3+s3^3+s4^3",
    ];

    public static Command Create() =>
        new Command("design-time", "Design time for 1, 4 and 16 different functions.").Does((_, cancel) =>
        {
            void Design(int count) => CodeCatalogue.Candidates(
                new CodingRequest(Functions[..count], 4, new Quantiser(0, 7, 8))
                {
                    Kind = CodingKind.Designed,
                    Absences = false,
                    Slots = 1,
                },
                null,
                cancel);

            Design(1);
            Console.WriteLine($"functions  wall s   CPU s  CPU s each ({Environment.ProcessorCount} cores)");
            for (int count = 1; count <= Functions.Length; count *= 4)
            {
                TimeSpan before = Environment.CpuUsage.TotalTime;
                var clock = Stopwatch.StartNew();
                Design(count);
                double seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
                Console.WriteLine(
                    $"{count,9} {clock.Elapsed.TotalSeconds,7:F2} {seconds,7:F2} {seconds / count,11:F2}");
            }
        });
}
