using Serilog;
using VecComp.Coding;
using VecComp.Files;
using VecComp.Files.Readings;
using VecComp.Files.Tables;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>What one row should have given, over the nodes that took part.</summary>
internal sealed record TrueRow(double[] Readings, int[] Levels, double[] Values);

/// <summary>A copy of the nodes' readings, to show beside the results. The receiver never sees it.</summary>
internal sealed class Truth(IReadings readings) : IDisposable
{
    private long rowsRead;
    private bool ended;

    /// <summary>Takes the columns that are named as the nodes are, or else every numeric one, in order.</summary>
    public static Truth Open(string path, IReadOnlyList<string> nodeNames)
    {
        if (path == InputFile.StandardInput || FileStatus.IsSpecial(path))
            throw new InputException($"--truth {path}: the readings must be in an ordinary file.");
        using var table = TableReader.Open(path, path);
        string[] unmatched = [.. nodeNames.ExceptBy(
            table.Columns.Select(column => Spelling.FoldHeading(column.Heading)), Spelling.FoldHeading)];
        if (unmatched.Length > 0 && unmatched.Length < nodeNames.Count)
        {
            throw new InputException(
                $"--truth {path}: some nodes have a column of their name, but {Spelling.Quote(unmatched[0])} has " +
                "none. Head the columns with the nodes' names.");
        }
        IReadOnlyList<string>? columns = unmatched is [] ? nodeNames : null;
        int found = ReadingsSurvey.Of(path, columns).NodeNames.Count;
        return found == nodeNames.Count
            ? new Truth(ReadingsReader.Open(path, columns))
            : throw new InputException(
                $"--truth {path}: {found} numeric columns for {nodeNames.Count} nodes. " +
                "Give the readings with a column for each node, or head the columns with the nodes' names.");
    }

    /// <summary>Of a frame's last row; null beyond the last reading. Snapshots must come in order.</summary>
    public TrueRow? Of(FrameSnapshot frame)
    {
        Code code = frame.Run.Plan.Link.Code;
        double[] row = new double[code.Nodes], values = new double[code.Columns.Count];
        if (!SkipTo(frame.LastRow, row))
            return null;
        for (int node = 0; node < row.Length; node++)
            row[node] = frame.Due[node] ? row[node] : double.NaN;
        int[] levels = Array.ConvertAll(row, code.Quantiser.Level);
        code.Evaluate(levels, values);
        return new TrueRow(row, levels, values[..frame.Values.Length]);
    }

    public void Dispose() => readings.Dispose();

    private bool SkipTo(long number, double[] row)
    {
        try
        {
            for (; !ended && rowsRead < number; rowsRead++)
                ended = !readings.Read(row, []);
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            Log.Warning("The dashboard goes on without true values: {Cause}", error.Message);
            ended = true;
        }
        return !ended;
    }
}
