using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using VecComp.Hosting;

namespace VecComp.Workbench.Bench;

internal static class BenchCommand
{
    private const int Version = 1;
    private const int MostThreads = 256;

    public static Command Create()
    {
        var command = new Command("bench", "Measures the highest sample rate that this host can receive.");
        var json = command.AddSwitch("--json", "Print the figures as JSON");
        var instructions = command.AddFlag(
            "--instructions", Choices.All<InstructionSet>(),
            $"The vector instructions to use [{InstructionChoice.Variable}, or else the widest]");
        var threads = command.AddFlag<int?>("--threads", "N", "Threads that receive frames [as many as decode uses]");
        var seconds = command.AddFlag<double?>("--seconds", "S", "How long to measure [3]");
        var flags = new SettingFlags(command, BenchFrame.Keys);
        return command.Does((parsed, cancel) =>
        {
            InstructionChoice.Apply(parsed.GetValue(instructions), instructions.Name);
            int threadCount = parsed.GetValue(threads) ?? (FrameRing.SpareCores + 1);
            double duration = parsed.GetValue(seconds) ?? 3;
            if (threadCount is < 1 or > MostThreads)
                throw new InputException($"--threads must be from 1 to {MostThreads}, not {threadCount}.");
            if (duration is not (> 0 and <= 3600))
                throw new InputException($"--seconds must be above 0 and at most 3600, not {duration}.");

            BenchFrame frame = BenchFrame.Simulate(flags.Read(parsed), cancel);
            var speed = Speed.Measure(frame, threadCount, TimeSpan.FromSeconds(duration), cancel);
            Console.Write(parsed.GetValue(json) ? ToJson(speed).ToText() : string.Join('\n', Lines(speed)) + "\n");
        });
    }

    private static IEnumerable<string> Lines(Speed speed)
    {
        BenchFrame frame = speed.Frame;
        yield return $"A simulated frame: {frame.Link.ReceiveAntennas} antennas, {frame.Link.Nodes} nodes, " +
            $"{frame.Round.Format}, " +
            $"{frame.Frame.DataSymbols} data symbols, {frame.Round.Rows:N0} rows ({speed.OkRows:N0} ok).";
        yield return $"On one thread, with {Lanes.Active.Word()} instructions:";
        foreach (Stage stage in Enum.GetValues<Stage>())
        {
            double seconds = speed.StageSeconds[(int)stage];
            yield return $"  {stage.Word(),-11}{seconds * 1e6,10:N1} µs {100 * seconds / speed.FrameSeconds,4:F0}%";
        }
        yield return $"  {"total",-11}{speed.FrameSeconds * 1e6,10:N1} µs";
        yield return "Summed over antennas:";
        yield return $"  data path  {speed.DataPathMsps,10:N0} MS/s  conversion, FFT and combining";
        yield return $"  chain      {speed.ChainMsps,10:N0} MS/s  every stage";
        yield return $"  sustained  {speed.SustainedMsps,10:N0} MS/s  frame after frame on {speed.Threads} " +
            $"thread{(speed.Threads == 1 ? "" : "s")}";
        yield return $"This host sustains {speed.HighestSampleRateHz / 1e6:N1} MS/s on each antenna, " +
            "before the radio's driver and the writing of results take their share.";
    }

    private static JsonObject ToJson(Speed speed) => new()
    {
        ["version"] = Version,
        ["architecture"] = RuntimeInformation.ProcessArchitecture.Word(),
        ["instructions"] = Lanes.Active.Word(),
        ["rx"] = speed.Frame.Link.ReceiveAntennas,
        ["nodes"] = speed.Frame.Link.Nodes,
        ["streams"] = speed.Frame.Round.Format.Streams,
        ["spread"] = speed.Frame.Round.Format.Spread,
        ["frame_symbols"] = speed.Frame.Frame.DataSymbols,
        ["frame_samples"] = speed.Frame.InputSamples,
        ["rows"] = speed.Frame.Round.Rows,
        ["ok_rows"] = speed.OkRows,
        ["data_path_msps"] = speed.DataPathMsps,
        ["chain_msps"] = speed.ChainMsps,
        ["frame_us"] = speed.FrameSeconds * 1e6,
        ["stages_us"] = new JsonObject(Enum.GetValues<Stage>().Select(stage =>
            KeyValuePair.Create(stage.Word(), (JsonNode?)(speed.StageSeconds[(int)stage] * 1e6)))),
        ["threads"] = speed.Threads,
        ["sustained_msps"] = speed.SustainedMsps,
        ["highest_sample_rate"] = Math.Round(speed.HighestSampleRateHz),
    };
}
