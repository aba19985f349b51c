using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using VecComp.Hosting;

namespace VecComp.Workbench.Processes;

/// <summary>How to start one of the three programs.</summary>
/// <param name="Title">What messages call it.</param>
internal sealed record Launch(string Title, string Program, IReadOnlyList<string> Arguments)
{
    public string? Folder { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    /// <summary>Gets each line of standard output, on a thread of its own.</summary>
    public Action<string>? Output { get; init; }

    /// <summary>The same for standard error.</summary>
    public Action<string>? Log { get; init; }
}

/// <summary>A running program that cannot outlive this process: see <see cref="ParentWatchdog"/>.</summary>
internal sealed class Child : IDisposable
{
    private const string ErrorMark = "error: ";

    private static readonly string[] RuntimeComplaints = ["Unhandled exception", "You must install"];

    private readonly Process process;
    private readonly string title;
    private string? lastError;

    public Child(Launch launch)
    {
        title = launch.Title;
        ProcessStartInfo start = Locate(launch.Program, launch.Arguments);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.WorkingDirectory = launch.Folder ?? "";
        start.Environment[ParentWatchdog.Variable] = "1";
        foreach ((string name, string value) in launch.Environment)
            start.Environment[name] = value;
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new RunException(
                $"cannot start {title} ({start.FileName}): {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}.",
                error);
        }
        Ended = Task.WhenAll(
            Follow(process.StandardOutput, launch.Output),
            Follow(process.StandardError, Note + launch.Log),
            process.WaitForExitAsync());
    }

    /// <summary>It has exited, and all that it wrote has been passed on.</summary>
    public Task Ended { get; }

    public bool Succeeded => Ended.IsCompletedSuccessfully && process.ExitCode == 0;

    /// <summary>Why it ended, in its own words where it left any.</summary>
    public Exception Failure => Ended.Exception?.InnerException ?? (process.ExitCode, lastError) switch
    {
        (CommandLine.BadInput, { } words) => new InputException($"{title}: {words}"),
        (CommandLine.Failed, { } words) => new RunException($"{title}: {words}"),
        (int status and > 128, null) => new RunException($"{title} was ended by signal {status - 128}."),
        (int status, null) => new RunException($"{title} ended with status {status}."),
        (int status, var words) => new RunException($"{title} ended with status {status}: {words}"),
    };

    public void AskToStop() => process.StandardInput.Close();

    public void Dispose()
    {
        AskToStop();
        if (!process.WaitForExit(ParentWatchdog.Grace))
            process.Kill();
        Task.WaitAny(Ended);
        process.Dispose();
    }

    /// <summary>A .NET tool is installed without runnable app hosts, so there the runtime's own host is used.</summary>
    private static ProcessStartInfo Locate(string program, IReadOnlyList<string> arguments)
    {
        string suffix = OperatingSystem.IsWindows() ? ".exe" : "";
        string path = Path.Combine(AppContext.BaseDirectory, program);
        string root = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        string host = Path.Combine(root, "dotnet" + suffix);
        if (File.Exists(path + suffix)
            && (OperatingSystem.IsWindows() || File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute)))
        {
            var start = new ProcessStartInfo(path + suffix, arguments);
            if (File.Exists(host))
                start.Environment["DOTNET_ROOT"] = root;
            return start;
        }
        return File.Exists(path + ".dll")
            ? new ProcessStartInfo(File.Exists(host) ? host : "dotnet", [path + ".dll", .. arguments])
            : throw new RunException(
                $"{program} is missing from {AppContext.BaseDirectory}. Build or install veccomp again.");
    }

    private static Task Follow(StreamReader stream, Action<string>? take) => Task.Factory.StartNew(
        () =>
        {
            // Closed on any fault, or the child would wait for ever on a full pipe.
            using (stream)
            {
                while (stream.ReadLine() is { } line)
                    take?.Invoke(line);
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private void Note(string line)
    {
        if (line.StartsWith(ErrorMark, StringComparison.Ordinal))
            lastError = line[ErrorMark.Length..];
        else if (RuntimeComplaints.Any(words => line.StartsWith(words, StringComparison.Ordinal)))
            lastError = line;
    }
}
