using System.CommandLine;
using System.CommandLine.Help;
using Serilog;

namespace VecComp.Hosting;

/// <summary>
/// Runs one of the programs. Whatever goes wrong ends as one line on standard error and an exit status: 1 if the run
/// failed, 2 if the input or usage was wrong.
/// </summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int BadInput = 2;

    public static int Run(RootCommand root, string[] arguments)
    {
        Logs.Start();
        UnhandledExceptions.WatchOtherThreads();
        root.Options.OfType<HelpOption>().Single().Action = new TopicHelp();
        try
        {
            ParseResult parsed = root.Parse(
                arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            RefuseMisuse(parsed);
            InstructionChoice.Apply(
                Environment.GetEnvironmentVariable(InstructionChoice.Variable), InstructionChoice.Variable);
            return parsed.Invoke(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            return Report(error.Message, error is InputException ? BadInput : Failed);
        }
        catch (OperationCanceledException)
        {
            return Report("stopped before the end.", Failed);
        }
        catch (Exception error)
        {
            UnhandledExceptions.Report(error);
            return Failed;
        }
        finally
        {
            Log.CloseAndFlush();
        }
    }

    /// <summary>Gives a command its work. The token is cancelled by Ctrl-C or SIGTERM.</summary>
    public static Command Does(this Command command, Action<ParseResult, CancellationToken> action)
    {
        command.SetAction(parsed =>
        {
            using var interrupt = new Interrupt();
            action(parsed, interrupt.Token);
            return 0;
        });
        return command;
    }

    private static void RefuseMisuse(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See '{RootCommand.ExecutableName}{(command is RootCommand ? "" : " " + command.Name)} --help'.";

        // A misspelt flag may have been taken for a file name.
        string? unknown = parsed.CommandResult.Tokens.Select(token => token.Value)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        if (parsed.Errors.Count == 0 && unknown is null)
            return;
        if ((unknown ?? parsed.UnmatchedTokens.ElementAtOrDefault(0)) is not { } word)
            throw new InputException($"{parsed.Errors[0].Message} {help}");

        IEnumerable<string> known = command.Options.Concat<Symbol>(command.Subcommands).Select(symbol => symbol.Name);
        string advice = Spelling.Nearest(word, known) is { } nearest ? $"Did you mean '{nearest}'?" : help;
        throw new InputException($"{Spelling.Quote(word)} is not understood. {advice}");
    }

    private static int Report(string message, int status)
    {
        Log.Error("{Message:l}", message);
        return status;
    }
}
