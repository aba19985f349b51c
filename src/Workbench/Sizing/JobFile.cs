using System.Text;
using System.Text.RegularExpressions;
using VecComp.Channels;
using VecComp.Coding.Functions;
using VecComp.Files.Settings;

namespace VecComp.Workbench.Sizing;

/// <summary>Writes a plan as a job file: the given settings, and then the choices that they left open.</summary>
internal static partial class JobFile
{
    private static readonly string[] Paths = ["input", "codebook", "output", "report", "record"];

    /// <param name="folder">Where the file will lie, which its paths start from.</param>
    public static string Text(SettingsFile settings, Plan plan, string folder)
    {
        OrderedDictionary<string, string> choices = new()
        {
            ["mode"] = plan.Format.Scheme.Name,
            ["streams"] = $"{plan.Format.Streams}",
            ["spread"] = $"{plan.Format.Spread}",
        };
        string Moved(string path) => path == "-" ? path : Path.GetRelativePath(folder, path);
        string WithFilesMoved(string function) =>
            FunctionSpecs.Files([function], "").Distinct().ToArray() is [_, ..] files
            ? Regex.Replace(
                function,
                $@"(?<=[(\[:,]\s*[""']?)({string.Join('|', files.Select(Regex.Escape))})(?=[""']?\s*([)\],]|$))",
                file => Moved(Path.Combine(settings.FolderOf("functions"), file.Value)))
            : function;
        IReadOnlyList<string> Values(string key) =>
            Paths.Contains(key) || (key == "channel" && ConditionKeys.TracePath(settings) is not null)
            ? [Moved(settings.ResolvePath(key)!)]
            : key == "functions" ? [.. settings.List(key)!.Select(WithFilesMoved)]
            : settings.List(key)!;

        var text = new StringBuilder("# Written by 'veccomp plan'.\n");
        void Add(string key, params IReadOnlyList<string> values) => text.Append(key).Append(" = ")
            .Append(values is [string only] ? Toml(only) : TomlArray(values)).Append('\n');
        foreach (string key in JobKeys.All.Select(key => key.Name).Where(settings.Has).Except(choices.Keys))
            Add(key, Values(key));
        if (!settings.Has("missing"))
            Add("missing", plan.Job.Coding.Absences ? "true" : "false");

        text.Append("\n# What was planned. Without these three keys a run chooses for itself, and adapts to the air " +
            "that it finds.\n");
        foreach ((string key, string value) in choices)
            Add(key, value);
        return text.ToString();
    }

    public static string TomlArray(IEnumerable<string> values) => $"[{string.Join(", ", values.Select(Toml))}]";

    private static string Toml(string value) =>
        Bare().IsMatch(value) ? value : $"\"{string.Concat(value.Select(Escaped))}\"";

    private static string Escaped(char letter) =>
        letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}";

    [GeneratedRegex(@"^(true|false|-?(0|[1-9][0-9]{0,14})(\.[0-9]*[1-9])?)\z")]
    private static partial Regex Bare();
}
