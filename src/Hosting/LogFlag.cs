using System.CommandLine;
using VecComp.Files;

namespace VecComp.Hosting;

/// <summary>Gives a command <c>--log</c>.</summary>
internal sealed class LogFlag(Command command)
{
    private readonly Option<string> option =
        command.AddFlag("--log", "FILE", "Also add the log to this file, with times and more detail");

    /// <param name="inUse">The run's other files, which the log must not be.</param>
    public void Start(ParseResult parsed, params IEnumerable<string?> inUse)
    {
        if (parsed.GetValue(option) is not { } path)
            return;
        if (path == "-")
            throw new InputException($"{option.Name} -: the log already goes to standard error. Name a file.");
        OutputFile.RefuseIfInput(path, option.Name, inUse);
        try
        {
            // Serilog would say nothing of a file that it cannot open.
            new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw OutputFile.Unwritable(path, option.Name, error);
        }
        Logs.Start(path);
    }
}
