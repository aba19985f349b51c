using System.Text;

namespace VecComp.Files.Tables;

/// <summary>A record kept from the start of a table, with the line on which it begins.</summary>
internal readonly record struct Record(string Text, long Line);

/// <summary>
/// The records of a table: its lines without comments, joined where a quoted cell spans several. Records that were
/// peeked at to find the layout are read again.
/// </summary>
internal sealed class RecordReader(LineReader lines) : IDisposable
{
    private readonly List<Record> peeked = [];
    private int replayed;

    public string Name => lines.Name;

    public bool IsLive => !lines.CanLookAhead;

    public long Line { get; private set; }

    public IReadOnlyList<Record> Peeked => peeked;

    /// <summary>Adds one more record to <see cref="Peeked"/>.</summary>
    public bool Peek()
    {
        if (!ReadFresh(out ReadOnlySpan<char> text))
            return false;
        peeked.Add(new Record(text.ToString(), Line));
        return true;
    }

    public void Skip(int count) => replayed += count;

    /// <summary>The next record, valid until the next call.</summary>
    public bool Read(out ReadOnlySpan<char> text)
    {
        if (replayed == peeked.Count)
            return ReadFresh(out text);
        text = peeked[replayed].Text;
        Line = peeked[replayed++].Line;
        return true;
    }

    public void Dispose() => lines.Dispose();

    private bool ReadFresh(out ReadOnlySpan<char> text)
    {
        do
        {
            if (!lines.Read(out text))
                return false;
        }
        while (IsComment(text) || (lines.Line == 1 && text is ['s', 'e', 'p', '=', _]));

        Line = lines.Line;
        if (text.Contains('"') && EndsInQuotes(text, quoted: false))
            text = JoinQuoted(new StringBuilder().Append(text));
        return true;
    }

    // "#1" is a label and "#N/A" a missing value, so a comment needs its space.
    private static bool IsComment(ReadOnlySpan<char> line) => line is ['#'] or ['#', ' ', ..];

    private string JoinQuoted(StringBuilder record)
    {
        while (record.Length <= LineReader.MaximumLineLength && lines.Read(out ReadOnlySpan<char> more))
        {
            record.Append('\n').Append(more);
            if (!EndsInQuotes(more, quoted: true))
                return record.ToString();
        }
        throw new InputException($"{Name} line {Line}: a quote opens here and never closes. Close or remove it.");
    }

    // Only a quote at the start of a cell opens, which leaves 5" alone.
    private static bool EndsInQuotes(ReadOnlySpan<char> line, bool quoted)
    {
        for (int i = 0; i < line.Length; i++)
        {
            if (line[i] != '"')
                continue;
            if (!quoted)
                quoted = i == 0 || line[i - 1] is ',' or ';' or '\t' or '|' or ' ';
            else if (i + 1 < line.Length && line[i + 1] == '"')
                i++;
            else
                quoted = false;
        }
        return quoted;
    }
}
