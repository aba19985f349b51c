using System.CommandLine;
using Spectre.Console;
using VecComp.Common.Text;
using VecComp.Hosting;
using VecComp.Protocol.Jobs;
using VecComp.Protocol.Planning;
using VecComp.Protocol.Readings;
using VecComp.Workbench.Memory;
using VecComp.Workbench.Simulate;

namespace VecComp.Workbench.Demo;

internal static class DemoCommand
{
    private const int Rows = 24 * Greenhouse.RowsPerHour;
    private const int RowsBetweenShown = 2 * Greenhouse.RowsPerHour;

    public static Command Create() =>
        new Command("demo", "Runs a small synthetic example and shows the results beside the truth.").Does((_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        var job = Job.Read(SettingsFile.Parse(Greenhouse.Job, "the demo"), Greenhouse.Names);
        Plan plan = Planner.Plan(job, Rows, null, cancel);
        Console.WriteLine($"""
            {Greenhouse.Sensors} thermometers transmit at the same time, on the same frequencies, with no cable between them.
            A {job.ReceiveAntennas}-antenna receiver decodes these functions from the sum of their signals.
            The readings are synthetic and the air is simulated. True values are in brackets.

            """);

        Table table = new Table().Border(TableBorder.Simple).AddColumn("time");
        foreach (string column in (string[])[.. plan.Link.Code.Columns, "nodes"])
            table.AddColumn(column, cells => cells.RightAligned());
        table.AddColumn("status");
        SimulationResult result = new MemoryRun(plan, () => new ReadingsTable(Greenhouse.Names, Greenhouse.Rows().Take(Rows))).Run(
            row =>
            {
                if (row.Number % RowsBetweenShown == 1)
                    table.AddRow(Cells(row));
            },
            cancel);

        IAnsiConsole console = AnsiConsole.Console;
        console.Profile.Width = Math.Max(console.Profile.Width, 80);
        console.Write(table);
        foreach (string line in Summary.Lines(result))
            Console.WriteLine(line);
    }

    private static string[] Cells(ScoredRow row) =>
    [
        $"{row.Number / Greenhouse.RowsPerHour:00}:00",
        .. row.Values.Zip(row.Truth, (value, truth) => $"{value:0.##} [dim]({truth:0.##})[/]"),
        $"{row.Nodes}",
        $"[{(row.Exact ? "green" : "red")}]{row.Status.Word()}[/]",
    ];
}
