namespace VecComp.Files.Tables;

/// <summary>One column of a table, and what its first rows held.</summary>
/// <param name="index">Its place, from 0.</param>
/// <param name="heading">Its name in the header, or nothing.</param>
internal sealed class TableColumn(int index, string heading)
{
    private int numbers;
    private int nearNumbers;
    private int words;

    public int Index => index;

    public string Heading => heading;

    public string Name => heading.Length > 0 ? heading : $"column{index + 1}";

    /// <summary>The first word in the column and its line, to show when a number turns up among words.</summary>
    public Record? FirstWord { get; private set; }

    /// <summary>True if a cell held NaN, NA or the like.</summary>
    public bool HasMissingMarks { get; private set; }

    /// <summary>True if no cell held a number or a word.</summary>
    public bool IsUndecided => numbers == 0 && FirstWord is null;

    /// <summary>True if no cell held anything, not even a mark for a missing value.</summary>
    public bool IsEmpty => IsUndecided && !HasMissingMarks;

    /// <summary>One number is enough to make a column numeric, so that a stray word cannot hide a node.</summary>
    public bool IsText => numbers == 0 && words > nearNumbers;

    /// <summary>The laxer test, for a column that is known not to be a node.</summary>
    public bool IsMostlyText => words + nearNumbers > 0 && words + nearNumbers >= numbers;

    public void Note(CellKind kind, ReadOnlySpan<char> cell, long line)
    {
        HasMissingMarks |= kind == CellKind.Missing && !cell.IsEmpty;
        if (kind is CellKind.Number or CellKind.Ambiguous)
            numbers++;
        if (kind != CellKind.Word)
            return;
        FirstWord ??= new Record(cell.ToString(), line);
        if (CellParser.ResemblesNumber(cell))
            nearNumbers++;
        else
            words++;
    }
}
