using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using VecComp.Files;

namespace VecComp.Workbench.Sweep;

internal enum Ending
{
    Done,
    Refused,
    Failed,
}

/// <summary>How one job of a sweep ended. It is kept in a file of its own, which is what lets a sweep resume.</summary>
/// <param name="Report">As <c>simulate --report</c> writes it; empty unless the job was done.</param>
internal sealed record JobOutcome(Ending Ending, string Message, JsonObject Report)
{
    private const int Version = 1;

    /// <summary>Null if the file is absent, damaged or of another version: the job is then simply run again.</summary>
    public static JobOutcome? Load(string path)
    {
        try
        {
            return File.Exists(path) && Parse(File.ReadAllBytes(path)) is JsonObject { Count: 4 } json
                && (int?)json["version"] == Version
                && Choices.Find<Ending>((string?)json["outcome"] ?? "") is { } ending
                && json["report"] is JsonObject report && (report.Count > 0) == (ending == Ending.Done)
                ? new JobOutcome(ending, (string?)json["message"] ?? "", report)
                : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException
            or ArgumentException || FileStatus.IsFailure(error))
        {
            return null;
        }
    }

    public string ToJson() => new JsonObject
    {
        ["version"] = Version,
        ["outcome"] = Ending.Word(),
        ["message"] = Message,
        ["report"] = Report.DeepClone(),
    }.ToJsonString() + "\n";

    private static JsonNode? Parse(byte[] bytes)
    {
        var json = JsonNode.Parse(bytes, documentOptions: new() { AllowDuplicateProperties = false });

        // Strings are decoded only when used, and a damaged one must show here and not when the table is made.
        json?.ToJsonString();
        return Utf8.IsValid(bytes) ? json : null;
    }
}
