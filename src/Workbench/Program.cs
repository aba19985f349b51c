using System.CommandLine;
using VecComp.Hosting;
using VecComp.Workbench.Air;

namespace VecComp.Workbench;

internal static class Program
{
    public static int Main(string[] arguments) => CommandLine.Run(
        new RootCommand("Computes functions of many nodes' readings over a simulated radio link.")
        {
            Demo.DemoCommand.Create(),
            Init.InitCommand.Create(),
            Simulate.SimulateCommand.Create(),
            Design.DesignCommand.Create(),
            Sizing.PlanCommand.Create(),
            Reproduce.ReproduceCommand.Create(),
            Sweep.SweepCommand.Create(),
            AirCommand.Create(),
            Bench.BenchCommand.Create(),
        },
        arguments);
}
