using System.Text;
using VecComp.Files;
using VecComp.Files.Readings;

namespace VecComp.Workbench.Processes;

/// <summary>A temporary folder, private to this user, for the files that pass between a run's programs.</summary>
internal sealed class WorkFolder : IDisposable
{
    private const int RowsAtOnce = 1024;

    private readonly string folder;

    public WorkFolder()
    {
        try
        {
            folder = Directory.CreateTempSubdirectory("veccomp-").FullName;
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw new RunException(
                $"cannot make a folder in {Path.GetTempPath()}: {FileStatus.Cause(error)}. Set TMPDIR.", error);
        }
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Gives each node a file with its own column and nothing else. Returns their paths.</summary>
    public string[] SplitColumns(Func<IReadings> open)
    {
        using IReadings readings = open();
        string[] paths = [.. readings.NodeNames.Select((_, node) => PathOf($"node{node + 1}.csv"))];
        StringBuilder[] columns = [.. paths.Select(_ => new StringBuilder("reading\n"))];
        double[] row = new double[paths.Length];
        for (bool more = true; more;)
        {
            for (int rows = 0; rows < RowsAtOnce && (more = readings.Read(row, [])); rows++)
            {
                for (int node = 0; node < row.Length; node++)
                    columns[node].Append(row[node]).Append('\n');
            }

            // One file at a time: a thousand nodes would use up the descriptors that a process is allowed.
            foreach ((string path, StringBuilder column) in paths.Zip(columns))
            {
                Append(path, column.ToString());
                column.Clear();
            }
        }
        return paths;
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static void Append(string path, string text)
    {
        try
        {
            File.AppendAllText(path, text);
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw OutputStream.Failure(path, error);
        }
    }
}
