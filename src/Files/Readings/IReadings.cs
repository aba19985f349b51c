namespace VecComp.Files.Readings;

/// <summary>Rows of readings, read once from first to last.</summary>
internal interface IReadings : IDisposable
{
    IReadOnlyList<string> NodeNames { get; }

    IReadOnlyList<string> LabelNames { get; }

    /// <summary>The next row, with NaN for a missing reading. Pass no labels to do without them.</summary>
    bool Read(Span<double> readings, Span<string> labels);
}
