using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace VecComp.Files.Tables;

internal enum CellKind
{
    /// <summary>Empty, or a mark such as NaN or NA.</summary>
    Missing,
    Number,

    /// <summary>A number whose comma or point could mark either decimals or thousands.</summary>
    Ambiguous,
    Word,
}

/// <summary>Reads the numbers of one table, learning from them whether it writes decimal points or commas.</summary>
internal sealed partial class CellParser(char separator)
{
    private const int LongestNumber = 400;

    private static readonly string[] MissingMarks = ["NaN", "-NaN", "NA", "N/A", "#N/A", "<NA>", "null", "None"];
    private static readonly SearchValues<char> Numeric = SearchValues.Create("0123456789+-.,eE'");

    private bool seenPoint;
    private bool seenComma;

    /// <summary>Classifies a cell; the value is NaN unless it is a number.</summary>
    public CellKind Parse(ReadOnlySpan<char> cell, out double value)
    {
        if (TryPlain(cell, out value) && !seenComma)
        {
            seenPoint = seenPoint || (cell.Contains('.') && !CouldBeThousands(cell));
            return CellKind.Number;
        }
        value = double.NaN;
        if (IsMissing(cell))
            return CellKind.Missing;
        if (cell.Length > LongestNumber)
            return CellKind.Word;

        Span<char> ascii = stackalloc char[cell.Length];
        for (int i = 0; i < cell.Length; i++)
            ascii[i] = ToAscii(cell[i]);
        CellKind kind = ascii.ContainsAnyExcept(Numeric) ? CellKind.Word : ParseMarked(ascii, out value);
        if (kind != CellKind.Number)
            value = double.NaN;
        return kind;
    }

    /// <summary>True for a word that was surely meant as a number: <c>12 kn</c>, <c>(5)</c>, <c>inf</c>.</summary>
    public static bool ResemblesNumber(ReadOnlySpan<char> cell) =>
        cell.Length <= LongestNumber && NearNumber().IsMatch(cell);

    private static bool IsMissing(ReadOnlySpan<char> cell)
    {
        foreach (string mark in MissingMarks)
        {
            if (cell.Equals(mark, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return cell.IsEmpty;
    }

    private CellKind ParseMarked(Span<char> cell, out double value)
    {
        value = double.NaN;
        int last = cell.LastIndexOfAny('.', ',');
        char mark = last < 0 ? '.' : cell[last];
        char other = mark == '.' ? ',' : '.';
        bool ambiguous = CouldBeThousands(cell);
        char decimalMark = cell.Count(mark) > 1 ? other : mark;
        if (ambiguous)
        {
            // A semicolon between cells is itself a sign of decimal commas.
            bool commas = seenComma || (separator == ';' && !seenPoint);
            if (mark == '.' ? seenComma : commas == seenPoint)
                return CellKind.Ambiguous;
            decimalMark = mark == ',' && commas ? ',' : '.';
        }

        int whole = cell.IndexOf(decimalMark) is >= 0 and int at ? at : cell.Length;
        if (cell[..whole].ContainsAny(".,'") && !Grouped().IsMatch(cell[..whole]))
            return CellKind.Word;
        int length = 0;
        for (int i = 0; i < cell.Length; i++)
        {
            if (i >= whole || cell[i] is not ('.' or ',' or '\''))
                cell[length++] = i == whole ? '.' : cell[i];
        }
        if (!TryPlain(cell[..length], out value) || (decimalMark == ',' && whole == cell.Length - 1))
            return CellKind.Word;
        if (!ambiguous && whole < cell.Length)
            (seenPoint, seenComma) = (seenPoint || decimalMark == '.', seenComma || decimalMark == ',');
        return CellKind.Number;
    }

    private static bool TryPlain(ReadOnlySpan<char> cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static char ToAscii(char letter) => letter switch
    {
        '\u2212' or '\u2013' => '-',
        '\u00A0' or '\u202F' or '\u2009' or '\u2019' => '\'',
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        _ => letter,
    };

    // One to three digits, a mark and three digits: 1,234 or 12.500.
    private static bool CouldBeThousands(ReadOnlySpan<char> cell) =>
        cell.TrimStart("+-") is [>= '1' and <= '9', .. { Length: <= 2 } lead, '.' or ',', _, _, _]
        && !lead.ContainsAnyExceptInRange('0', '9') && !cell[^3..].ContainsAnyExceptInRange('0', '9');

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.,'])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex Grouped();

    [GeneratedRegex(
        @"^([+-]?(inf|infinity|\u221E)|[<>~=(\p{Sc}]? ?[+\u2212-]?(?>\d+(\s\d+)*([.,]\d+)?(e[+-]?\d+)?)" +
        @"(?!\s?(st|nd|rd|th|am|pm)$)\s?[\p{L}\p{Sc}%\u00B0/\u00B2\u00B3]{0,6}[),;-]?)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NearNumber();
}
