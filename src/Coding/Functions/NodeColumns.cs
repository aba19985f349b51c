using System.Text.RegularExpressions;

namespace VecComp.Coding.Functions;

/// <summary>The headings of a file that has a column for each node, and perhaps one more.</summary>
internal sealed partial class NodeColumns
{
    private readonly string path;
    private readonly string[] headings;
    private readonly int nodes;

    /// <summary>Whether the headings are s1 to sK.</summary>
    private readonly bool numbered;

    /// <summary>Columns headed s1 to sK are put in that order, with the odd one last. Others stay in place.</summary>
    public NodeColumns(string path, string[] headings, double[][] rows, int nodes)
    {
        (this.path, this.headings, this.nodes) = (path, headings, nodes);
        int[]? order = OrderOf([.. Enumerable.Range(1, nodes).Select(node => $"s{node}")]);
        numbered = order is not null;
        if (order is null)
            return;
        this.headings = Reorder(headings, order);
        foreach (double[] row in rows)
            Reorder(row, order).CopyTo(row, 0);
    }

    /// <summary>Gives each node the column that bears its name, in the functions that came from such files.</summary>
    /// <param name="names">Empty if the nodes have none.</param>
    public static IReadOnlyList<Function> MatchTo(IReadOnlyList<string> names, IReadOnlyList<Function> functions)
    {
        Dictionary<NodeColumns, int[]?> orders = functions.Select(function => function.Definition.Columns)
            .OfType<NodeColumns>().Distinct().ToDictionary(columns => columns, columns => columns.OrderFor(names));
        return [.. functions.Select(function =>
            function.Definition.Columns is { } columns && orders[columns] is { } order
                ? columns.Rearranged(function, order)
                : function)];
    }

    private static T[] Reorder<T>(T[] cells, int[] order) =>
        [.. order.Select(column => cells[column]), .. cells.Skip(order.Length)];

    private Function Rearranged(Function function, int[] order)
    {
        (Definition definition, Alphabet alphabet) = (function.Definition, function.Alphabet);
        double[] numbers = definition.Kind == "affine" ? Reorder(definition.Numbers, order)
            : order[^1] == nodes ? TableFile.Rearranged(definition.Numbers, order[..nodes], alphabet)
            : throw new InputException($"{path}: the value must come after the nodes' columns. Move it to the end.");
        return FunctionKinds.Create([definition with { Numbers = numbers }], alphabet)[0];
    }

    /// <summary>The column of each name and then the odd one, or null unless each name has its own.</summary>
    private int[]? OrderOf(IReadOnlyList<string> names)
    {
        string[] folded = Array.ConvertAll(headings, Spelling.FoldHeading);
        int[] order = [.. names.Select(name => Array.IndexOf(folded, Spelling.FoldHeading(name)))];
        return order.Length == nodes && !order.Contains(-1) && order.Distinct().Count() == nodes
            ? [.. order, .. Enumerable.Range(0, headings.Length).Except(order)]
            : null;
    }

    /// <summary>Null if the columns are right as they stand.</summary>
    private int[]? OrderFor(IReadOnlyList<string> names)
    {
        if (!numbered && OrderOf(names) is { } order)
            return order.SequenceEqual(order.Order()) ? null : order;

        // An offset is commonly headed b, whatever the nodes are called.
        List<string> folded = [.. names.Select(Spelling.FoldHeading)];
        int suspects = numbered || headings[^1] == "b" ? nodes : nodes + 1;
        foreach ((int column, string heading) in headings.Take(suspects).Index())
        {
            int node = folded.IndexOf(Spelling.FoldHeading(heading));
            if (node >= 0 && !numbered)
                throw Ambiguous($"{Spelling.Quote(heading)} names a node, but not every node has its heading", names);
            if (node >= 0 && node != column)
            {
                throw new InputException(
                    $"{path}: {Spelling.Quote(heading)} could mean node {column + 1}, or node {node + 1}, which has " +
                    "that name. Put the nodes in the order of their numbers with --columns, or rename them.");
            }
        }
        return numbered || !AreShuffled()
            ? null
            : throw Ambiguous("the headings are numbered out of order, and are not the nodes' names", names);
    }

    private bool AreShuffled()
    {
        Match[] series = [.. headings.Select(heading => Series().Match(heading))];
        Match[] found = [.. series.Where(match => match.Success)];
        int[] numbers = [.. found.Select(match => int.Parse(match.Groups[2].ValueSpan, provider: null))];
        return found.Length >= nodes && found.DistinctBy(match => Spelling.Fold(match.Groups[1].Value)).Count() == 1
            && !(series.Take(nodes).All(match => match.Success)
                && numbers.Take(nodes).SequenceEqual(numbers.Order().Distinct().Take(nodes)));
    }

    private InputException Ambiguous(string cause, IReadOnlyList<string> names) => new(
        $"{path}: {cause}. Head the nodes' columns s1 to s{nodes}" +
        (names is [] ? "." : $", or {Spelling.OneLine(string.Join(", ", names), 120)}."));

    [GeneratedRegex(@"^([A-Za-z][A-Za-z _-]*)([0-9]{1,4})$")]
    private static partial Regex Series();
}
