using System.CommandLine;
using VecComp.Hosting;

namespace VecComp.Benchmarks;

internal static class Program
{
    public static int Main(string[] arguments) => CommandLine.Run(
        new RootCommand("Times parts of VecComp Radio, beside a peer where there is one.")
        {
            ReceiverBenchmark.Create(),
            WeightsBenchmark.Create(),
            VoronoiBenchmark.Create(),
            NodeBenchmark.Create(),
            RealTimeBenchmark.Create(),
            RecordingBenchmark.Create(),
            AntennasBenchmark.Create(),
            SdpBenchmark.Create(),
            DesignTimeBenchmark.Create(),
            DecodersBenchmark.Create(),
        },
        arguments);
}
