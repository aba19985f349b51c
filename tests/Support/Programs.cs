using System.Diagnostics;

namespace VecComp.Tests.Support;

internal sealed record Outcome(int Status, string Output, string Error);

/// <summary>Runs the built programs as a user would.</summary>
internal static class Programs
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    public static string PathOf(string program) => Path.Combine(AppContext.BaseDirectory, program);

    /// <summary>Runs <c>veccomp</c> in a folder, with arguments split at spaces.</summary>
    public static Outcome VecComp(Scratch folder, string arguments) =>
        Run(folder, PathOf("veccomp"), arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public static Outcome Run(Scratch folder, string executable, params IEnumerable<string> arguments)
    {
        using Process process = Start(folder, executable, arguments);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{executable} did not end: {error.Result}");
        }
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public static Process Start(Scratch folder, string executable, params IEnumerable<string> arguments)
    {
        SkipIfQuick();
        return Process.Start(new ProcessStartInfo(executable, arguments)
        {
            WorkingDirectory = folder.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
    }

    /// <summary>Whatever starts a process calls this first, so <c>scripts/test --quick</c> needs no list.</summary>
    public static void SkipIfQuick() =>
        Assert.SkipWhen(Environment.GetEnvironmentVariable("VECCOMP_QUICK_TESTS") is not null, "It needs a process.");

    /// <summary>Bad input ends with status 2 and one line that holds every one of the words.</summary>
    public static void AssertRefused(this Outcome outcome, params string[] words)
    {
        Assert.True(outcome.Status == 2, $"Exit status {outcome.Status}: {outcome.Error}");
        string line = Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(words, word => Assert.Contains(word, line));
    }

    public static Outcome AssertCompleted(this Outcome outcome)
    {
        Assert.True(outcome.Status == 0, $"Exit status {outcome.Status}: {outcome.Error}");
        return outcome;
    }
}
