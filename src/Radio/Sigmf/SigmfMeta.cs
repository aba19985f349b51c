using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace VecComp.Radio.Sigmf;

/// <summary>One .sigmf-meta file, whose keys may come in any order. The captures are never held all at once.</summary>
internal sealed class SigmfMeta
{
    private readonly FilePart file;

    public SigmfMeta(FilePart file)
    {
        this.file = file;
        var scanner = new JsonScanner(file);
        if (!Seek(scanner, "global") || !scanner.ReadValue(out JsonNode? global) || global is not JsonObject found)
        {
            throw Error(scanner.IsCutShort
                ? "it ends before its global object does. Copy it again."
                : "this is not SigMF: it has no global object. Name a recording made with --record.");
        }
        Global = found;
    }

    public string Name => file.Name;

    public JsonObject Global { get; }

    /// <summary>Whether the last complete pass over the captures met the end of the file too soon.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>The base names of a collection's recordings, in order.</summary>
    public static string[] StreamsOf(FilePart collection)
    {
        var scanner = new JsonScanner(collection);
        if (Seek(scanner, "collection") && scanner.ReadValue(out JsonNode? value)
            && (value as JsonObject)?["core:streams"] is JsonArray streams
            && streams.Count is > 0 and <= SigmfFormat.MaximumChannels)
        {
            // The specification has had both {name, hash} and [name, hash].
            string?[] names = [.. streams.Select(stream => TextOf(stream switch
            {
                JsonObject named => named["name"],
                JsonArray tuple => tuple.FirstOrDefault(),
                _ => stream,
            }))];
            if (names.All(name => name is { Length: > 0 }) && names.Distinct().Count() == names.Length)
                return names!;
        }
        throw new InputException(
            $"{collection.Name}: core:streams must name 1 to {SigmfFormat.MaximumChannels} different recordings. " +
            "List one for each channel, in order.");
    }

    public IEnumerable<JsonObject> Captures()
    {
        var scanner = new JsonScanner(file);
        if (Seek(scanner, "captures") && scanner.Next())
        {
            if (scanner.Token != JsonTokenType.StartArray)
                throw Error("captures is not a list. Restore it from the original recording.");
            while (scanner.ReadValue(out JsonNode? capture))
                yield return capture as JsonObject ?? throw Error("an entry of captures is not an object. Remove it.");
        }
        IsCutShort = scanner.IsCutShort;
    }

    public static string? TextOf(JsonNode? node) => node?.GetValueKind() == JsonValueKind.String ? (string?)node : null;

    /// <summary>A number, also where a script has turned it into a string.</summary>
    public double? Number(JsonObject holder, string key) => holder[key] switch
    {
        null => null,
        var node when Quantity.TryParse(Digits(node), null, out double value) => value,
        var node => throw Error($"{key} must be a number, not {Spelling.Quote(Digits(node))}. Correct it."),
    };

    /// <summary>A whole number within bounds, also where a script has written it as 12.0.</summary>
    public long? Integer(JsonObject holder, string key, long least, long most)
    {
        if (holder[key] is not { } node)
            return null;
        if (decimal.TryParse(Digits(node), NumberStyles.Float, null, out decimal value)
            && decimal.IsInteger(value) && value >= least && value <= most)
        {
            return (long)value;
        }
        throw Error(
            $"{key} must be a whole number from {least} to {most}, not {Spelling.Quote(Digits(node))}. Correct it.");
    }

    public InputException Error(string message) => new($"{file.Name}: {message}");

    private static string Digits(JsonNode node) => TextOf(node) ?? node.ToJsonString();

    private static bool Seek(JsonScanner scanner, string key)
    {
        if (!scanner.Next() || scanner.Token != JsonTokenType.StartObject)
            return false;
        while (scanner.Next() && scanner.Token == JsonTokenType.PropertyName)
        {
            if (scanner.Key == key)
                return true;
            scanner.SkipValue();
        }
        return false;
    }
}
