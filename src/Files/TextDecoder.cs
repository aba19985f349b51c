using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace VecComp.Files;

/// <summary>
/// Bytes to characters. A byte-order mark decides; without one, zero bytes reveal UTF-16, and anything else is UTF-8
/// in which a byte that breaks the rules is read as Windows-1252. Nothing waits for bytes beyond the line at hand.
/// </summary>
internal sealed class TextDecoder(Stream stream, string name)
{
    /// <summary>The most characters that one read returns.</summary>
    public const int Chunk = 1 << 16;

    private static readonly string Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!
        .GetString([.. Enumerable.Range(0, 256).Select(code => (byte)code)]);

    private readonly byte[] bytes = new byte[Chunk];
    private int held;
    private bool started;
    private bool ended;
    private Decoder? wide;

    /// <summary>True once a byte has been read as Windows-1252.</summary>
    public bool UsedCodePage { get; private set; }

    /// <summary>Fills the start of a destination of at least <see cref="Chunk"/>; 0 is the end of the text.</summary>
    public int Read(Span<char> destination)
    {
        int written = started ? 0 : Start(destination);
        while (written == 0 && !ended)
        {
            Fill();
            written = Decode(destination);
        }
        return written;
    }

    private int Start(Span<char> destination)
    {
        started = true;
        while (held < 4 && !ended && !bytes.AsSpan(0, held).ContainsAny("\r\n"u8))
            Fill();
        wide = Detect(bytes.AsSpan(0, held))?.GetDecoder();
        return Decode(destination);
    }

    private Encoding? Detect(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InputException(
            $"{name}: this is a workbook or a zip archive, not text. Save it as CSV, or unpack it."),
        [0x1F, 0x8B, ..] => throw new InputException($"{name}: this is compressed with gzip. Unpack it first."),
        _ => DetectByZeros(head),
    };

    // In UTF-16 every digit, separator and line end has a zero byte, always on the same side.
    private static Encoding? DetectByZeros(ReadOnlySpan<byte> head)
    {
        int little = 0, big = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            little += head[i] != 0 && head[i + 1] == 0 ? 1 : 0;
            big += head[i] == 0 && head[i + 1] != 0 ? 1 : 0;
        }
        if (Math.Abs(little - big) * 8 <= head.Length)
            return null;
        return little > big ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private void Fill()
    {
        try
        {
            int count = stream.Read(bytes, held, bytes.Length - held);
            ended = count == 0;
            held += count;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw InputFile.Unreadable(name, error);
        }
    }

    private int Decode(Span<char> destination)
    {
        ReadOnlySpan<byte> rest = bytes.AsSpan(0, held);
        held = 0;
        if (wide is not null)
            return wide.GetChars(rest, destination, flush: ended);

        int total = 0;
        while (true)
        {
            OperationStatus status = Utf8.ToUtf16(
                rest, destination[total..], out int read, out int written, replaceInvalidSequences: false, ended);
            total += written;
            rest = rest[read..];
            if (status != OperationStatus.InvalidData)
                break;
            UsedCodePage = true;
            destination[total++] = Windows1252[rest[0]];
            rest = rest[1..];
        }
        rest.CopyTo(bytes);
        held = rest.Length;
        return total;
    }
}
