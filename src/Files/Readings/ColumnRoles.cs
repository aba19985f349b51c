using System.Globalization;
using VecComp.Files.Tables;

namespace VecComp.Files.Readings;

/// <summary>Which columns of a table are nodes, which are labels, and which must stay empty.</summary>
internal sealed record ColumnRoles(TableColumn[] Nodes, TableColumn[] Labels, TableColumn[] Unused)
{
    /// <summary>Every numeric column is a node, and so is a named one that is empty: a sensor that is down.</summary>
    public static ColumnRoles Infer(TableReader table)
    {
        // Without a header, a live row that ends in empty cells may just be missing its last readings.
        int filled = table.IsLive ? table.Columns.Count : table.Width;
        TableColumn[] unused = [.. table.Columns.Where(column =>
            column.IsEmpty && column.Heading.Length == 0 && (table.HasHeader || column.Index >= filled))];

        // A column with NaN in it may be a sensor that is down, so its words are refused as any node's are.
        TableColumn[] labels = [.. table.Columns.Except(unused)
            .Where(column => column is { IsText: true, HasMissingMarks: false } || IsRowIndex(table, column))];
        TableColumn[] nodes = [.. table.Columns.Except(unused).Except(labels)];
        return nodes.Length > 0
            ? new ColumnRoles(nodes, labels, unused)
            : throw new InputException($"{table.Name}: no column holds numbers. Give each node a column of readings.");
    }

    /// <summary>The named columns are the nodes, in that order; of the others, those of text are labels.</summary>
    public static ColumnRoles Choose(TableReader table, IReadOnlyList<string> names)
    {
        TableColumn[] nodes = [.. names.Select(name => Find(table, name.Trim()))];
        if (nodes.CountBy(column => column).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
            throw new InputException($"--columns: {Spelling.Quote(twice.Name)} is chosen twice. Name it once.");
        return new ColumnRoles(nodes, [.. table.Columns.Except(nodes).Where(column => column.IsMostlyText)], []);
    }

    /// <summary>Whether a heading is one that loggers and spreadsheets give a numeric time or counter.</summary>
    public static bool SoundsLikeLabel(string heading) => Spelling.FoldHeading(heading).Split('_', '(', '[')[0]
        is "time" or "timestamp" or "date" or "datetime" or "epoch" or "year" or "month" or "day" or "index" or "row"
        or "id";

    // pandas and R save their row numbers as a first column without a name.
    private static bool IsRowIndex(TableReader table, TableColumn column) =>
        table.HasHeader && column is { Index: 0, Heading: "" };

    private static TableColumn Find(TableReader table, string name)
    {
        TableColumn[] matches = [.. table.Columns.Where(column => column.Name == name)];
        if (matches.Length == 0)
            matches = [.. table.Columns.Where(c => Spelling.FoldHeading(c.Name) == Spelling.FoldHeading(name))];
        if (matches.Length == 1)
            return matches[0];
        if (matches.Length > 1)
        {
            throw new InputException(
                $"{table.Name}: columns {matches[0].Index + 1} and {matches[1].Index + 1} are both called " +
                $"{Spelling.Quote(name)}. Rename one, or give --columns its number.");
        }
        if (int.TryParse(name, CultureInfo.InvariantCulture, out int number)
            && table.Columns.ElementAtOrDefault(number - 1) is { } numbered)
        {
            return numbered;
        }

        string[] known = [.. table.Columns.Select(column => Spelling.OneLine(column.Name, 40))];
        string advice = !table.HasHeader ? $"It has no header, so give numbers from 1 to {known.Length}."
            : Spelling.Nearest(name, known) is { } nearest ? $"Did you mean '{nearest}'?"
            : $"Its columns are {Spelling.OneLine(string.Join(", ", known), 200)}.";
        throw new InputException($"--columns: {table.Name} has no column {Spelling.Quote(name)}. {advice}");
    }
}
