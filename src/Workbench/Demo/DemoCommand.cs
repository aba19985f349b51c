using System.CommandLine;
using Spectre.Console;
using VecComp.Channels;
using VecComp.Coding;
using VecComp.ComputationPoint.Commands;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Files.Readings;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Link.Schemes;
using VecComp.Protocol.Access;
using VecComp.Simulator;
using VecComp.Workbench.Simulate;

namespace VecComp.Workbench.Demo;

internal static class DemoCommand
{
    private const int Rows = 24 * Greenhouse.RowsPerHour;
    private const int RowsBetweenShown = 2 * Greenhouse.RowsPerHour;

    public static Command Create()
    {
        var command = new Command("demo", "Runs a small synthetic example and shows the results beside the truth.");
        var live = command.AddSwitch("--live", "Run until stopped, with a dashboard and controls in the browser");
        var dashboard = new DashboardFlag(command);
        Option<string> tokenFile = TokenFlag.Create();
        command.Options.Add(tokenFile);
        var flags = new SettingFlags(
            command,
            [
                new SettingKey("nodes", "K", $"How many thermometers there are [{Greenhouse.UsualSensors}]"),
                .. JobKeys.Link.Where(key =>
                    key.Name is "functions" or "levels" or "mode" or "coding" or "rx" or "tx" or "row_interval"),
                .. ConditionKeys.All,
                JobKeys.MinimumOk,
            ]);
        return command.Does((parsed, cancel) =>
        {
            bool paper = SchemeList.Find(flags.Read(parsed).Text("mode") ?? "") == SchemeList.Paper;
            SettingsFile settings =
                flags.Apply(parsed, SettingsFile.Parse(paper ? Greenhouse.PaperJob : Greenhouse.Job, "the demo"));
            var greenhouse = new Greenhouse(settings.Integer("nodes", 2, JobLimits.Nodes) ?? Greenhouse.UsualSensors);
            var job = Job.Read(settings, greenhouse.Names, greenhouse.HasDropOuts);
            job = paper ? job with { Spread = SchemeList.Paper.MostSpread } : job;
            var minimumOk = MinimumOk.Read(settings);
            TestbedFootprint.RequireLeast(job);
            if (parsed.GetValue(live) || dashboard.IsGiven(parsed))
            {
                if (((string[])["row_interval", "min_ok"]).FirstOrDefault(settings.Has) is { } key)
                    throw settings.Error(key, "the live demo has its own pace, and no end. Leave out one of the two.");
                var token = AccessToken.Find(parsed.GetValue(tokenFile));
                LiveDemo.Run(job, greenhouse, dashboard.Read(parsed, token), token, cancel);
            }
            else
            {
                minimumOk.Require(Run(job, greenhouse, cancel));
            }
        });
    }

    private static RowCounts Run(Job job, Greenhouse greenhouse, CancellationToken cancel)
    {
        Plan plan = Planner.Plan(job, Rows, null, cancel);
        Console.WriteLine($"""
            {job.Nodes} thermometers transmit at the same time, on the same frequencies,
            with no cable between them.
            A {job.ReceiveAntennas}-antenna receiver decodes these functions from the sum of their signals.
            The readings are synthetic and the air is simulated. True values are in brackets.

            """);

        Table table = new Table().Border(TableBorder.Simple).AddColumn("time");
        foreach (string column in (string[])[.. plan.Link.Code.Columns, "nodes"])
            table.AddColumn(column, cells => cells.RightAligned());
        table.AddColumn("status");
        void Show(ScoredRow row)
        {
            if (row.Number % RowsBetweenShown == 1)
                table.AddRow(Cells(row));
        }
        var run = new MemoryRun(plan, () => new ReadingsTable(greenhouse.Names, greenhouse.Rows().Take(Rows)));
        SimulationResult result = run.Run(Show, cancel);

        IAnsiConsole console = AnsiConsole.Console;
        console.Profile.Width = Math.Max(console.Profile.Width, 80);
        console.Write(table);
        foreach (string line in Summary.Lines(result))
            Console.WriteLine(line);
        Console.WriteLine("\nFor people moving about, add --scenario room. To watch in a browser, add --live.");
        return result.Score.Statuses;
    }

    private static string[] Cells(ScoredRow row) =>
    [
        $"{row.Number / Greenhouse.RowsPerHour:00}:00",
        .. row.Values.Zip(row.Truth, (value, truth) => $"{value:0.##} [dim]({truth:0.##})[/]"),
        $"{row.Nodes}",
        $"[{(row.Exact ? "green" : "red")}]{row.Status.Word()}[/]",
    ];
}
