using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace VecComp.Files;

/// <summary>
/// The one way in for text that people wrote: any encoding that <see cref="TextDecoder"/> knows, with LF, CRLF or CR
/// line ends, in bounded memory. A line is returned as soon as its end arrives, so the stream may be live.
/// </summary>
internal sealed partial class LineReader(Stream stream, string name) : IDisposable
{
    public const int MaximumLineLength = 1 << 20;

    private static readonly SearchValues<char> Binary =
        SearchValues.Create([.. Enumerable.Range(0, 32).Select(code => (char)code).Except("\t\f")]);

    private readonly TextDecoder decoder = new(stream, name);
    private char[] buffer = new char[2 * TextDecoder.Chunk];
    private int start;
    private int end;
    private bool afterCarriageReturn;

    /// <summary>How messages refer to the text.</summary>
    public string Name => name;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>True for a file, where reading ahead never waits.</summary>
    public bool CanLookAhead => stream.CanSeek;

    /// <summary>Opens a file, or standard input for <c>-</c>.</summary>
    public static LineReader Open(string path) => new(InputFile.Open(path), InputFile.NameOf(path));

    /// <summary>A whole small file, with LF line ends.</summary>
    public static string ReadAll(string path, int maximumLength)
    {
        using LineReader reader = Open(path);
        var text = new StringBuilder();
        while (reader.Read(out ReadOnlySpan<char> line))
        {
            if (text.Append(line).Append('\n').Length > maximumLength)
                throw TooLong(reader.Name, maximumLength);
        }
        return text.ToString();
    }

    public static InputException TooLong(string name, int maximumLength) =>
        new($"{name}: longer than the limit of {maximumLength:N0} characters. Check that this is the right file.");

    /// <summary>The next line without its end, valid until the next call.</summary>
    public bool Read(out ReadOnlySpan<char> line)
    {
        int searched = 0, length;
        while (true)
        {
            if (afterCarriageReturn && start < end)
            {
                start += buffer[start] == '\n' ? 1 : 0;
                afterCarriageReturn = false;
            }
            int found = buffer.AsSpan((start + searched)..end).IndexOfAny('\n', '\r');
            length = searched = found < 0 ? end - start : searched + found;
            if (found >= 0 || length > MaximumLineLength || !Fill())
                break;
        }

        line = buffer.AsSpan(start, length);
        if (start == end)
            return false;
        Line++;
        start += length;
        if (start < end)
            afterCarriageReturn = buffer[start++] == '\r';

        // Joined files have a byte-order mark at each seam, and DOS programs end a file with Ctrl-Z.
        line = line.TrimStart('\uFEFF').TrimEnd('\u001A');
        if (line.ContainsAny(Binary))
            throw Error("this is binary data or has control characters. Save the file as plain UTF-8 text.");
        if (length > MaximumLineLength)
            throw Error($"longer than the limit of {MaximumLineLength:N0} characters. Check the line ends.");
        if (decoder.UsedCodePage && OtherScript().IsMatch(line))
            throw Error("the text is neither Unicode nor Windows-1252. Save the file as UTF-8.");
        return true;
    }

    public void Dispose() => stream.Dispose();

    private InputException Error(string message) => new($"{name} line {Line}: {message}");

    // Western words hardly have four accented letters in a row; Cyrillic or Chinese misread as Windows-1252 does.
    [GeneratedRegex(@"(?=.{0,3}\p{L})[^\u0000-\u007F]{4}")]
    private static partial Regex OtherScript();

    private bool Fill()
    {
        if (buffer.Length - end < TextDecoder.Chunk)
        {
            buffer.AsSpan(start..end).CopyTo(buffer);
            (start, end) = (0, end - start);
            if (buffer.Length - end < TextDecoder.Chunk)
                Array.Resize(ref buffer, 2 * buffer.Length);
        }
        int count = decoder.Read(buffer.AsSpan(end));
        end += count;
        return count > 0;
    }
}
