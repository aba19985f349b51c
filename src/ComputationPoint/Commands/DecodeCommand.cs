using System.CommandLine;
using Serilog;
using VecComp.Coding;
using VecComp.Files;
using VecComp.Files.Results;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Transceiver.Recordings;

namespace VecComp.ComputationPoint.Commands;

internal static class DecodeCommand
{
    public static Command Create()
    {
        var recording = new Argument<string>("BASE.sigmf-meta")
        {
            Description = "A recording, or an archive or collection of one",
        };
        var command = new Command("decode", "Computes a run's results again from its recording alone.") { recording };
        var output =
            command.AddFlag("--output", "FILE", "The results; JSON lines if it ends in .jsonl [standard output]");
        var format = ResultPrinter.AddFormatFlag(command);
        var force = command.AddSwitch("--force", "Overwrite earlier results");
        var tokenFile = TokenFlag.Create();
        command.Add(tokenFile);
        return command.Does((parsed, cancel) =>
        {
            string outputPath = parsed.GetValue(output) ?? "-";
            ResultFormat chosen = ResultPrinter.FormatOf(parsed.GetValue(format), outputPath);
            OutputFile.RefuseIfInput(outputPath, "--output", [parsed.GetValue(tokenFile)]);
            var token = AccessToken.Find(parsed.GetValue(tokenFile));
            using var opened = new Recording(parsed.GetRequiredValue(recording), token);
            Run(opened, outputPath, chosen, parsed.GetValue(force), cancel);
        });
    }

    private static void Run(
        Recording recording, string outputPath, ResultFormat format, bool force, CancellationToken cancel)
    {
        OutputFile.RefuseIfInput(outputPath, "--output", recording.Files.Paths);
        if (!force && outputPath != "-")
            OutputFile.RefuseExisting(outputPath, "--output");
        using var output = OutputFile.Create(outputPath, "--output");
        var writer = ResultWriter.Create(format, output.Stream, [], recording.Link.Code.Columns);
        var results = new ResultPrinter(writer, recording.Link.Code);
        RowCounts rows = ProgressBar.RunWriting(outputPath, "Decoding", progress =>
        {
            recording.Decode([results], progress, cancel);
            return results.Rows;
        });
        writer.Flush();
        output.Commit();
        if (recording.Files.Warning is { } warning)
            Log.Warning("{Warning}", warning);
        if (recording.Link.Check is { Key: null })
        {
            Log.Warning(
                "Could not check the rows, because the run had a token. Give it with {Way}.", AccessToken.WhereToPutIt);
        }
        else if (recording.Link.Check is { IsKeyed: true } && results.Checks is { Failed: > 0 } all
            && all.Failed == all.Blocks)
        {
            Log.Warning("No block passed its check. Is this the token that the run had?");
        }
        Log.Information("Decoded {Rows:N0} rows: {Statuses}.", rows.All, rows.ToString());
        Log.Information("  check      {Checks}", results.Checks.Describe(recording.Link, rows));
    }
}
