using Serilog;
using VecComp.Coding;
using VecComp.Files.Readings;

namespace VecComp.Transceiver.Feeds;

/// <summary>Which column of which input is a node's own.</summary>
/// <param name="Column">Null for the only column of numbers, or the one that bears the node's name.</param>
/// <param name="FromNow">Its rows count from the one that the run has reached when the node joins.</param>
internal sealed record NodeInput(string Path, string? Column, string? NodeName, bool FromNow = false);

/// <summary>Reads one node's readings from a table that may hold those of others too.</summary>
internal sealed class OwnColumn : IColumn
{
    private readonly ReadingsReader reader;
    private readonly double[] row;
    private readonly int index;
    private long clamped;

    public OwnColumn(NodeInput input)
    {
        reader = ReadingsReader.Open(input.Path, input.Column is null ? null : [input.Column]);
        string[] names = [.. reader.NodeNames];
        row = new double[names.Length];
        index = names.Length == 1
            ? 0
            : Array.FindIndex(names, name => Spelling.Fold(name) == Spelling.Fold(input.NodeName ?? ""));
        if (index < 0)
        {
            reader.Dispose();
            throw new InputException(
                $"{reader.Name} has {names.Length} columns of readings: " +
                $"{Spelling.OneLine(string.Join(", ", names), 120)}. " +
                "Choose this node's with --column.");
        }
    }

    public string Heading => reader.NodeNames[index];

    public bool Read(out double reading)
    {
        bool read = reader.Read(row, []);
        reading = row[index];
        return read;
    }

    /// <summary>
    /// Only the node knows of a clamped reading. It warns of the first, the tenth, the hundredth and so on.
    /// </summary>
    public void WarnIfClamped(double reading, Quantiser quantiser)
    {
        bool outside = reading < quantiser.Low || reading > quantiser.High;
        if (outside && quantiser.Clamps(reading) && double.IsInteger(Math.Log10(++clamped)))
        {
            Log.Warning(
                "{Input} line {Line}: {Reading} lies outside the job's range {Low}:{High} and is clamped " +
                "({Count:N0} so far). " +
                "Widen the job's --range.",
                reader.Name, reader.Line, reading, quantiser.Low, quantiser.High, clamped);
        }
    }

    public void Dispose()
    {
        if (clamped > 1)
            Log.Warning("{Count:N0} readings from {Input} were clamped.", clamped, reader.Name);
        reader.Dispose();
    }
}
