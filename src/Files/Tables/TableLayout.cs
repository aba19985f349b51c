namespace VecComp.Files.Tables;

/// <summary>
/// How a table is laid out, judged from its first records. Only lines above the header, or a title where there is no
/// header, are ever passed over; whatever else looks wrong is left among the rows, to be refused with its line.
/// </summary>
/// <param name="Separator">A character, <see cref="Cells.Spaces"/> or <see cref="Cells.None"/>.</param>
/// <param name="Header">The column names, if there are any.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="FirstRow">The index of the record at which the rows begin.</param>
internal sealed record TableLayout(char Separator, string[]? Header, int Width, int FirstRow)
{
    // A comma comes last because it may be a decimal mark beside any of the others.
    private const string Separators = "\t;|,";

    /// <summary>The layout, or null if no record holds a number under any separator.</summary>
    public static TableLayout? Detect(IReadOnlyList<Record> records, bool live)
    {
        Trial[] marked = [.. Separators.Select(separator => new Trial(records, separator, live))];
        var spaced = new Trial(records, Cells.Spaces, live);
        int most = marked.Max(trial => trial.DataRows);
        Trial[] trials =
        [
            .. marked.Where(trial => 2 * trial.DataRows > most).OrderBy(trial => trial.LeavesSeparators)
                .Append(spaced.Width > 1 ? spaced : new Trial(records, Cells.None, live))
                .Where(trial => trial.DataRows > 0),
        ];

        // A header settles the matter, as "speed" does above "1,5", unless it is a row under the likelier separator.
        return trials.Where(trial => trial.DataRows >= trials[0].DataRows).Select(trial => trial.Layout())
            .FirstOrDefault(layout => layout.Header is not null && !trials[0].WouldLose(layout))
            ?? trials.FirstOrDefault()?.Layout();
    }

    /// <summary>One record under one separator.</summary>
    private sealed class Row
    {
        public Row(string text, Cells cells, CellParser parser)
        {
            cells.Split(text);
            (Texts, Filled) = (cells.ToArray(), cells.Filled);
            Kinds = [.. Texts.Select(cell => parser.Parse(cell, out _))];
            Numbers = Kinds.Count(kind => kind is CellKind.Number or CellKind.Ambiguous);
            Words = [.. Texts.Where((_, column) => IsWord(column))];
        }

        public string[] Texts { get; }

        public CellKind[] Kinds { get; }

        public string[] Words { get; }

        public int Numbers { get; }

        public int Filled { get; }

        public int Width => Texts.Length;

        public bool HasMissing => Numbers + Words.Length < Width;

        /// <summary>True if every word starts with a digit, as dates and times do.</summary>
        public bool HasOnlyStamps => Words.All(word => char.IsAsciiDigit(word[0]));

        public bool IsWord(int column) => column < Width && Kinds[column] == CellKind.Word;

        public string Text(int column) => column < Width ? Texts[column] : "";
    }

    /// <summary>The records read with one separator.</summary>
    private sealed class Trial
    {
        private readonly char separator;
        private readonly Row[] rows;
        private readonly int first;

        public Trial(IReadOnlyList<Record> records, char separator, bool live)
        {
            this.separator = separator;
            var (cells, parser) = (new Cells(separator), new CellParser(separator));
            bool marked = separator is not (Cells.Spaces or Cells.None);
            rows = [.. records.Select(record => new Row(record.Text, cells, parser))];

            // A tab at the end of a line is not a separator unless some line has cells on both sides of one.
            bool usable = separator != '\t' || rows.Any(row => row.Filled > 1);
            int[] data = Enumerable.Range(0, rows.Length)
                .Where(index => usable && rows[index].Width > (marked ? 1 : 0) && IsData(index, live))
                .GroupBy(index => rows[index].Width)
                .MaxBy(group => (group.Count(), rows[group.First()].Numbers, -rows[group.First()].Words.Length))
                ?.ToArray() ?? [];
            (DataRows, first) = (data.Length, data.FirstOrDefault());
        }

        public int DataRows { get; }

        public int Width => DataRows == 0 ? 0 : rows[first].Width;

        /// <summary>True where cells end in another separator, as "1,→2" does when split at the tab.</summary>
        public bool LeavesSeparators => rows[first].Words.Any(word => word[^1] is ',' or ';');

        public bool WouldLose(TableLayout other) =>
            other.Separator != separator && rows[other.FirstRow - 1] is { Numbers: > 0, Width: > 1 };

        public TableLayout Layout()
        {
            if (FindHeader() is not { } header)
                return new TableLayout(separator, null, Width, SkipTitle());
            Row names = rows[header];
            int width = Math.Max(names.Filled, Math.Min(names.Width, Width));
            return new TableLayout(separator, names.Texts, width, header + 1);
        }

        private bool IsData(int index, bool live)
        {
            Row row = rows[index];
            bool underNames = index > 0 && rows[index - 1] is { Numbers: 0, HasMissing: false } above
                && above.Width == row.Width;

            // With no later lines to compare, "node 1" must not pass for a label and a reading.
            if (row.Numbers > 0)
                return !live || separator != Cells.Spaces || underNames || row.HasOnlyStamps;
            return row.HasMissing && ((row.Filled > 0 && row.HasOnlyStamps) || (live && underNames && row.Width > 1));
        }

        private int? FindHeader()
        {
            Row data = rows[first];
            int[] columns = [.. Enumerable.Range(0, Width)];
            bool CouldBeNames(Row row) =>
                row.Numbers == 0 && columns.Any(column => row.IsWord(column) && !data.IsWord(column));
            bool Fits(Row row) => row.Filled <= Width && row.Width >= data.Filled;
            bool NamesAll(Row row) =>
                columns.Skip(1).All(column => row.Text(column).Length > 0 || data.Text(column).Length == 0);

            int last = Enumerable.Range(0, first).LastOrDefault(i => CouldBeNames(rows[i]) && Fits(rows[i]), -1);
            if (last >= 0)
            {
                // Of adjoining candidates the first is the header: the next may be a row with a stray word.
                int top = last;
                while (top > 0 && rows[top - 1].Filled > 0)
                    top--;
                return Enumerable.Range(top, last - top)
                    .FirstOrDefault(i => CouldBeNames(rows[i]) && Fits(rows[i]) && NamesAll(rows[i]), last);
            }
            if (HasNumbersForNames())
                return first;

            // Names that do not fit the rows are an error to report, not a title.
            return first > 0 && rows[first - 1] is { Numbers: 0, Words.Length: > 1 } ? first - 1 : null;
        }

        // "date,1,2,3" above dated rows, or the ",0,1,2" that pandas writes.
        private bool HasNumbersForNames()
        {
            Row top = rows[first];
            Row[] below = [.. rows.Skip(first + 1).Where(row => row.Filled > 0)];
            bool NamesStamps(int column) => top.IsWord(column) && !top.Texts[column].Any(char.IsAsciiDigit)
                && below.All(row => row.IsWord(column) && char.IsAsciiDigit(row.Texts[column][0]));
            return below.Length > 0 && (Enumerable.Range(0, Width).Any(NamesStamps)
                || (top.Texts is ["", "0", "1", ..] && below[0].Text(0) == "0"));
        }

        private int SkipTitle()
        {
            int start = 0;
            for (int i = 0; i < first; i++)
            {
                if (rows[i].Words.Length > rows[i].Numbers && rows[i].Width != Width)
                    start = i + 1;
                else if (rows[i].Filled > 0)
                    break;
            }

            // Under a title, a row of bare separators is part of the title.
            while (start > 0 && start < first && rows[start].Filled == 0)
                start++;
            return start;
        }
    }
}
