namespace VecComp.Files.Readings;

/// <summary>What one pass over the readings finds. Making it also finds every error before a run starts.</summary>
/// <param name="Minimum">The least reading, or NaN if all are missing.</param>
/// <param name="Maximum">The greatest reading, or NaN if all are missing.</param>
internal sealed record ReadingsSurvey(
    long Rows,
    IReadOnlyList<string> NodeNames,
    IReadOnlyList<string> LabelNames,
    long RowsWithMissing,
    double Minimum,
    double Maximum)
{
    /// <summary>A hash of the readings, which tells a simulation of them from one of others.</summary>
    public ulong Fingerprint { get; private init; }

    public static ReadingsSurvey Of(string path, IReadOnlyList<string>? columns)
    {
        using ReadingsReader reader = ReadingsReader.Open(path, columns);
        return Of(reader);
    }

    public static ReadingsSurvey Of(ReadingsSource source, IReadOnlyList<string>? columns)
    {
        using ReadingsReader reader = ReadingsReader.Open(source, columns);
        return Of(reader);
    }

    private static ReadingsSurvey Of(ReadingsReader reader)
    {
        var readings = new double[reader.NodeNames.Count];
        long rows = 0, rowsWithMissing = 0;
        double minimum = double.NaN, maximum = double.NaN;
        ulong hash = 0;
        for (; reader.Read(readings, []); rows++)
        {
            bool missing = false;
            foreach (double reading in readings)
            {
                hash = (ulong.RotateLeft(hash, 29) + BitConverter.DoubleToUInt64Bits(reading)) * 0x9E3779B97F4A7C15;
                missing |= double.IsNaN(reading);
                (minimum, maximum) = (double.MinNumber(minimum, reading), double.MaxNumber(maximum, reading));
            }
            rowsWithMissing += missing ? 1 : 0;
        }
        return new ReadingsSurvey(rows, reader.NodeNames, reader.LabelNames, rowsWithMissing, minimum, maximum)
        {
            Fingerprint = hash,
        };
    }
}
