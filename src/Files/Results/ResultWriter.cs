using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace VecComp.Files.Results;

/// <summary>
/// Writes results: row, labels, a column per function, nodes, status. Only whole lines reach the stream, so a reader
/// that follows the file, or finds it after a kill, never sees half a number.
/// </summary>
internal sealed class ResultWriter
{
    private const int FlushBytes = 1 << 16;
    private const int LongestNumber = 32;

    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",\"\r\n;\t");

    private static readonly string[] StatusWords = [.. Enum.GetValues<RowStatus>().Select(status => status.Word())];

    private readonly ArrayBufferWriter<byte> lines = new(2 * FlushBytes);
    private readonly FractionTexts fractions = new();
    private readonly Stream stream;
    private readonly bool json;
    private readonly int labelCount;

    // What stands before each field: a comma in CSV, the key in JSON.
    private readonly byte[][] leads;

    private ResultWriter(bool json, Stream stream, int labelCount, string[] names)
    {
        (this.json, this.stream, this.labelCount) = (json, stream, labelCount);
        leads = [.. names.Select((name, field) => Encoding.UTF8.GetBytes(
            json ? $"{(field == 0 ? '{' : ',')}\"{JsonText(name).Value}\":" : field == 0 ? "" : ","))];
        if (json)
            return;
        for (int field = 0; field < names.Length; field++)
        {
            lines.Write(leads[field]);
            WriteText(names[field]);
        }
        lines.Write("\n"u8);
    }

    /// <summary>The format that a file's name asks for.</summary>
    public static ResultFormat FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".jsonl" or ".ndjson" ? ResultFormat.JsonLines : ResultFormat.Csv;

    public static ResultWriter Create(
        ResultFormat format, Stream stream, IReadOnlyList<string> labelNames, IReadOnlyList<string> columns)
    {
        // Scripts rely on the fixed names and the functions' names, so it is a label that gives way.
        var taken = new HashSet<string>(["row", "nodes", "status"], StringComparer.OrdinalIgnoreCase);
        string Unique(string name, string suffix)
        {
            string free = name;
            for (int attempt = 1; !taken.Add(free); attempt++)
                free = attempt == 1 ? name + suffix : $"{name}{suffix}{attempt}";
            return free;
        }
        string[] functions = [.. columns.Select(name => Unique(name, "_value"))];
        string[] labels = [.. labelNames.Select(name => Unique(name, "_label"))];
        string[] names = ["row", .. labels, .. functions, "nodes", "status"];
        return new ResultWriter(format == ResultFormat.JsonLines, stream, labels.Length, names);
    }

    /// <summary>For a stream that already has one. Call it before the first row.</summary>
    public void OmitHeader() => lines.ResetWrittenCount();

    /// <summary>Adds a row, numbered as given. A NaN is written as no value.</summary>
    public void Write(long row, ReadOnlySpan<string> labels, ReadOnlySpan<double> values, int nodes, RowStatus status)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(labels.Length, labelCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, leads.Length - labelCount - 3);
        int field = 0;
        lines.Write(leads[field++]);
        Format(row);
        foreach (string label in labels)
        {
            lines.Write(leads[field++]);
            WriteText(label ?? "");
        }
        foreach (double value in values)
        {
            lines.Write(leads[field++]);
            WriteNumber(value);
        }
        lines.Write(leads[field++]);
        Format(nodes);
        lines.Write(leads[field]);
        WriteText(StatusWords[(int)status]);
        lines.Write(json ? "}\n"u8 : "\n"u8);
        if (lines.WrittenCount >= FlushBytes)
            Flush();
    }

    /// <summary>Hands every line so far to the stream. Call it at the end, and after each live round.</summary>
    public void Flush()
    {
        // Forgotten first, so that a Flush during clean-up does not repeat lines after a write that failed half-way.
        ReadOnlySpan<byte> pending = lines.WrittenSpan;
        lines.ResetWrittenCount();
        stream.Write(pending);
        stream.Flush();
    }

    private void WriteNumber(double value)
    {
        if (double.IsNaN(value))
            lines.Write(json ? "null"u8 : ""u8);
        else if (double.IsInfinity(value))
            lines.Write(json ? "null"u8 : value > 0 ? "inf"u8 : "-inf"u8);
        else if (double.IsInteger(value) && Math.Abs(value) < 1L << 53)
            Format((long)value);
        else
            lines.Write(fractions.Of(value));
    }

    private void Format(long value)
    {
        value.TryFormat(lines.GetSpan(LongestNumber), out int written, default, CultureInfo.InvariantCulture);
        lines.Advance(written);
    }

    private void WriteText(string text)
    {
        if (json)
        {
            lines.Write("\""u8);
            if (text.AsSpan().ContainsAnyExceptInRange('#', '~') || text.Contains('\\'))
                lines.Write(JsonText(text).EncodedUtf8Bytes);
            else
                WriteUtf8(text);
            lines.Write("\""u8);
            return;
        }
        if (CouldBeFormula(text))
            text = "'" + text;
        WriteUtf8(text.AsSpan().ContainsAny(NeedsQuotes) ? $"\"{Escape(text)}\"" : text);
    }

    private void WriteUtf8(string text) =>
        lines.Advance(Encoding.UTF8.GetBytes(text, lines.GetSpan(Encoding.UTF8.GetMaxByteCount(text.Length))));

    // Where the list separator is a semicolon, a spreadsheet starts a cell after one even inside our quotes.
    private static string Escape(string text) => string.Join(
        ';', text.Split(';').Select(part => CouldBeFormula(part) ? "'" + part : part)).Replace("\"", "\"\"");

    // A leading apostrophe makes a spreadsheet show the cell as text. A signed number is harmless as it is.
    private static bool CouldBeFormula(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    // Going through UTF-8 replaces half a surrogate pair, which the encoder would refuse.
    private static JsonEncodedText JsonText(string text) =>
        JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping);
}
