using System.CommandLine;
using Serilog;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Experiments;
using VecComp.Workbench.Sweep;

namespace VecComp.Workbench.Reproduce;

internal static class ReproduceCommand
{
    public static OrderedDictionary<string, Func<Study, Findings>> Experiments { get; } = new()
    {
        ["antennas"] = AntennasExperiment.Run,
        ["nodes"] = NodesExperiment.Run,
        ["functions"] = FunctionsExperiment.Run,
        ["complexity"] = ComplexityExperiment.Run,
        ["affine"] = WeightedSumExperiment.Affine.Run,
        ["convolution"] = WeightedSumExperiment.Convolution.Run,
        ["theorems"] = TheoremExperiment.Run,
        ["correlation"] = ArguedExperiments.Correlation,
        ["csi"] = ArguedExperiments.ChannelKnowledge,
    };

    public static Command Create()
    {
        var names = new Argument<string[]>("NAME")
        {
            Description = $"Any of {string.Join(", ", Experiments.Keys)} [all]",
        };
        Option<string> output = OutputFolder.Flag("The folder for the figures, their tables and report.html");
        var command =
            new Command("reproduce", "Repeats the paper's experiments, and judges its claims.") { names, output };
        var quick = command.AddSwitch("--quick", "Few trials, for a first look");
        var threads = Workers.AddFlag(command);
        var flags = new SettingFlags(command, [new SettingKey("seed", "N", "Decides every trial [1]")]);
        return command.Does((parsed, cancel) => Run(
            new Study((ulong)(flags.Read(parsed).Integer("seed") ?? 1), parsed.GetValue(quick),
                Workers.From(parsed.GetValue(threads), cancel)),
            Chosen(parsed.GetValue(names) ?? []),
            new OutputFolder(parsed.GetValue(output)!)));
    }

    private static string[] Chosen(string[] typed)
    {
        string[] names = [.. typed.Select(Spelling.Fold)];
        if (names.Except(Experiments.Keys).FirstOrDefault(name => name != "all") is { } unknown)
        {
            throw new InputException(
                $"There is no experiment {Spelling.Quote(unknown)}. Choose from " +
                $"{string.Join(", ", Experiments.Keys)}.");
        }
        return [.. Experiments.Keys.Where(name => names is [] || names.Contains("all") || names.Contains(name))];
    }

    private static void Run(Study study, string[] names, OutputFolder folder)
    {
        List<Findings> experiments = [];
        Dictionary<string, string> drawings = [];
        foreach (string name in names)
        {
            Findings findings = Experiments[name](study with { Title = name });
            experiments.Add(findings);
            foreach (Figure figure in findings.Figures)
            {
                folder.Write($"{figure.Name}.csv", figure.ToCsv());
                folder.Write($"{figure.Name}.svg", drawings[figure.Name] = ChartSvg.Draw(figure.ToChart()));
            }
            foreach (Claim claim in findings.Claims)
                Console.WriteLine($"{name,-12} {claim.Verdict,-14} {claim.Statement}");
        }

        static string[] Row(string name, Claim claim) =>
        [
            name, claim.Statement, claim.Verdict, claim.Rule, $"{claim.Passed}", $"{claim.Cases.Count}", claim.Evidence,
        ];
        IEnumerable<string[]> verdicts = names.Zip(experiments)
            .SelectMany(each => each.Second.Claims.Select(claim => Row(each.First, claim)));
        folder.Write(
            "verdicts.csv",
            OutputFolder.Csv(
                [["experiment", "claim", "verdict", "rule", "cases_passed", "cases", "evidence"], .. verdicts]));
        folder.Write("report.html", HtmlReport.Text(study, experiments, drawings));
        Log.Information("Wrote {Report}, and each figure's SVG and CSV beside it.", folder.PathOf("report.html"));
    }
}
