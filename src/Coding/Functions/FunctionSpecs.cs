using System.Text.RegularExpressions;

namespace VecComp.Coding.Functions;

/// <summary>Reads functions as users write them: <c>[column=]function[(arguments)]</c>.</summary>
internal static partial class FunctionSpecs
{
    private static readonly string[] Plain =
        ["sum", "mean", "min", "max", "median", "product", "sumsq", "variance", "std", "range", "geomean", "majority"];

    private static readonly string[] Known =
        [.. Plain, "histogram", "quantile", "percentile", "count", "any", "affine", "convolution", "formula", "table"];

    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["average"] = "mean",
        ["avg"] = "mean",
        ["minimum"] = "min",
        ["maximum"] = "max",
        ["prod"] = "product",
        ["sumofsquares"] = "sumsq",
        ["var"] = "variance",
        ["stddev"] = "std",
        ["geometricmean"] = "geomean",
        ["gmean"] = "geomean",
        ["vote"] = "majority",
        ["majorityvote"] = "majority",
        ["mode"] = "majority",
        ["hist"] = "histogram",
        ["countabove"] = "count",
        ["conv"] = "convolution",
    };

    /// <param name="folder">Where relative file names start.</param>
    public static IReadOnlyList<Function> Parse(IEnumerable<string> specs, Alphabet alphabet, string folder) =>
        FunctionKinds.Create(
            [.. Split(string.Join(',', specs)).SelectMany(spec => Define(spec, alphabet, folder))
                .Take(FunctionKinds.MaximumColumns + 1)],
            alphabet);

    /// <summary>The files that the functions read, which no output may overwrite.</summary>
    public static IEnumerable<string> Files(IEnumerable<string> specs, string folder) =>
        Split(string.Join(',', specs)).Select(spec => Form().Match(spec))
            .Where(match => KindOf(match) is "affine" or "convolution" or "table")
            .SelectMany(match => Paths(match.Groups["argument"].Value, folder));

    /// <summary>Splits a list at the commas that are outside brackets.</summary>
    public static IReadOnlyList<string> Split(string list)
    {
        List<string> parts = [];
        int depth = 0, start = 0;
        for (int index = 0; index < list.Length && depth >= 0; index++)
        {
            depth += list[index] switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 };
            if (depth == 0 && list[index] == ',')
            {
                parts.Add(list[start..index].Trim());
                start = index + 1;
            }
        }
        if (depth != 0)
            throw Error(list[start..], "its brackets do not match.");
        parts.Add(list[start..].Trim());
        return [.. parts.Where(part => part.Length > 0)];
    }

    public static InputException Error(string spec, string problem) =>
        new($"Function {Spelling.Quote(spec)}: {problem}");

    private static IEnumerable<Definition> Define(string spec, Alphabet alphabet, string folder)
    {
        Match match = Form().Match(spec);
        string word = match.Groups["word"].Value, argument = match.Groups["argument"].Value.Trim();
        string? name = match.Groups["name"].Success ? match.Groups["name"].Value.Trim() : null;
        string kind = KindOf(match), body = match.Groups["body"].Value;
        if (name is not null && FormulaParser.MentionsReading(name) && FormulaParser.MentionsReading(body))
            throw Error(spec, "one = names a column. To compare readings, write ==.");
        if (Plain.Contains(kind) && argument.Length == 0)
            return [new Definition(name ?? word, kind, [])];
        return kind switch
        {
            "table" => [TableFile.Read(spec, name ?? kind, Paths(argument, folder), alphabet)],
            "formula" => [new Definition(name ?? kind, kind, [], argument)],
            "histogram" when argument.Length == 0 => Enumerable.Range(0, alphabet.Levels).Select(level =>
                new Definition($"{name ?? word}_{level}", "count", [alphabet.Quantiser.Value(level)], "=")),
            "quantile" or "percentile" => [QuantileOf(spec, name, argument, percent: kind == "percentile")],
            "count" or "any" => [CountOf(spec, name, argument, kind)],
            "affine" => CoefficientFiles.Affine(spec, name ?? kind, Paths(argument, folder), alphabet.Nodes),
            "convolution" => CoefficientFiles.Convolution(spec, name ?? kind, Paths(argument, folder), alphabet.Nodes),
            _ when FormulaParser.MentionsReading(body) => [new Definition(name ?? "formula", "formula", [], body)],
            _ when Known.Contains(kind) => throw Error(spec, $"{kind} takes no argument."),
            _ => throw Error(spec, Spelling.Nearest(word, Known) is { } nearest
                ? $"there is no such function. Did you mean '{nearest}'?"
                : $"there is no such function. Choose from {string.Join(", ", Known)}."),
        };
    }

    private static string KindOf(Match match)
    {
        string kind = Spelling.Fold(match.Groups["word"].Value).Replace("_", "", StringComparison.Ordinal);
        return Aliases.GetValueOrDefault(kind, kind);
    }

    private static Definition QuantileOf(string spec, string? name, string argument, bool percent)
    {
        double whole = percent || argument.EndsWith('%') ? 100 : 1;
        return Quantity.TryParse(argument.TrimEnd('%'), null, out double share) && share >= 0 && share <= whole
            ? new Definition(name ?? $"quantile_{share / whole:G12}", "quantile", [share / whole])
            : throw Error(spec, "give a share from 0 to 1, as in quantile(0.9), or write percentile(90).");
    }

    private static Definition CountOf(string spec, string? name, string argument, string kind)
    {
        string number = argument.TrimStart('<', '>', '=');
        string comparison = argument[..^number.Length] switch { "" => ">", "==" => "=", var typed => typed };
        if (!Count.Comparisons.Contains(comparison) || !Quantity.TryParse(number, null, out double threshold))
            throw Error(spec, $"give a threshold after >, >=, <, <= or =, as in {kind}(>20).");
        string words = comparison switch { ">" => "above", ">=" => "from", "<" => "below", "<=" => "to", _ => "at" };
        return new Definition(name ?? $"{kind}_{words}_{threshold}", kind, [threshold], comparison);
    }

    private static string[] Paths(string argument, string folder) =>
        [.. Split(argument).Select(file => Path.Combine(folder, file.Trim('"', '\'')))];

    [GeneratedRegex(
        @"^((?<name>\w[\w .-]*)=(?!=)\s*)?(?<body>(?<word>[A-Za-z][A-Za-z_-]*)\s*" +
        @"(\((?<argument>.*)\)|\[(?<argument>.*)\]|:(?<argument>.*))?|.*)$",
        RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Form();
}
