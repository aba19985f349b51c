using System.CommandLine;
using System.Numerics;
using System.Text.Json.Nodes;
using Serilog;
using VecComp.Coding;
using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Files;
using VecComp.Files.Settings;
using VecComp.Hosting;

namespace VecComp.Workbench.Design;

/// <summary><c>veccomp design</c>: makes and saves a codebook, or verifies a constellation from anywhere.</summary>
internal static class DesignCommand
{
    private const int CollisionsShown = 20;

    private static readonly SettingKey[] Keys =
    [
        new("function", "NAME", "The function, or several with commas between: max, quantile(0.9), s1*s2+s3, ..."),
        new("nodes", "K", "How many nodes take part."),
        new("levels", "Q", "How many levels a reading has."),
        new("range", "LO:HI", "The readings that the first and last levels stand for. Default: 0:Q-1."),
        new(
            "objective",
            Choices.All<DesignObjective>(),
            "Keep all values equally far apart, or in proportion. Default: exact."),
        new("slots", "T", "Complex numbers in each function's codeword. Default: 1."),
        new("method", Choices.All<DesignMethod>(), "Our search, or the paper's Algorithm 2 or 1. Default: refined."),
        new("missing", "on|off", "Add a slot that counts the nodes, and design for rows that lack some. Default: off."),
        new("output", "FILE", "Where the codebook goes. Default: standard output."),
        new("svg", "FILE", "Draw the constellation, and the sums in their Voronoi cells."),
        new("verify", "FILE", "Design nothing; check this codebook, or any JSON with points, for colliding inputs."),
    ];

    public static Command Create()
    {
        var command = new Command("design", "Design a constellation for a function, and save it as a codebook.");
        var flags = new SettingFlags(command, Keys);
        return command.Does((parsed, cancel) =>
        {
            SettingsFile settings = flags.Read(parsed);
            if (settings.Text("verify") is { } path)
                Verify(path, settings);
            else
                Design(settings, cancel);
        });
    }

    private static void Design(SettingsFile settings, CancellationToken cancel)
    {
        string function = settings.Text("function") ?? throw Needed("function");
        int nodes = settings.Integer("nodes", 1, Alphabet.MaximumNodes) ?? throw Needed("nodes");
        int levels = settings.Integer("levels", 2, Alphabet.MaximumLevels) ?? throw Needed("levels");
        var request = new CodingRequest([function], nodes, QuantiserOf(settings, levels))
        {
            Kind = CodingKind.Designed,
            Absences = settings.Flag("missing") ?? false,
            Slots = settings.Integer("slots", 1, Designer.MaximumSlots),
            Objective = settings.Choice<DesignObjective>("objective") ?? DesignObjective.Exact,
        };
        DesignMethod method = settings.Choice<DesignMethod>("method") ?? DesignMethod.Refined;

        string path = settings.Text("output") ?? "-";
        string[] inputs = [.. FunctionSpecs.Files(request.Functions, request.Folder)];
        if (path == "-" && settings.Text("svg") == "-")
            throw new InputException("--svg -: the codebook goes to standard output too. Name a file for one of them.");
        OutputFile.RefuseIfInput(path, "--output", inputs);
        using OutputFile output = OutputFile.Create(path, "--output");
        using OutputFile? drawing = OpenDrawing(settings, [path, .. inputs]);

        Codebook code =
            ProgressBar.Run("Designing", progress => CodeCatalogue.Design(request, method, progress, cancel));
        output.Save(Layout(CodeFile.ToJson(code)));
        Constellation[] designs = [.. code.Designed.Select(section => section.Constellation)];
        drawing?.Save(ConstellationPlot.Svg(designs));
        foreach (Constellation design in designs)
            Log.Information("{Summary:l}", Summary(design));
    }

    private static void Verify(string path, SettingsFile settings)
    {
        if (settings.Keys.FirstOrDefault(key => key is "output" or "slots" or "method" or "missing") is { } idle)
            throw settings.Error(idle, "--verify designs nothing. Drop one of the two flags.");
        using OutputFile? drawing = OpenDrawing(settings, [path]);
        Constellation[] designs = CodeFile.Load(path, json => settings.Text("function") is { } function
            ? [Foreign(CodeFile.PointsOf(json), function, settings)]
            : json.ContainsKey("format") || !json.ContainsKey("points")
                ? ((Codebook)CodeFile.FromJson(json)).Designed.Select(section => section.Constellation).ToArray()
                : throw new InputException("These points do not say what they compute. Add --function."));
        if (designs.Length > 0)
            drawing?.Save(ConstellationPlot.Svg(designs));

        IReadOnlyList<Collision> collisions = designs is [var only] ? only.Collisions(CollisionsShown + 1) : [];
        IEnumerable<string> lines = collisions.Count > 0
            ? collisions.Take(CollisionsShown).Select(collision => $"collision: {collision}")
            : designs.Select(Summary).Append("No inputs collide.");
        using OutputFile report = OutputFile.StandardOutput();
        report.Save(string.Concat(lines.Select(line => line + "\n")));
        if (collisions.Count > 0)
        {
            throw new RunException(
                $"{path} cannot compute {designs[0].Function.Name}: inputs with different values share a sum" +
                (collisions.Count > CollisionsShown ? $", of which {CollisionsShown} pairs are shown." : "."));
        }
    }

    private static Constellation Foreign(Complex[][][] points, string function, SettingsFile settings)
    {
        (int nodes, int levels) = (points.Length, points[0].Length);
        if ((settings.Integer("nodes") ?? nodes) != nodes || (settings.Integer("levels") ?? levels) != levels)
        {
            throw new InputException(
                $"These points are for {nodes} nodes at {levels} levels. Drop --nodes and --levels.");
        }
        var alphabet = Alphabet.Checked(nodes, QuantiserOf(settings, levels));
        return NodeColumns.MatchTo([], FunctionSpecs.Parse([function], alphabet, "")) is [var only]
            ? Constellation.FromPoints(
                only, points, settings.Choice<DesignObjective>("objective") ?? DesignObjective.Exact, null)
            : throw new InputException("Points are verified for one function at a time. Name one with --function.");
    }

    private static Quantiser QuantiserOf(SettingsFile settings, int levels) => settings.Text("range")?.Split(':') switch
    {
        null => new Quantiser(0, levels - 1, levels),
        [var from, var to] when Quantity.TryParse(from, null, out double low)
            && Quantity.TryParse(to, null, out double high) =>
            new Quantiser(low, high, levels),
        _ => throw settings.Error("range", "give the lowest and highest readings, as in 0:45."),
    };

    private static OutputFile? OpenDrawing(SettingsFile settings, string[] others)
    {
        OutputFile.RefuseIfInput(settings.Text("svg"), "--svg", others.Where(other => other != "-"));
        return Outputs.CreateIfNamed(settings.Text("svg"), "--svg");
    }

    private static string Summary(Constellation design)
    {
        string slots = design.Slots == 1 ? "1 slot" : $"{design.Slots} slots";
        string room = design.Bound is { } bound
            ? $", {Math.Max(0, Decibels.FromPower(bound / design.Margin)):F2} dB below the bound of {bound:G5}"
            : "";
        string owners = design.IsShared ? "all nodes share the constellation" : "each node has its own constellation";
        return $"{design.Function.Name}: margin {design.Margin:G5} in {slots}{room}; {owners}.";
    }

    // A line for each key, and for each node's points.
    private static string Layout(JsonObject json)
    {
        static string Value(JsonNode? value) => value is JsonArray { Count: > 0 } items && items[0] is not JsonValue
            ? $"[\n    {string.Join(",\n    ", items.Select(item => item!.ToJsonString()))}\n  ]"
            : value!.ToJsonString();

        return $"{{\n{string.Join(",\n", json.Select(entry => $"  \"{entry.Key}\": {Value(entry.Value)}"))}\n}}\n";
    }

    private static InputException Needed(string key) =>
        new($"--{key} is needed, as in: veccomp design --function max --nodes 4 --levels 8 --output max.json");
}
