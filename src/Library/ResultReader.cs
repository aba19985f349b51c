using System.Text.Json;

namespace VecComp.Library;

/// <summary>Reads the results that <c>veccomp-cp</c> and <c>veccomp simulate</c> write as JSON lines.</summary>
public static class ResultReader
{
    /// <summary>
    /// Gives each row as soon as its line has come, so it can follow a running program's output. Labels are left out.
    /// </summary>
    /// <exception cref="VecCompException">A line is not a row of results.</exception>
    public static IEnumerable<ResultRow> Read(TextReader jsonLines)
    {
        for (long number = 1; jsonLines.ReadLine() is { } line; number++)
        {
            if (!string.IsNullOrWhiteSpace(line))
                yield return VecCompException.Guard(() => Parse(line.TrimStart('\uFEFF'), number));
        }
    }

    private static ResultRow Parse(string line, long number)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            JsonElement row = document.RootElement;
            OrderedDictionary<string, double> values = [];
            foreach (JsonProperty field in row.EnumerateObject())
            {
                if (field.Name is not ("row" or "nodes") && field.Value.ValueKind != JsonValueKind.String)
                {
                    values.Add(
                        field.Name, field.Value.ValueKind == JsonValueKind.Null ? double.NaN : field.Value.GetDouble());
                }
            }
            return new ResultRow(
                row.GetProperty("row").GetInt64(),
                values,
                row.GetProperty("nodes").GetInt32(),
                Choices.Find<ResultStatus>(row.GetProperty("status").GetString() ?? "") ?? throw new FormatException());
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException
            or FormatException or ArgumentException)
        {
            throw new InputException(
                $"line {number} is not a row of results: {Spelling.Quote(line)}. " +
                "Have them written as JSON lines, with an --output that ends in .jsonl.",
                error);
        }
    }
}
