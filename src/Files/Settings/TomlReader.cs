using System.Globalization;
using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace VecComp.Files.Settings;

/// <summary>Turns Tomlyn's syntax tree into a <see cref="SettingsFile"/>, forgiving values left unquoted.</summary>
internal static partial class TomlReader
{
    private static readonly TomlSerializerOptions Options = new() { MaxDepth = SettingsFile.MaximumDepth };

    public static SettingsFile Fill(SettingsFile root, string text)
    {
        DocumentSyntax document = Parse(text, root.Name);
        if (document.HasErrors)
            document = Parse(QuoteBareValues(text), root.Name);
        if (document.HasErrors)
            throw SyntaxError(document, text, root.Name);

        AddAll(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string origin = Origin(root, table.Name!);
            if (table is TableArraySyntax)
                throw new InputException($"{origin}: no setting takes [[double brackets]]. Use single ones.");
            AddAll(root.Descend(PathOf(table.Name!), origin), table.Items);
        }
        return root;
    }

    /// <summary>A flag's value: an array or a quoted string as TOML reads it, and anything else as it stands.</summary>
    public static object ValueOrText(string text)
    {
        if (text is not ['[' or '"' or '\'', ..])
            return text;
        try
        {
            SettingsFile parsed = SettingsFile.Parse($"value = {text}", "");
            return text[0] == '[' ? parsed.List("value")!.ToArray<object>() : parsed.Text("value")!;
        }
        catch (InputException)
        {
            // A shell has often eaten the quotes: [mean,max].
            return text is ['[', .. var items, ']'] && !items.Contains('[') ? items : text;
        }
    }

    private static DocumentSyntax Parse(string text, string name)
    {
        try
        {
            // Duplicates are found while filling, where keys that differ only in case count too. The added line
            // end keeps Tomlyn from throwing at a backslash that is the last character.
            return SyntaxParser.Parse(text + '\n', Options, name, validate: false);
        }
        catch (TomlException error)
        {
            string where = error.Line is { } line ? $"{name} line {line}" : name;
            throw new InputException(
                $"{where}: lists or tables nest deeper than the limit of {SettingsFile.MaximumDepth}. " +
                "Check the brackets.", error);
        }
    }

    private static InputException SyntaxError(DocumentSyntax document, string text, string name)
    {
        DiagnosticMessage first = document.Diagnostics
            .Where(message => message.Kind == DiagnosticMessageKind.Error).MinBy(message => message.Span.Start.Line)!;
        string[] lines = text.TrimEnd('\n').Split('\n');
        int index = Math.Clamp(first.Span.Start.Line, 0, lines.Length - 1);
        string advice = lines[index].Contains('\\')
            ? "Put a path with backslashes in 'single quotes'."
            : "Write key = value, and close every quote and bracket.";
        string cause = Spelling.OneLine(first.Message, 100).TrimEnd('.', ' ');
        return new InputException(
            $"{name} line {index + 1}: cannot read {Spelling.Quote(lines[index].Trim())} ({cause}). {advice}");
    }

    // frequency = 2.45 GHz is not TOML, but its meaning is plain. Line numbers stay as they are.
    private static string QuoteBareValues(string text)
    {
        string[] lines = text.Split('\n');
        bool inLongString = false;
        for (int i = 0; i < lines.Length; i++)
        {
            if (!inLongString)
                lines[i] = QuoteBareValue(lines[i]);
            inLongString ^= (lines[i].AsSpan().Count("\"\"\"") + lines[i].AsSpan().Count("'''")) % 2 == 1;
        }
        return string.Join('\n', lines);
    }

    private static string QuoteBareValue(string line)
    {
        if (Assignment().Match(line) is not { Success: true } match)
            return line;
        string key = match.Groups["key"].Value, rest = line[match.Length..];
        string value = rest.Split('#')[0].Trim();
        if (value is "" or ['"' or '\'' or '[' or '{', ..] or [.., ',' or '}'] || PrefixedInteger().IsMatch(value))
            return $"{key} = {rest}";
        if (value is ['\u201C' or '\u2018' or '\u201E', .. var inner, '\u201D' or '\u2019' or '\u201C'])
            value = inner;
        return value.AsSpan().ContainsAny("'\"=") ? line : $"{key} = '{value}'";
    }

    private static void AddAll(SettingsFile table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = PathOf(pair.Key!);
            string origin = Origin(table, pair.Key!);
            table.Descend(path.AsSpan(..^1), origin).Add(path[^1], ValueOf(pair.Value, table, origin), origin);
        }
    }

    private static object ValueOf(ValueSyntax? value, SettingsFile parent, string origin)
    {
        switch (value)
        {
            case StringValueSyntax text:
                return text.Value ?? "";
            case IntegerValueSyntax integer:
                return integer.Value.ToString(CultureInfo.InvariantCulture);
            case FloatValueSyntax number:
                return number.Token!.Text!.Replace("_", "", StringComparison.Ordinal);
            case BooleanValueSyntax flag:
                return flag.Value ? "true" : "false";
            case DateTimeValueSyntax time:
                return time.Token!.Text!;
            case ArraySyntax array:
                return array.Items.Select(item => ValueOf(item.Value, parent, origin)).ToArray();
            case InlineTableSyntax inline:
                SettingsFile table = parent.NewTable();
                AddAll(table, inline.Items.Select(item => item.KeyValue!));
                return table;
            default:
                throw new InputException($"{origin}: a value is missing. Write key = value.");
        }
    }

    private static string[] PathOf(KeySyntax key) =>
    [
        .. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
            .Select(part => (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? ""),
    ];

    private static string Origin(SettingsFile file, KeySyntax key) => $"{file.Name} line {key.Span.Start.Line + 1}";

    [GeneratedRegex(@"^\s*(?<key>[A-Za-z0-9_.-]+)\s*=\s*")]
    private static partial Regex Assignment();

    [GeneratedRegex("^0(x[0-9A-Fa-f_]+|o[0-7_]+|b[01_]+)$")]
    private static partial Regex PrefixedInteger();
}
