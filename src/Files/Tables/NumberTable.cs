namespace VecComp.Files.Tables;

/// <summary>A table of coefficients or function values: every cell a number, under an optional header.</summary>
internal static class NumberTable
{
    public const int MaximumCells = 1 << 22;

    private const string Advice = "Every cell of this table needs a number.";

    /// <summary>The rows, all of one length. A first column of names and blank rows are passed over.</summary>
    public static double[][] Read(string path) => Read(path, out _, out _);

    /// <param name="headings">One for each column of numbers.</param>
    /// <param name="rowNames">One for each row; empty where it has none.</param>
    public static double[][] Read(string path, out string[] headings, out string[] rowNames)
    {
        using TableReader table = TableReader.Open(path, InputFile.NameOf(path));
        TableColumn first = table.Columns[0];
        bool indexed = table.HasHeader && first.Heading.Length == 0;
        bool named = first.IsText && !StartsSeries(table.Columns);
        TableColumn[] columns = [.. table.Columns.Take(table.Width).Skip(named || indexed ? 1 : 0)];
        headings = [.. columns.Select(column => column.Heading)];
        List<double[]> rows = [];
        List<string> names = [];
        for (long gap = 0; table.Read();)
        {
            if (table.IsEmptyRow)
            {
                gap = table.Line;
                continue;
            }
            if (gap > 0 && table.Width == 1)
            {
                throw new InputException(
                    $"{table.Name} line {gap}: in a single column, an empty line could be a missing number or just " +
                    "a gap. Write the number, or remove the line.");
            }
            if ((rows.Count + 1L) * columns.Length > MaximumCells)
                throw table.Error($"more than the limit of {MaximumCells:N0} numbers. Use a smaller table.");
            if (table.Columns.Skip(table.Width).Any(column => !table[column].IsEmpty))
                throw table.Error($"this row is longer than the first. {Advice}");
            if (named)
                table.RequireText(first, Advice);
            names.Add(named || indexed ? table[first].ToString() : "");
            rows.Add(Array.ConvertAll(columns, column => table.Number(column, Advice) is var value and not double.NaN
                ? value
                : throw table.Error($"column {Spelling.Quote(column.Name)} has no value. {Advice}")));
        }
        rowNames = [.. names];
        return columns.Length > 0 && rows.Count > 0
            ? [.. rows]
            : throw new InputException($"{table.Name}: no column of numbers. {Advice}");
    }

    /// <summary>Under a heading such as s1 beside s2, a word is a typing error and not the row's name.</summary>
    private static bool StartsSeries(IReadOnlyList<TableColumn> columns)
    {
        static string? Stem(TableColumn column) => column.Heading is [.., >= '0' and <= '9'] heading
            ? Spelling.Fold(heading.AsSpan().TrimEnd("0123456789").ToString())
            : null;
        return columns is [var first, var second, ..] && Stem(first) is { } stem && stem == Stem(second);
    }
}
