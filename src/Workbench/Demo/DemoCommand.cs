using System.CommandLine;
using Spectre.Console;
using VecComp.Channels;
using VecComp.Coding;
using VecComp.ComputationPoint.Commands;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Link.Schemes;
using VecComp.Protocol.Access;
using VecComp.Simulator;
using VecComp.Workbench.Simulate;

namespace VecComp.Workbench.Demo;

internal static class DemoCommand
{
    private const int HoursBetweenShown = 2, FieldRowsPerHour = 1800, ExactRowsPerHour = 120;

    /// <summary>Each of these asks for something that the field job does not give.</summary>
    private static readonly string[] ExactKeys = ["functions", "mode", "coding", "row_interval", "min_ok"];

    public static Command Create()
    {
        var command = new Command("demo", "Runs a small synthetic example and shows the results beside the truth.");
        var live = command.AddSwitch("--live", "Run until stopped, with a dashboard and controls in the browser");
        var exact = command.AddSwitch(
            "--exact", "Exact mean, max, min and median of 12 nodes. --live, --functions and --mode imply it");
        var dashboard = new DashboardFlag(command);
        Option<string> tokenFile = TokenFlag.Create();
        command.Options.Add(tokenFile);
        var flags = new SettingFlags(
            command,
            [
                new SettingKey("nodes", "K", "How many thermometers there are [50; 12 with --exact]"),
                .. JobKeys.Link.Where(key =>
                    key.Name is "functions" or "levels" or "mode" or "coding" or "rx" or "tx" or "row_interval"),
                .. ConditionKeys.All,
                JobKeys.MinimumOk,
            ]);
        return command.Does((parsed, cancel) =>
        {
            SettingsFile given = flags.Read(parsed);
            bool paper = SchemeList.Find(given.Text("mode") ?? "") == SchemeList.Paper;
            bool isLive = parsed.GetValue(live) || dashboard.IsGiven(parsed);
            bool inField = !isLive && !parsed.GetValue(exact) && !ExactKeys.Any(given.Has);
            string text = inField ? Greenhouse.FieldJob : paper ? Greenhouse.PaperJob : Greenhouse.ExactJob;
            SettingsFile settings = flags.Apply(parsed, SettingsFile.Parse(text, "the demo"));
            var greenhouse = new Greenhouse(
                settings.Integer("nodes", 2, JobLimits.Nodes)!.Value, inField ? FieldRowsPerHour : ExactRowsPerHour);
            var job = Job.Read(settings, greenhouse.Names, greenhouse.HasDropOuts);
            job = paper ? job with { Spread = SchemeList.Paper.MostSpread } : job;
            var minimumOk = MinimumOk.Read(settings);
            TestbedFootprint.RequireLeast(job);
            if (isLive)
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
        (int rows, int perHour) = (24 * greenhouse.RowsPerHour, greenhouse.RowsPerHour);
        Plan plan = Planner.Plan(job, rows, null, cancel);
        Console.WriteLine($"""
            {job.Nodes} thermometers transmit a day's readings at the same time, on the same frequencies,
            with no cable {(job.Control == ControlPath.Air ? "or network " : "")}between them.
            A {job.ReceiveAntennas}-antenna receiver decodes these functions from the sum of their signals.
            The readings are synthetic and the air is simulated. True values are in brackets.

            """);

        Table table = new Table().Border(TableBorder.Simple).AddColumn("time");
        foreach (string column in (string[])[.. plan.Link.Code.Columns, "nodes"])
            table.AddColumn(column, cells => cells.RightAligned());
        table.AddColumn("status");
        void Show(ScoredRow row)
        {
            if (row.Number % (HoursBetweenShown * perHour) == 1)
                table.AddRow(Cells(row, perHour));
        }
        var run = new MemoryRun(
            plan, () => new ReadingsTable(greenhouse.Names, greenhouse.Rows(job.Coding.Absences).Take(rows)));
        SimulationResult result = run.Run(Show, cancel);

        IAnsiConsole console = AnsiConsole.Console;
        console.Profile.Width = Math.Max(console.Profile.Width, 80);
        console.Write(table);
        foreach (string line in Summary.Lines(result))
            Console.WriteLine(line);
        double share = (double)result.Airtime.AllIn / result.Airtime.Collecting;
        Console.WriteLine(job.Coding.ToleratesQuantiserError
            ? $"""

                That is {100 * share:F0}% of the airtime of collecting, with joining and all control counted.
                The means are uncertain because they need not be exact: compare the air's error with the quantiser's.
                For exact and checked results, add --exact. To watch in a browser, add --live.
                """
            : "\nFor people moving about, add --scenario room. To watch in a browser, add --live.");
        return result.Score.Statuses;
    }

    private static string[] Cells(ScoredRow row, int rowsPerHour) =>
    [
        $"{row.Number / rowsPerHour:00}:00",
        .. row.Values.Zip(row.Truth, (value, truth) => $"{value:0.##} [dim]({truth:0.##})[/]"),
        $"{row.Nodes}",
        $"[{(row.Status == RowStatus.Ok ? row.Exact ? "green" : "red" : "yellow")}]{row.Status.Word()}[/]",
    ];
}
