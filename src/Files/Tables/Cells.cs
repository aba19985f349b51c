namespace VecComp.Files.Tables;

/// <summary>
/// One record split into trimmed, unquoted cells, in buffers that the next record reuses. CSV libraries want one
/// fixed separator and a reader to pull blocks from; here spaces come in runs, and one live line is tried many ways.
/// </summary>
internal sealed class Cells(char separator)
{
    /// <summary>As a separator, any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    /// <summary>As a separator, none: the record is one cell.</summary>
    public const char None = '\0';

    public const int MaximumCount = 1 << 14;

    private readonly List<Range> ranges = [];
    private char[] text = new char[256];
    private int used;

    /// <summary>How many cells there are; splitting stops one beyond <see cref="MaximumCount"/>.</summary>
    public int Count => ranges.Count;

    /// <summary>The count without the empty cells at the end.</summary>
    public int Filled { get; private set; }

    /// <summary>True if text follows a closing quote, which is what a lost quote looks like.</summary>
    public bool BrokenQuote { get; private set; }

    /// <summary>A cell, or nothing beyond the last.</summary>
    public ReadOnlySpan<char> this[int index] => index < ranges.Count ? text.AsSpan(ranges[index]) : default;

    public void Split(ReadOnlySpan<char> record)
    {
        if (text.Length < record.Length)
            text = new char[2 * record.Length];
        ranges.Clear();
        (used, Filled, BrokenQuote) = (0, 0, false);
        if (separator == Spaces)
            record = record.Trim();

        while (ranges.Count <= MaximumCount)
        {
            int start = used;
            record = record.TrimStart(separator == '\t' ? " " : " \t");
            bool quoted = record is ['"', ..];
            if (quoted)
                record = TakeQuoted(record[1..]);

            int end = separator == Spaces ? record.IndexOfAny(' ', '\t') : record.IndexOf(separator);
            ReadOnlySpan<char> plain = (end < 0 ? record : record[..end]).Trim();
            BrokenQuote |= quoted && !plain.IsEmpty;
            Append(plain);
            Close(start);
            if (end < 0)
                break;
            record = record[(end + 1)..];
        }
    }

    public string[] ToArray() => [.. ranges.Select(range => new string(text.AsSpan(range)))];

    private ReadOnlySpan<char> TakeQuoted(ReadOnlySpan<char> rest)
    {
        while (rest.IndexOf('"') is >= 0 and int quote)
        {
            bool doubled = rest[(quote + 1)..] is ['"', ..];
            Append(rest[..(doubled ? quote + 1 : quote)]);
            rest = rest[(quote + (doubled ? 2 : 1))..];
            if (!doubled)
                return rest;
        }
        BrokenQuote = true;
        return rest;
    }

    private void Append(ReadOnlySpan<char> part)
    {
        part.CopyTo(text.AsSpan(used));
        used += part.Length;
    }

    private void Close(int start)
    {
        ReadOnlySpan<char> cell = text.AsSpan(start..used).TrimStart();
        start = used - cell.Length;
        ranges.Add(start..(start + cell.TrimEnd().Length));
        if (!cell.IsEmpty)
            Filled = ranges.Count;
    }
}
