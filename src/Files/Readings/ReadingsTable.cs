namespace VecComp.Files.Readings;

/// <summary>Readings that a program has made, a row per instant.</summary>
internal sealed class ReadingsTable(IReadOnlyList<string> nodeNames, IEnumerable<double[]> rows) : IReadings
{
    private readonly IEnumerator<double[]> next = rows.GetEnumerator();

    public IReadOnlyList<string> NodeNames => nodeNames;

    public IReadOnlyList<string> LabelNames => [];

    public bool Read(Span<double> readings, Span<string> labels)
    {
        if (!next.MoveNext())
            return false;
        next.Current.CopyTo(readings);
        return true;
    }

    public void Dispose() => next.Dispose();
}
