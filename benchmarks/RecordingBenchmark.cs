using System.CommandLine;
using System.Globalization;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Link.Receiver;
using VecComp.Transceiver.Recordings;
using VecComp.Workbench.Bench;

namespace VecComp.Benchmarks;

/// <summary>The whole of <c>veccomp-cp decode</c>, on recordings of the reference frame many times over.</summary>
internal static class RecordingBenchmark
{
    private const int ShortFrames = 200, Runs = 3;

    public static Command Create() =>
        new Command("recording", "Time and memory of decode on a recording ten times longer.")
            .Does((_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        BenchFrame frame = BenchFrame.Simulate(SettingsFile.Empty, cancel);
        (double seconds, double megabytes) = Decode(frame, ShortFrames, cancel);
        (double longSeconds, double longMegabytes) = Decode(frame, 10 * ShortFrames, cancel);
        Console.WriteLine(
            $"decode, {10 * ShortFrames:N0} frames against {ShortFrames}: {longSeconds:F2} s against " +
            $"{seconds:F2} s ({longSeconds / seconds:F1}x), " +
            $"{longMegabytes:F1} MB against {megabytes:F1} MB ({longMegabytes / megabytes:F2}x)");
    }

    private static (double Seconds, double PeakMegabytes) Decode(BenchFrame frame, int frames, CancellationToken cancel)
    {
        using var folder = new Workspace();
        Reception reception = new FrameReceiver(frame.Link).Receive(frame.Round, frame.Capture);
        using (var recorder = new Recorder(folder.PathOf("run"), frame.Link, "Simulated", overwrite: false))
        {
            for (long number = 0; number < frames; number++)
            {
                cancel.ThrowIfCancellationRequested();
                recorder.Accept(reception with
                {
                    Round = frame.Round with { Number = number + 1, FirstRow = number * frame.Round.Rows },
                    Capture = frame.Capture with { StartSample = 2 * number * frame.Capture.Count },
                });
            }
        }

        double[][] runs = [.. Enumerable.Range(0, Runs).Select(_ =>
        {
            cancel.ThrowIfCancellationRequested();
            Workspace.Run(
                "/usr/bin/time", "--format=%e %M", "--output", folder.PathOf("usage"),
                Path.Combine(AppContext.BaseDirectory, "veccomp-cp"), "decode", folder.PathOf("run.sigmf-meta"),
                "--output", "/dev/null");
            return Array.ConvertAll(File.ReadAllText(folder.PathOf("usage")).Split(' '),
                text => double.Parse(text, CultureInfo.InvariantCulture));
        })];
        return (runs.Min(run => run[0]), runs.Min(run => run[1]) * 1024 / 1e6);
    }
}
