using System.Runtime.ExceptionServices;
using Serilog;
using VecComp.Files;

namespace VecComp.Hosting;

/// <summary>Reports a failure that no code foresaw in one line. Its trace goes only to the log file.</summary>
internal static class UnhandledExceptions
{
    public static void Report(Exception error)
    {
        Log.Debug(error, "An unforeseen failure.");
        Log.Error("{Message:l}", Explain(error));
    }

    /// <summary>Without this, a failure on a thread of the program's own would print its trace and abort.</summary>
    public static void WatchOtherThreads() =>
        ExceptionHandling.SetUnhandledExceptionHandler(error =>
        {
            Report(error);
            Log.CloseAndFlush();
            Environment.Exit(CommandLine.Failed);
            return true;
        });

    public static string Explain(Exception error) => error switch
    {
        AggregateException or TypeInitializationException when error.InnerException is { } inner => Explain(inner),
        InputException or RunException => error.Message,
        OutOfMemoryException =>
            $"out of memory: this process may use {MemoryBudget.AvailableBytes >> 20:N0} MB. Give it more, or use " +
            "fewer nodes, antennas or functions.",
        IOException or UnauthorizedAccessException => $"reading or writing failed: {FileStatus.Cause(error)}.",
        _ => $"a fault in this program: {error.GetType().Name} in {error.TargetSite?.DeclaringType?.Name}." +
            $"{error.TargetSite?.Name}: {Spelling.OneLine(error.Message, 300).TrimEnd('.')}. Please report it, " +
            "with the command and any --log file.",
    };
}
