using System.Diagnostics;
using System.Globalization;
using VecComp.ComputationPoint.Control;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

/// <summary>
/// A program's private memory after a tenth of its rows, and near their end. The test reads the results through a pipe,
/// which holds the run back until it has looked.
/// </summary>
public sealed class LongRunTests : IDisposable
{
    private const int Early = 40_000, Late = 10 * Early, Rows = Late + 50_000;

    /// <summary>Less than the smallest object for each row. The collector's own swings are half of this.</summary>
    private const int MostGrowthBytes = 22 * (Late - Early);

    /// <summary>Keeps garbage, and code that is compiled a second time, from passing for growth.</summary>
    private static readonly string[] Steady = ["DOTNET_GCgen0size=40000", "DOTNET_TieredCompilation=0"];

    private readonly Testbed testbed = new();
    private readonly List<Process> programs = [];

    public LongRunTests() => testbed.WriteReadings(Rows);

    public void Dispose()
    {
        foreach (Process program in programs)
        {
            program.Kill();
            program.WaitForExit();
            program.Dispose();
        }
        testbed.Dispose();
    }

    [Fact]
    public void A_simulation_takes_no_more_memory_for_ten_times_the_rows() =>
        AssertFlat(Start("veccomp", "simulate --input readings.csv --functions sum --mode mmse --channel flat"));

    [Fact]
    public void A_computation_point_and_its_nodes_take_no_more_memory_for_ten_times_the_rows()
    {
        string radio = $"--profile loopback --air {testbed.Air.Address}";
        Process cp = Start("veccomp-cp", $"run job.toml --functions sum --channels 4 --listen 0 --record run {radio}");
        string line = Lines(cp.StandardError).First(line => line.Contains(ControlServer.Announcement));
        string node = $"run --cp {line[ControlServer.Announcement.Length..]} {radio}";
        Start("veccomp-node", $"{node} --input readings.csv --column east");
        Process piped = Start("veccomp-node", $"{node} --input - --column west");
        _ = piped.StandardInput.WriteAsync(File.ReadAllText(testbed.Folder.PathOf("readings.csv")));
        AssertFlat(cp);
    }

    private static IEnumerable<string> Lines(StreamReader stream)
    {
        while (stream.ReadLine() is { } line)
            yield return line;
    }

    private static long PrivateBytes(Process program) => 1024 * long.Parse(
        File.ReadLines($"/proc/{program.Id}/status").Single(line => line.Contains("RssAnon:"))[8..^2],
        CultureInfo.InvariantCulture);

    private void AssertFlat(Process writer)
    {
        long[] After(int rows)
        {
            Task<int> read = Task.Run(() => Lines(writer.StandardOutput).Take(rows).Count());
            Running.Await(() => read.IsCompleted, () => "the rows do not come");
            Assert.Equal(rows, read.Result);
            return [.. programs.Select(PrivateBytes)];
        }

        long[] early = After(Early), late = After(Late - Early);
        Assert.All(late.Zip(early), bytes => Assert.InRange(bytes.First, 0, bytes.Second + MostGrowthBytes));
    }

    private Process Start(string program, string arguments)
    {
        programs.Add(
            Programs.Start(testbed.Folder, "env", [.. Steady, Programs.PathOf(program), .. arguments.Split(' ')]));
        return programs[^1];
    }
}
