using System.CommandLine;
using VecComp.Hosting;

namespace VecComp.Node;

internal static class Program
{
    public static int Main(string[] arguments) => CommandLine.Run(
        new RootCommand("Sends one node's readings to a computation point, over the air.")
        {
            RunCommand.Create(),
            CheckCommand.Create(),
            DevicesCommand.Create(),
        },
        arguments);
}
