using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using VecComp.Files;
using VecComp.Files.Results;

namespace VecComp.ComputationPoint.Commands;

/// <summary>How much of an interrupted run's output stands: whole lines, up to the last row.</summary>
/// <param name="Rows">The last row's number.</param>
/// <param name="Bytes">Where its line ends.</param>
internal sealed partial record EarlierResults(long Rows, long Bytes)
{
    private const int LongestLine = 1 << 22;

    public static EarlierResults None { get; } = new(0, 0);

    /// <summary>Refuses a file that no job with these columns wrote, so that resuming never spoils another.</summary>
    public static EarlierResults Of(string path, ResultFormat format, IReadOnlyList<string> columns)
    {
        if (path == "-" || FileStatus.IsSpecial(path))
            throw new InputException("--resume goes on from the last row of a file. Name that file with --output.");
        if (!File.Exists(path))
            return None;
        using Stream file = InputFile.Open(path);
        if (file.Length == 0)
            return None;

        byte[] window = new byte[Math.Min(file.Length, LongestLine)];
        file.ReadExactly(window);
        string firstLine = Line(window.AsSpan(0, Math.Max(0, window.IndexOf((byte)'\n'))));
        if (Shape(firstLine, format) != Shape(FirstLineOf(format, columns), format))
            throw Foreign(path, "its columns are not this job's, or a spreadsheet has saved it in another form");

        file.Position = file.Length - window.Length;
        file.ReadExactly(window);
        int start = window.LastIndexOf((byte)'\n') + 1, end;
        string lastLine;
        do
        {
            end = start;
            start = window.AsSpan(0, Math.Max(0, end - 1)).LastIndexOf((byte)'\n') + 1;
            lastLine = Line(window.AsSpan(start..end));
        }
        while (lastLine.Length == 0 && start > 0);
        long bytes = file.Length - window.Length + end;
        return RowLine().Match(lastLine) is { Success: true } row
            ? new EarlierResults(long.Parse(row.Groups[1].ValueSpan, CultureInfo.InvariantCulture), bytes)
            : start == 0 && lastLine == firstLine && format == ResultFormat.Csv ? new EarlierResults(0, bytes)
            : throw Foreign(path, "its last whole line is not a row of results");
    }

    /// <summary>Without the byte-order mark, carriage return or spaces that an editor may have added.</summary>
    private static string Line(ReadOnlySpan<byte> bytes) =>
        Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF').TrimEnd();

    private static string FirstLineOf(ResultFormat format, IReadOnlyList<string> columns)
    {
        using var sample = new MemoryStream();
        var writer = ResultWriter.Create(format, sample, [], columns);
        writer.Write(1, [], new double[columns.Count], 0, RowStatus.Ok);
        writer.Flush();
        return Encoding.UTF8.GetString(sample.ToArray()).Split('\n')[0];
    }

    private static string Shape(string line, ResultFormat format) =>
        format == ResultFormat.Csv ? line : JsonValue().Replace(line, "");

    private static InputException Foreign(string path, string why) =>
        new($"--resume: cannot add to {path}: {why}. Use the job that wrote it, or another --output.");

    [GeneratedRegex("""(?<=":)[^,}]*""")]
    private static partial Regex JsonValue();

    [GeneratedRegex("""^(?:\{"row":)?([0-9]{1,15}),.*(?:ok|uncertain|lost)(?:"\})?$""")]
    private static partial Regex RowLine();
}
