namespace VecComp.Files.Results;

internal enum ResultFormat
{
    Csv,

    /// <summary>One JSON object a line, keyed by the names that head the CSV columns.</summary>
    JsonLines,
}
