using System.Text.Json;
using System.Text.Json.Nodes;

namespace VecComp.Files;

/// <summary>Reads JSON that one of our programs wrote. A field that is absent or out of range means damage.</summary>
internal sealed class JsonFields(JsonObject json, string source)
{
    public bool Has(string key) => json[key] is not null;

    public string Text(string key) =>
        json[key] is JsonValue value && value.TryGetValue(out string? text) ? text : throw Damaged(key);

    public bool Flag(string key) =>
        json[key] is JsonValue value && value.TryGetValue(out bool flag) ? flag : throw Damaged(key);

    public double Number(string key, double least, double most) =>
        json[key]?.GetValueKind() == JsonValueKind.Number
        && double.TryParse(json[key]!.ToJsonString(), out double number) && number >= least && number <= most
            ? number
            : throw Damaged(key);

    public int Integer(string key, int least, int most) => (int)Whole(key, least, most);

    public long Whole(string key, long least, long most) =>
        Number(key, least, most) is var number && double.IsInteger(number) ? (long)number : throw Damaged(key);

    public T Choice<T>(string key)
        where T : struct, Enum => Choices.Find<T>(Text(key)) ?? throw Damaged(key);

    public JsonObject Object(string key) => json[key] as JsonObject ?? throw Damaged(key);

    public InputException Damaged(string key) =>
        new($"{source}: '{key}' is absent or has a value that this program never writes. Use an undamaged copy.");
}
