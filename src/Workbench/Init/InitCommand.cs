using System.CommandLine;
using Serilog;
using VecComp.Hosting;
using VecComp.Radio.Profiles;
using VecComp.Workbench.Demo;

namespace VecComp.Workbench.Init;

/// <summary><c>veccomp init</c>: files to start from, which run as they are.</summary>
internal static class InitCommand
{
    private const string UsualProfile = "b210";
    private const int Nodes = 4;
    private const int RowsPerHour = 4;

    private static readonly Greenhouse Greenhouse = new(12);

    public static Command Create()
    {
        var command = new Command("init", "Writes a commented job and radio profile, with readings to try them on.");
        var folder = command.AddOptionalArgument("FOLDER", "Where the files go [here]");
        var profile = command.AddFlag(
            "--profile", "NAME", $"The radio: one of {string.Join(", ", ProfileFiles.BuiltIn)} [{UsualProfile}]");
        var force = command.AddSwitch("--force", "Overwrite files of the same names");
        return command.Does((parsed, _) =>
            Write(parsed.GetValue(folder) ?? "", parsed.GetValue(profile) ?? UsualProfile, parsed.GetValue(force)));
    }

    private static void Write(string folder, string profile, bool force)
    {
        string builtIn = ProfileFiles.BuiltIn.FirstOrDefault(name => Spelling.Fold(name) == Spelling.Fold(profile))
            ?? throw new InputException(
                $"--profile {Spelling.Quote(profile)}: choose one of {string.Join(", ", ProfileFiles.BuiltIn)}.");
        (string Path, string Text)[] files =
        [
            (Path.Combine(folder, "job.toml"), Job()),
            (Path.Combine(folder, "radio.toml"), ProfileFiles.Text(builtIn)),
            (Path.Combine(folder, "readings.csv"), Readings()),
        ];
        if (!force && files.Select(file => file.Path).FirstOrDefault(Path.Exists) is { } taken)
            throw new InputException($"{taken} exists. Name another folder, or add --force to overwrite it.");

        Outputs.CreateFolder(folder, "init");
        foreach ((string path, string text) in files)
            Outputs.Save(path, "init", text);
        Log.Information(
            "Wrote {Files}. Try: veccomp simulate {Job}",
            string.Join(", ", files.Select(file => file.Path)),
            files[0].Path);
    }

    private static string Job()
    {
        using var reader = new StreamReader(typeof(InitCommand).Assembly.GetManifestResourceStream("init/job.toml")!);
        return reader.ReadToEnd();
    }

    private static string Readings() => string.Concat(Greenhouse.Rows()
        .Where((_, row) => row % (Greenhouse.RowsPerHour / RowsPerHour) == 0)
        .Take(24 * RowsPerHour)
        .Select((row, index) =>
            $"{index / RowsPerHour:00}:{index % RowsPerHour * 60 / RowsPerHour:00},{string.Join(',', row[..Nodes])}\n")
        .Prepend($"time,{string.Join(',', Greenhouse.Names.Take(Nodes))}\n"));
}
