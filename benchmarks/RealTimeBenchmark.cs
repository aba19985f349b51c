using System.CommandLine;
using System.Text.Json.Nodes;
using VecComp.Common;
using VecComp.ComputationPoint.Commands;
using VecComp.Hosting;
using VecComp.Link.Mac;
using VecComp.Workbench.Processes;

namespace VecComp.Benchmarks;

/// <summary>
/// The real programs on wall-clock radios, against the rows a second that the TDD schedule has room for.
/// </summary>
internal static class RealTimeBenchmark
{
    private const int Rows = 900_000, Nodes = 3;

    public static Command Create() =>
        new Command("realtime", "Three nodes in real time, against frames back to back.").Does(
            (_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        using var folder = new WorkFolder();
        (string input, string report) = (folder.PathOf("readings.csv"), folder.PathOf("report.json"));
        var random = SeededRandom.For(1, "real-time readings");
        File.WriteAllLines(input, Enumerable.Range(0, Rows).Select(
            _ => string.Join(',', Enumerable.Range(0, Nodes).Select(_ => random.NextInt(16)))));
        foreach (string rate in (string[])["1.92MS/s", "7.68MS/s"])
        {
            string[] arguments =
            [
                "simulate", "--input", input, "--functions", "mean,max", "--front-end", "wallclock",
                "--sample-rate", rate, "--output", folder.PathOf("results.csv"), "--report", report,
            ];
            using var children = new Children(cancel);
            children.Await(children.Start(new Launch("the rehearsal", "veccomp", arguments)).Ended);
            JsonObject told = JsonNode.Parse(File.ReadAllText(report))!.AsObject();
            RealTimeTally time = RunReport.RealTimeOf(told)!;
            Verdicts.Print(
                $"air in use at {rate}", $"{Rows / time.Seconds:N0} rows/s", "the air never idle", time.AirShare,
                rate == "1.92MS/s" ? 0.7 : 0.4);
            Console.WriteLine($"  {(long)told["ok_rows"]!:N0} of {Rows:N0} rows ok; {time}");
        }
    }
}
