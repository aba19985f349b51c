using System.ComponentModel;
using System.Diagnostics;
using VecComp.Common;

namespace VecComp.Benchmarks;

/// <summary>A temporary folder for the files that other programs are run on.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("veccomp-benchmark-");

    /// <summary>Returns the program's standard output.</summary>
    public static string Run(string program, params string[] arguments)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, arguments)
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true
                })!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new RunException($"{program} failed: {errors.Result.Trim().Split('\n')[^1]}");
        }
        catch (Win32Exception error)
        {
            throw new RunException($"{program} is not installed. Start the benchmarks with benchmarks/run.", error);
        }
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);
}
