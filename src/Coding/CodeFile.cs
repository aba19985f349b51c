using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using VecComp.Coding.Functions;
using VecComp.Coding.Sections;
using VecComp.Common;

namespace VecComp.Coding;

/// <summary>A code as JSON, complete in itself: what is saved as a codebook, sent to nodes and kept in recordings.</summary>
internal static partial class CodeFile
{
    private const string Format = "veccomp-codebook";
    private const int Version = 1;
    private const int MostDigits = 40;

    public static JsonObject ToJson(Code code)
    {
        var book = (Codebook)code;
        var stored = new Stored(
            Format,
            Version,
            book.Nodes,
            book.Quantiser.Levels,
            [book.Quantiser.Low, book.Quantiser.High],
            [.. book.Functions.Select(function => function.Definition)],
            book.Layout);
        return JsonSerializer.SerializeToNode(stored, Json.Default.Stored)!.AsObject();
    }

    public static Code FromJson(JsonObject json)
    {
        Stored stored = Deserialize(json);
        Require(stored.Range.Length == 2, "range");
        var alphabet = Alphabet.Checked(stored.Nodes, new Quantiser(stored.Range[0], stored.Range[1], stored.Levels));
        Require(stored.Functions.All(function => function?.Numbers.All(double.IsFinite) ?? false), "functions");
        IReadOnlyList<Function> functions = FunctionKinds.Create(stored.Functions, alphabet);
        Check(stored.Layout, functions, alphabet);
        return new Codebook(functions, stored.Layout);
    }

    private static Stored Deserialize(JsonObject json)
    {
        try
        {
            if (json["format"]?.ToString() != Format)
                throw new InputException("This is not a codebook. Make one with 'veccomp design'.");
            if (json["version"]?.ToString() != $"{Version}")
                throw new InputException($"This codebook is not of version {Version}. Use the release that made it.");
            return json.Deserialize(Json.Default.Stored)!;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            throw Damaged((error as JsonException)?.Path?.TrimStart('$', '.') is { Length: > 0 } path ? path : "a key");
        }
    }

    private static void Check(Layout layout, IReadOnlyList<Function> functions, Alphabet alphabet)
    {
        IReadOnlyList<Tally> tallies = Layout.Sliced(functions, layout.Histogram);
        Require(
            functions.All(function => function.Tallies is not null || (layout.Histogram && function.IsSymmetric))
                && !(layout.Histogram && alphabet.Levels > HistogramSection.MaximumLevels)
                && !(layout.Tolerant && tallies.Count == 0),
            "layout");
        Require(
            layout.Digits.Count == tallies.Count
                && layout.Digits.All(count => count is >= 1 and <= MostDigits)
                && layout.Digits.Sum() <= 2 * ClosedForms.MaximumSlots,
            "layout.digits");
    }

    private static void Require(bool sound, string key)
    {
        if (!sound)
            throw Damaged(key);
    }

    private static InputException Damaged(string key) =>
        new($"The codebook is damaged: {key} is missing or wrong. Make it again with 'veccomp design'.");

    private sealed record Stored(
        string Format, int Version, int Nodes, int Levels, double[] Range, Definition[] Functions, Layout Layout);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class Json : JsonSerializerContext;
}
