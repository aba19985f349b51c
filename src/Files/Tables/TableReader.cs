namespace VecComp.Files.Tables;

/// <summary>
/// A table as people save it, a row at a time in bounded memory. A file's layout and columns are judged from its
/// first rows; a live stream's from its first row alone, since the second may be an hour away.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private const int SampleRecords = 256;
    private const int SampleLength = 1 << 20;

    // A live stream is judged again after each line, so its cost is the records times their length.
    private const int LiveEffort = 1 << 21;

    private readonly RecordReader records;
    private readonly TableLayout layout;
    private readonly Cells cells;
    private readonly CellParser parser;
    private readonly TableColumn[] columns;

    private TableReader(RecordReader records)
    {
        this.records = records;
        layout = FindLayout();
        if (layout.Width > Cells.MaximumCount)
        {
            throw new InputException(
                $"{Name}: more than the limit of {Cells.MaximumCount:N0} columns. Put each row on its own line.");
        }
        (cells, parser) = (new Cells(layout.Separator), new CellParser(layout.Separator));
        columns = [.. Enumerable.Range(0, layout.Width)
            .Select(index => new TableColumn(index, layout.Header?.ElementAtOrDefault(index) ?? ""))];
        foreach (Record record in records.Peeked.Skip(layout.FirstRow))
        {
            cells.Split(record.Text);
            foreach (TableColumn column in columns)
                column.Note(parser.Parse(cells[column.Index], out _), cells[column.Index], record.Line);
        }
        Width = MeasureWidth();
        records.Skip(layout.FirstRow);
    }

    public string Name => records.Name;

    public bool IsLive => records.IsLive;

    public bool HasHeader => layout.Header is not null;

    public IReadOnlyList<TableColumn> Columns => columns;

    /// <summary>The columns up to the last that has a name or an entry; every row must reach that far.</summary>
    public int Width { get; private set; }

    /// <summary>The line on which the current row begins.</summary>
    public long Line => records.Line;

    /// <summary>True if the current line holds nothing at all.</summary>
    public bool IsBlankLine { get; private set; }

    /// <summary>True if the current row has only empty cells.</summary>
    public bool IsEmptyRow => cells.Filled == 0;

    public ReadOnlySpan<char> this[TableColumn column] => cells[column.Index];

    public static TableReader Open(string path, string name)
    {
        TableReader table = Open(new LineReader(InputFile.Open(path), name));
        try
        {
            if (!table.IsLive && table.columns.Any(column => column.IsUndecided))
                table.ClassifyColumns(new LineReader(InputFile.Open(path), name));
            return table;
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public static TableReader Open(LineReader lines)
    {
        try
        {
            return new TableReader(new RecordReader(lines));
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    /// <summary>Moves to the next row, blank ones included.</summary>
    public bool Read()
    {
        if (!records.Read(out ReadOnlySpan<char> text))
            return false;
        cells.Split(text);
        IsBlankLine = text.IsWhiteSpace() && cells.Count < Math.Max(2, Width);
        if (cells.BrokenQuote)
            throw Error("text follows a closing quote. Write a quote inside a quoted cell twice.");
        if (!IsEmptyRow && (cells.Count < Width || cells.Filled > columns.Length))
        {
            throw Error(
                $"this row has {cells.Count} cell{(cells.Count == 1 ? "" : "s")}, but " +
                $"{(HasHeader ? "the header has" : "the others have")} {columns.Length}. " +
                "Write NaN for a missing value, and quote a cell that contains the separator.");
        }
        return true;
    }

    /// <summary>The number in a cell of the current row, or NaN if it is missing.</summary>
    public double Number(TableColumn column, string advice) => parser.Parse(this[column], out double value) switch
    {
        CellKind.Word => throw Error($"{Describe(column)} is not a finite number. {advice}"),
        CellKind.Ambiguous => throw Error(
            $"{Describe(column)} could have decimals or thousands. " +
            "Save the numbers with decimal points and no thousands separators."),
        _ => value,
    };

    /// <summary>Refuses a number in a column taken for text: the words above it may have been strays.</summary>
    public void RequireText(TableColumn column, string advice)
    {
        if (parser.Parse(this[column], out _) == CellKind.Number && column.FirstWord is { } word)
        {
            throw new InputException(
                $"{Name} line {word.Line}: {Spelling.Quote(word.Text)} in column {Spelling.Quote(column.Name)} " +
                $"is not a number, but line {Line} has one there. {advice}");
        }
    }

    /// <summary>Refuses NaN or the like in a column taken for text, which may be a node that is down.</summary>
    public void RequireUnmarked(TableColumn column, string advice)
    {
        if (!this[column].IsEmpty && parser.Parse(this[column], out _) == CellKind.Missing
            && column.FirstWord is { } word)
        {
            throw new InputException(
                $"{Name} line {word.Line}: {Spelling.Quote(word.Text)} in column {Spelling.Quote(column.Name)} " +
                $"is not a number, but line {Line} marks a missing one there. {advice}");
        }
    }

    public string Describe(TableColumn column) =>
        $"{Spelling.Quote(this[column])} in column {Spelling.Quote(column.Name)}";

    public InputException Error(string message) => new($"{Name} line {Line}: {message}");

    public void Dispose() => records.Dispose();

    private TableLayout FindLayout()
    {
        for (long length = 0; records.Peeked.Count < SampleRecords && length < SampleLength && records.Peek();)
        {
            length += records.Peeked[^1].Text.Length;
            if (IsLive && TableLayout.Detect(records.Peeked, live: true) is { } early)
                return early;
            if (IsLive && length * records.Peeked.Count > LiveEffort)
                break;
        }
        if (TableLayout.Detect(records.Peeked, live: false) is { } found)
            return found;
        if (records.Peeked.LastOrDefault(record => !string.IsNullOrWhiteSpace(record.Text)) is not { Line: > 0 } last)
            throw new InputException($"{Name}: this is empty. Give a table with a row of numbers on each line.");
        string advice = last.Text.Split(['\t', ';', '|', ',', ' ', '"']).Any(cell => CellParser.ResemblesNumber(cell))
            ? "Give plain numbers without units, separated by commas, semicolons, tabs or spaces."
            : "A header or missing values are not enough: add a row that holds a number.";
        throw new InputException(
            $"{Name}: no row of numbers up to line {last.Line}, which reads {Spelling.Quote(last.Text)}. {advice}");
    }

    // A column that starts empty may be a sensor that joins late or a column of rare notes; only its first entry tells.
    private void ClassifyColumns(LineReader lines)
    {
        using var again = new RecordReader(lines);
        List<TableColumn> undecided = [.. columns.Where(column => column.IsUndecided)];
        var trial = new CellParser(layout.Separator);
        for (long index = 0; undecided.Count > 0 && again.Read(out ReadOnlySpan<char> text); index++)
        {
            if (index < records.Peeked.Count)
                continue;
            cells.Split(text);
            foreach (TableColumn column in undecided)
                column.Note(trial.Parse(this[column], out _), this[column], again.Line);
            undecided.RemoveAll(column => !column.IsUndecided);
        }
        Width = MeasureWidth();
    }

    private int MeasureWidth() =>
        1 + Array.FindLastIndex(columns, column => column.Heading.Length > 0 || !column.IsEmpty);
}
