using System.Diagnostics;

namespace VecComp.Tests.Support;

/// <summary>A program in the background, whose lines a test can wait for. It is killed when disposed of.</summary>
internal sealed class Running : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly List<string> output = [];
    private readonly List<string> log = [];
    private readonly Thread[] readers;

    public Running(Process process)
    {
        Process = process;
        readers = [Follow(process.StandardOutput, output), Follow(process.StandardError, log)];
    }

    public Process Process { get; }

    public string[] Output => Copy(output);

    public string[] Log => Copy(log);

    /// <param name="state">What a failure shows.</param>
    public static void Await(Func<bool> condition, Func<string> state)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            if (waited.Elapsed > Patience)
                Assert.Fail($"Waited in vain: {state()}");
        }
    }

    public void Await(Func<bool> condition) => Await(
        () =>
        {
            bool ended = !readers.Any(reader => reader.IsAlive), met = condition();
            Assert.True(met || !ended, $"The program has ended: {this}");
            return met;
        },
        ToString);

    /// <summary>Waits until this many lines of the log hold the words, and returns the last of them.</summary>
    public string AwaitLog(string words, int times = 1)
    {
        Await(() => Log.Count(line => line.Contains(words)) >= times);
        return Log.Last(line => line.Contains(words));
    }

    public void Type(string line)
    {
        Process.StandardInput.WriteLine(line);
        Process.StandardInput.Flush();
    }

    public void Signal(string name) => Signal(Process.Id, name);

    public static void Signal(int processId, string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {processId}"]);
        kill.WaitForExit();
    }

    public Outcome AwaitEnd()
    {
        Await(() => Process.HasExited && !readers.Any(reader => reader.IsAlive), ToString);
        return new Outcome(Process.ExitCode, string.Join('\n', Output), ToString());
    }

    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        AwaitEnd();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }

    public override string ToString() => string.Join('\n', Log);

    private static string[] Copy(List<string> lines)
    {
        lock (lines)
            return [.. lines];
    }

    private static Thread Follow(StreamReader stream, List<string> lines)
    {
        var reader = new Thread(() =>
        {
            while (stream.ReadLine() is { } line)
            {
                lock (lines)
                    lines.Add(line);
            }
        });
        reader.Start();
        return reader;
    }
}
