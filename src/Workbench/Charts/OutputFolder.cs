using System.CommandLine;
using VecComp.Files;
using VecComp.Hosting;

namespace VecComp.Workbench.Charts;

/// <summary>A folder of tables and charts. Each file appears whole or not at all.</summary>
internal sealed class OutputFolder
{
    private const string FlagName = "--output";

    private readonly string?[] inputs;

    /// <summary>Creates the folder, and finds out now whether it can be written.</summary>
    /// <param name="inputs">Files that must not be overwritten.</param>
    public OutputFolder(string path, params string?[] inputs)
    {
        (Path, this.inputs) = (path, inputs);
        if (path is "" or "-" || File.Exists(path))
            throw new InputException($"{FlagName} {path}: several files are written, so name a folder.");
        Outputs.CreateFolder(path, FlagName);
        OutputFile.Create(PathOf(".probe"), FlagName).Dispose();
    }

    public string Path { get; }

    public static Option<string> Flag(string description) =>
        new(FlagName) { Description = description, HelpName = "DIR", Required = true };

    public static string Csv(IEnumerable<IEnumerable<string>> rows) =>
        string.Concat(rows.Select(row => string.Join(',', row.Select(Quoted)) + "\n"));

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public void RefuseIfInput(string name) => OutputFile.RefuseIfInput(PathOf(name), FlagName, inputs);

    public void Write(string name, string text)
    {
        RefuseIfInput(name);
        Outputs.Save(PathOf(name), FlagName, text);
    }

    private static string Quoted(string cell) => cell.AsSpan().ContainsAny(",\"\r\n")
        ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : cell;
}
