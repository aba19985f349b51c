using System.CommandLine;
using VecComp.Hosting;
using VecComp.Transceiver;

namespace VecComp.ComputationPoint;

internal static class Program
{
    static Program()
    {
        RealTimePriority.ReserveForRadio();
        GcSchedule.IsEnabled = true;
    }

    public static int Main(string[] arguments) => CommandLine.Run(
        new RootCommand("Decodes functions of the nodes' readings from the sum of their signals.")
        {
            Commands.RunCommand.Create(),
            Commands.DecodeCommand.Create(),
            CheckCommand.Create(),
            DevicesCommand.Create(),
        },
        arguments);
}
