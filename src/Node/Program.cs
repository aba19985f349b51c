using System.CommandLine;
using VecComp.Hosting;
using VecComp.Transceiver;

namespace VecComp.Node;

internal static class Program
{
    static Program()
    {
        RealTimePriority.ReserveForRadio();
        GcSchedule.IsEnabled = true;
    }

    public static int Main(string[] arguments) => CommandLine.Run(
        new RootCommand("Sends one node's readings to a computation point, over the air.")
        {
            RunCommand.Create(),
            CheckCommand.Create(),
            DevicesCommand.Create(),
        },
        arguments);
}
