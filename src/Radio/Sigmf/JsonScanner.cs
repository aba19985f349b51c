using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace VecComp.Radio.Sigmf;

/// <summary>
/// Walks a JSON file of any length, holding one value at a time. Where the text stops early, the methods return
/// false and <see cref="IsCutShort"/> is set; text that is wrong is an <see cref="InputException"/>.
/// </summary>
internal sealed class JsonScanner(FilePart file)
{
    private static readonly JsonReaderOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private byte[] buffer = new byte[1 << 16];
    private JsonReaderState state = new(Lenient);
    private long position;
    private int start;
    private int end;
    private bool ended;

    public JsonTokenType Token { get; private set; }

    /// <summary>The property name last passed.</summary>
    public string Key { get; private set; } = "";

    public bool IsCutShort { get; private set; }

    /// <summary>Moves one token on.</summary>
    public bool Next() => Advance(whole: false, out _);

    /// <summary>Reads the next value whole. False at the end of the array that holds it.</summary>
    public bool ReadValue(out JsonNode? value) => Advance(whole: true, out value) && Token != JsonTokenType.EndArray;

    /// <summary>Passes the next value, however large.</summary>
    public void SkipValue()
    {
        int depth = 0;
        while (Next())
        {
            depth += Token is JsonTokenType.StartObject or JsonTokenType.StartArray ? 1 : 0;
            depth -= Token is JsonTokenType.EndObject or JsonTokenType.EndArray ? 1 : 0;
            if (depth == 0)
                return;
        }
    }

    private bool Advance(bool whole, out JsonNode? value)
    {
        try
        {
            while (!TryAdvance(whole, out value))
            {
                if (IsCutShort = !Fill())
                    return false;
            }
            return true;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            string line = error is JsonException { LineNumber: { } index } ? $" line {index + 1}" : "";
            string cause = Spelling.OneLine(error.Message.Split(" LineNumber:")[0].TrimEnd('.'), 100);
            throw new InputException(
                $"{file.Name}{line}: not valid JSON ({cause}). Correct it or copy it again.", error);
        }
    }

    private bool TryAdvance(bool whole, out JsonNode? value)
    {
        value = null;
        var reader = new Utf8JsonReader(buffer.AsSpan(start..end), isFinalBlock: false, state);
        if (!reader.Read())
            return false;
        JsonTokenType token = reader.TokenType;
        if (token == JsonTokenType.PropertyName)
            Key = reader.GetString()!;
        if (whole && token != JsonTokenType.EndArray)
        {
            int first = start + (int)reader.TokenStartIndex;
            if (!reader.TrySkip())
                return false;
            value = Parse(buffer.AsSpan(first..(start + (int)reader.BytesConsumed)));
        }
        (Token, state) = (token, reader.CurrentState);
        start += (int)reader.BytesConsumed;
        return true;
    }

    // A JsonNode decodes lazily, so bad strings and repeated keys are looked for now, not left for its user to hit.
    private static JsonNode? Parse(ReadOnlySpan<byte> json)
    {
        if (!Utf8.IsValid(json))
            throw new JsonException("the text is not UTF-8");
        for (var reader = new Utf8JsonReader(json, Lenient); reader.Read();)
        {
            if (reader.ValueIsEscaped)
                _ = reader.GetString();
        }
        return JsonNode.Parse(json, documentOptions: new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            AllowDuplicateProperties = false,
            CommentHandling = JsonCommentHandling.Skip,
        });
    }

    private bool Fill()
    {
        if (ended)
            return false;
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end >= SigmfFormat.MaximumObjectBytes)
        {
            throw new InputException(
                $"{file.Name}: a value is longer than the limit of {SigmfFormat.MaximumObjectBytes >> 20} MiB. " +
                "Check that this is the right file.");
        }
        if (end == buffer.Length)
            Array.Resize(ref buffer, 2 * buffer.Length);

        ReadOnlySpan<byte> fresh = buffer.AsSpan(end, file.Read(position, buffer.AsSpan(end)));
        if (position == 0 && fresh is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [(byte)'{', 0, ..] or [0, (byte)'{', ..])
            throw new InputException($"{file.Name}: this is UTF-16, and SigMF requires UTF-8. Save it as UTF-8.");
        if (position == 0 && fresh is [0xEF, 0xBB, 0xBF, ..])
            start = 3;
        position += fresh.Length;

        // After a power cut, what a file system had not yet stored reads as zeros.
        int zero = fresh.IndexOf((byte)0);
        ended = zero >= 0 || fresh.IsEmpty;
        end += zero >= 0 ? zero : fresh.Length;
        return true;
    }
}
