using System.CommandLine;
using Serilog;
using VecComp.Air;
using VecComp.Air.Server;
using VecComp.Channels;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Radio.Loopback;

namespace VecComp.Workbench.Air;

internal static class AirCommand
{
    private static readonly SettingKey[] ServerKeys =
    [
        new("port", "N", $"The port on 127.0.0.1; 0 takes any free one [{AirProtocol.DefaultPort}]"),
        new("patience", "TIME", "How long a node that has stopped reading may hold up the others [2 s]"),
        new("load_nodes", "N", "The nodes for which the computation point's receive gain is set [8]"),
    ];

    public static Command Create()
    {
        var command = new Command("air", "Serve the simulated air to radios on this host, and print its address");
        var flags = new SettingFlags(command, [.. ServerKeys, .. ConditionKeys.Air]);
        return command.Does((parsed, stop) => Serve(flags.Read(parsed), stop));
    }

    private static void Serve(SettingsFile settings, CancellationToken stop)
    {
        WorldSettings world = WorldSettings.Read(settings);
        world = world with { LoadNodes = settings.Number("load_nodes", null, 0.01, 1e6) ?? world.LoadNodes };
        if (world.Trace?.Refusal(1, 1, 1, world.SampleRateHz) is { } refusal)
            throw settings.Error("channel", refusal);
        int port = settings.Integer("port", 0, ushort.MaxValue) ?? AirProtocol.DefaultPort;
        double patienceSeconds = settings.Number("patience", "s", 0.01, 1e6) ?? AirServer.DefaultPatience.TotalSeconds;

        using var server = new AirServer(world, port, TimeSpan.FromSeconds(patienceSeconds));
        Console.WriteLine(server.Address);
        Log.Information(
            "The simulated air is at {Frequency} MHz and {Rate} MS/s. Ctrl-C stops it.",
            world.FrequencyHz / 1e6,
            world.SampleRateHz / 1e6);
        if (!world.Latency.IsNone)
            Log.Information("Give veccomp-cp the same --scenario: it supplies the delays of control and results.");
        stop.WaitHandle.WaitOne();
        Log.Information("Stopped after {Seconds:0.###} s of virtual time.", server.Elapsed.TotalSeconds);
    }
}
