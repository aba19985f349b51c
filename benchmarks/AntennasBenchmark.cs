using System.CommandLine;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Link.Receiver;
using VecComp.Workbench.Bench;
using VecComp.Workbench.Charts;

namespace VecComp.Benchmarks;

/// <summary>The reference frame with other numbers of antennas.</summary>
internal static class AntennasBenchmark
{
    private const string ChartName = "cost-against-antennas.svg";

    public static Command Create()
    {
        var output = new Option<string>("--output")
        {
            Description = $"Where {ChartName} goes [artifacts/benchmarks]",
            HelpName = "FOLDER",
        };
        return new Command("antennas", "Charts the receiver's cost against its antennas.") { output }.Does(
            (parsed, cancel) =>
        {
            var folder = new OutputFolder(parsed.GetValue(output) ?? "artifacts/benchmarks");
            Speed[] speeds = [.. ((int[])[2, 4, 8, 16, 32, 64]).Select(antennas => Speed.Measure(
                BenchFrame.Simulate(SettingsFor(antennas), cancel), 1, Verdicts.RaceTime / 2, cancel))];
            foreach (Speed speed in speeds)
            {
                Console.WriteLine(
                    $"{speed.Frame.Link.ReceiveAntennas,2} antennas: {speed.FrameSeconds * 1e6,6:N0} µs a frame, " +
                    $"{speed.ChainMsps,5:N0} MS/s");
            }

            folder.Write(ChartName, ChartSvg.Draw(ChartOf(speeds)));
        });
    }

    /// <summary>Eight streams need eight dimensions, so fewer antennas make up for it by spreading.</summary>
    private static SettingsFile SettingsFor(int antennas) => SettingsFile.Empty
        .Override("rx", $"{antennas}", "the benchmark")
        .Override("spread", $"{Math.Max(1, 8 / antennas)}", "the benchmark");

    private static Chart ChartOf(Speed[] speeds)
    {
        Curve Over(string name, Func<Speed, double> value) =>
            new(name, [.. speeds.Select(speed => new ChartPoint(speed.Frame.Link.ReceiveAntennas, value(speed)))]);
        Curve Time(string name, params Stage[] stages) =>
            Over(name, speed => 1e6 * stages.Sum(stage => speed.StageSeconds[(int)stage]));
        var antennas = new ChartAxis("Receive antennas", Logarithmic: true);
        return new Chart(
            "The receiver's cost against its antennas",
            "One thread; a simulated frame of 64 symbols, 4 nodes, 2 streams, mmse, spread to 8 dimensions; the " +
            "quickest of many runs.",
            [
                new Panel("Time for one frame", antennas, new ChartAxis("µs", Logarithmic: true),
                [
                    Time("whole chain", Enum.GetValues<Stage>()),
                    Time("FFT and combining", Stage.Fft, Stage.Combining),
                    Time("sync, channels and weights", Stage.Sync, Stage.Estimation, Stage.Tracking, Stage.Weights),
                    Time("decoding and status", Stage.Decoding, Stage.Status),
                ]),
                new Panel("Rate on each antenna", antennas, new ChartAxis("MS/s", Logarithmic: true),
                    [Over("whole chain", speed => speed.ChainMsps / speed.Frame.Link.ReceiveAntennas)]),
            ]);
    }
}
