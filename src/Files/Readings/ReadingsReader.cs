using VecComp.Files.Tables;

namespace VecComp.Files.Readings;

/// <summary>
/// Readings, a row per instant and a column per node, in constant memory. Nodes pair their rows by counting them, so
/// a line that might or might not be a row is refused rather than guessed at.
/// </summary>
internal sealed class ReadingsReader : IReadings
{
    private readonly TableReader table;
    private readonly ColumnRoles roles;
    private readonly bool inferred;
    private readonly string advice;
    private long heldEmptyRows;
    private bool holdsRow;

    /// <summary>Takes over the table. Without columns, every numeric one is a node.</summary>
    public ReadingsReader(TableReader table, IReadOnlyList<string>? columns)
    {
        this.table = table;
        inferred = columns is null or [];
        advice = "Correct it or write NaN"
            + (inferred ? "; if the column is not a node, list the nodes with --columns." : ".");
        try
        {
            roles = inferred ? ColumnRoles.Infer(table) : ColumnRoles.Choose(table, columns!);
        }
        catch
        {
            table.Dispose();
            throw;
        }
        NodeNames = [.. roles.Nodes.Select(column => column.Name)];
        LabelNames = [.. roles.Labels.Select(column => column.Name)];
    }

    public IReadOnlyList<string> NodeNames { get; }

    public IReadOnlyList<string> LabelNames { get; }

    /// <summary>How messages refer to the readings.</summary>
    public string Name => table.Name;

    /// <summary>The line of the row last read.</summary>
    public long Line { get; private set; }

    /// <summary>Opens a file, or standard input for <c>-</c>. On a live stream this waits for the first row.</summary>
    public static ReadingsReader Open(string path, IReadOnlyList<string>? columns) =>
        new(TableReader.Open(path, InputFile.NameOf(path)), columns);

    public static ReadingsReader Open(ReadingsSource source, IReadOnlyList<string>? columns) =>
        new(TableReader.Open(source.Path, source.Name), columns);

    public bool Read(Span<double> readings, Span<string> labels)
    {
        if (!holdsRow && !Advance())
            return false;
        holdsRow = heldEmptyRows > 0;
        Line = table.Line - heldEmptyRows;
        if (holdsRow)
        {
            heldEmptyRows--;
            readings[..roles.Nodes.Length].Fill(double.NaN);
            labels.Fill("");
            return true;
        }

        for (int node = 0; node < roles.Nodes.Length; node++)
            readings[node] = table.Number(roles.Nodes[node], advice);
        for (int label = 0; label < roles.Labels.Length; label++)
        {
            if (inferred && roles.Labels[label].IsText)
            {
                table.RequireText(roles.Labels[label], advice);
                table.RequireUnmarked(roles.Labels[label], advice);
            }
            if (!labels.IsEmpty)
                labels[label] = table[roles.Labels[label]].ToString();
        }
        foreach (TableColumn column in roles.Unused)
        {
            if (!table[column].IsEmpty)
                throw table.Error($"{table.Describe(column)} has no name above it. Name the column in the header.");
        }
        return true;
    }

    public void Dispose() => table.Dispose();

    // A row of bare separators is blank where rows have labels. Elsewhere it is an instant with every reading missing,
    // unless only such rows follow: spreadsheets leave them below the data.
    private bool Advance()
    {
        bool oneColumn = table.Columns.Count == 1;
        long blankLine = 0;
        while (table.Read())
        {
            if (table.IsBlankLine)
            {
                blankLine = blankLine == 0 ? table.Line : blankLine;
            }
            else if (oneColumn && blankLine > 0)
            {
                throw new InputException(
                    $"{Name} line {blankLine}: in a single column, an empty line could be a missing reading or " +
                    "just a gap. Write NaN for a missing reading, or remove the line.");
            }
            else if (!table.IsEmptyRow || oneColumn || (table.IsLive && roles.Labels.Length == 0))
            {
                return true;
            }
            else if (roles.Labels.Length == 0)
            {
                heldEmptyRows++;
            }
        }
        heldEmptyRows = 0;
        return false;
    }
}
