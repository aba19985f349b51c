using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Coding.Sections;
using VecComp.Files;

namespace VecComp.Coding;

/// <summary>A code as self-contained JSON: saved as a codebook, sent to nodes and kept in recordings.</summary>
internal static partial class CodeFile
{
    private const string Format = "veccomp-codebook";
    private const int Version = 1;
    private const int MostDigits = 48;
    private const int MaximumLength = 1 << 25;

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
        if (book.Designed.Select(section => section.Constellation).ToArray() is [_, ..] designs)
        {
            stored = stored with
            {
                Margin = designs.Min(design => Finite(design.Margin)),
                Bound = designs.MinBy(design => design.Margin)!.Bound,
                Designs = [.. designs.Select(design => new StoredDesign(
                    design.Function.Name, design.Slots, design.Objective.Word(), Finite(design.Margin), design.Bound))],
                Points = [.. Enumerable.Range(0, book.Nodes).Select(node => Enumerable.Range(0, book.Quantiser.Levels)
                    .Select(level => Enumerable.Range(0, book.Slots).Select(slot => book.Point(node, level, slot))
                        .Select(point => new[] { point.Real, point.Imaginary }).ToArray()).ToArray())],
            };
        }
        return JsonSerializer.SerializeToNode(stored, Json.Default.Stored)!.AsObject();
    }

    public static Code FromJson(JsonObject json)
    {
        Stored stored = Guarded(() => Deserialize(json), "a key");
        Require(stored.Range.Length == 2, "range");
        var alphabet = Alphabet.Checked(stored.Nodes, new Quantiser(stored.Range[0], stored.Range[1], stored.Levels));
        Require(stored.Functions.All(function => function?.Numbers.All(double.IsFinite) ?? false), "functions");
        IReadOnlyList<Function> functions = FunctionKinds.Create(stored.Functions, alphabet);
        if (stored.Designs is not [_, ..] designs)
        {
            Check(stored.Layout, functions, alphabet);
            return new Codebook(functions, stored.Layout);
        }

        Complex[][][] points = PointsOf(json);
        Require(points.Length == alphabet.Nodes && points[0].Length == alphabet.Levels, "points");
        ConstellationSection[] designed = ReadDesigns(designs, functions, points);
        Check(stored.Layout, Codebook.Undesigned(functions, designed), alphabet);
        var code = new Codebook(functions, stored.Layout, designed);

        // The slots before the designed ones follow from the layout, and the file must agree with it.
        int closed = code.Slots - designed.Sum(section => section.Slots);
        Require(code.Slots == points[0][0].Length, "points");
        IEnumerable<Complex> departures =
            from node in Enumerable.Range(0, code.Nodes)
            from level in Enumerable.Range(0, alphabet.Levels)
            from slot in Enumerable.Range(0, closed)
            select points[node][level][slot] - code.Point(node, level, slot);
        Require(departures.All(departure => departure.Magnitude < 1e-9), "points");
        return code;
    }

    /// <summary>Reads a JSON file with the given reader, and prefixes its errors with the file's name.</summary>
    public static T Load<T>(string path, Func<JsonObject, T> read)
    {
        string text = LineReader.ReadAll(path, MaximumLength);
        try
        {
            return read(Parse(text));
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>points[node][level][slot], which is all that a constellation from elsewhere need have.</summary>
    public static Complex[][][] PointsOf(JsonObject json)
    {
        double[][][][]? points =
            Guarded(() => json["points"].Deserialize(Json.Default.DoubleArrayArrayArrayArray), "points");
        Require(
            points is [[[_, ..] codeword, ..] first, ..]
                && points.All(node => node?.Length == first.Length)
                && points.SelectMany(node => node).All(level => level?.Length == codeword.Length
                    && level.All(point => point is [> -1e9 and < 1e9, > -1e9 and < 1e9])),
            "points");
        return [.. points!.Select(
            node => node.Select(level => level.Select(point => new Complex(point[0], point[1])).ToArray()).ToArray())];
    }

    private static ConstellationSection[] ReadDesigns(
        StoredDesign[] designs, IReadOnlyList<Function> functions, Complex[][][] points)
    {
        Require(
            designs.Length <= Designer.MaximumFunctions
                && designs.All(
                    design => design is { Slots: >= 1 and <= Designer.MaximumSlots, Objective: "exact" or "mse" })
                && designs.DistinctBy(design => design.Function).Count() == designs.Length
                && designs.Sum(design => design.Slots) <= points[0][0].Length,
            "designs");
        int end = points[0][0].Length - designs.Sum(design => design.Slots);
        return [.. designs.Select(design =>
        {
            Range slots = end..(end += design.Slots);
            return ConstellationSection.Verified(Constellation.FromPoints(
                functions.FirstOrDefault(function => function.Name == design.Function) ?? throw Damaged("designs"),
                [.. points.Select(node => node.Select(level => level[slots]).ToArray())],
                Enum.Parse<DesignObjective>(design.Objective, ignoreCase: true),
                design.Bound is > 0 and < double.PositiveInfinity ? design.Bound : null));
        })];
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static JsonObject Parse(string text)
    {
        try
        {
            return JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject
                ?? [];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string where = error is JsonException { LineNumber: { } line } ? $" from line {line + 1} on" : "";
            throw new InputException($"This is not JSON{where}. Make a codebook with 'veccomp design'.", error);
        }
    }

    private static Stored Deserialize(JsonObject json)
    {
        if (json["format"]?.ToString() != Format)
            throw new InputException("This is not a codebook. Make one with 'veccomp design'.");
        if (double.TryParse(json["version"]?.ToString(), out double version) && version != Version)
            throw new InputException($"This codebook is not of version {Version}. Use the release that made it.");
        return json.Deserialize(Json.Default.Stored)!;
    }

    private static T Guarded<T>(Func<T> read, string key)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            string? path = (error as JsonException)?.Path?.TrimStart('$', '.');
            throw Damaged(string.IsNullOrEmpty(path) ? key : Spelling.OneLine(path, 60));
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
        string Format,
        int Version,
        int Nodes,
        int Levels,
        double[] Range,
        Definition[] Functions,
        Layout Layout,
        double? Margin = null,
        double? Bound = null,
        StoredDesign[]? Designs = null,
        double[][][][]? Points = null);

    private sealed record StoredDesign(
        string Function, int Slots, string Objective, double? Margin = null, double? Bound = null);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class Json : JsonSerializerContext;
}
