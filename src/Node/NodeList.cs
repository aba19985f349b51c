using VecComp.Files.Readings;
using VecComp.Files.Tables;
using VecComp.Protocol.Control;
using VecComp.Transceiver.Feeds;

namespace VecComp.Node;

/// <summary>
/// Reads <c>--name east,west</c> as several nodes. One node's name may hold a comma too, so the input decides: it is
/// one node if the input has a single column for it.
/// </summary>
internal static class NodeList
{
    /// <summary>How many nodes the flags name, if the commas are separators.</summary>
    public static int Count(NodeInput input) =>
        Split(input.NodeName).Length is > 1 and var count
        && (input.Column is null || Split(input.Column).Length == count)
            ? count
            : 1;

    /// <param name="path">Where the input's first rows can be read.</param>
    public static bool IsOneNode(NodeInput input, string path)
    {
        try
        {
            if (input.Column is { } column)
            {
                using var table = TableReader.Open(path, path);
                return table.Columns.Any(known => Spelling.FoldHeading(known.Name) == Spelling.FoldHeading(column));
            }
            using var reader = ReadingsReader.Open(path, null);
            return reader.NodeNames.Count == 1
                || reader.NodeNames.Any(known => Spelling.Fold(known) == Spelling.Fold(input.NodeName!));
        }
        catch (InputException)
        {
            // If the input is at fault, each node's own reader will say so.
            return false;
        }
    }

    /// <summary>Each node with its column, in the order of the radio's channels.</summary>
    public static NodeInput[] Nodes(NodeInput input, int channels)
    {
        string[] names = Split(input.NodeName), columns = Split(input.Column ?? input.NodeName);
        Array.ForEach(names, CheckName);
        if (names.CountBy(Spelling.Fold).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new InputException($"--name: two nodes are called {Spelling.Quote(twice)}. Rename one.");
        if (channels % names.Length != 0)
        {
            throw new InputException(
                $"--name: {names.Length} nodes cannot share a radio with channels = {channels}. "
                + $"Set --channels to {names.Length} times the job's tx.");
        }
        return [.. names.Zip(columns, (name, column) => input with { NodeName = name, Column = column })];
    }

    public static void CheckName(string? name)
    {
        if (name is { Length: 0 or > ControlProtocol.LongestName })
            throw new InputException($"--name must have from 1 to {ControlProtocol.LongestName} characters.");
    }

    private static string[] Split(string? list) => list?.Split(',', StringSplitOptions.TrimEntries) ?? [];
}
