using System.Globalization;

namespace VecComp.Files.Settings;

/// <summary>
/// A job or a profile: a table of TOML settings, each of which remembers where it came from. Keys match regardless
/// of case and of - against _. Getters return null for an absent key and throw for a value of the wrong kind.
/// </summary>
internal sealed class SettingsFile
{
    public const int MaximumLength = 1 << 18;
    public const int MaximumDepth = 16;

    private readonly OrderedDictionary<string, Setting> settings = [];
    private readonly string folder;

    private SettingsFile(string name, string folder) => (Name, this.folder) = (name, folder);

    /// <summary>A new table without settings, for flags to fill.</summary>
    public static SettingsFile Empty => new("the command line", "");

    public string Name { get; }

    /// <summary>The keys as they were typed, in order.</summary>
    public IReadOnlyList<string> Keys => [.. settings.Values.Select(setting => setting.Key)];

    public static SettingsFile Load(string path)
    {
        string text = LineReader.ReadAll(path, MaximumLength);
        string folder = FileStatus.IsSpecial(path) ? "" : Path.GetDirectoryName(path) ?? "";
        return TomlReader.Fill(new SettingsFile(InputFile.NameOf(path), folder), text);
    }

    public static SettingsFile Parse(string text, string name) => text.Length > MaximumLength
        ? throw LineReader.TooLong(name, MaximumLength)
        : TomlReader.Fill(new SettingsFile(name, ""), text.TrimStart('\uFEFF').ReplaceLineEndings("\n"));

    /// <summary>A table whose own keys can be overridden without changing this one.</summary>
    public SettingsFile Copy()
    {
        SettingsFile copy = NewTable();
        foreach ((string key, Setting setting) in settings)
            copy.settings.Add(key, setting);
        return copy;
    }

    public bool Has(string key) => Find(key) is not null;

    /// <summary>Any single value as text; a number comes as its digits.</summary>
    public string? Text(string key) => Find(key)?.Value switch
    {
        null => null,
        string text => text,
        _ => throw Error(key, $"{key} takes one value, not a list or a table."),
    };

    /// <summary>A finite number in the unit's base: see <see cref="Quantity"/>.</summary>
    public double? Number(string key, string? unit = null) => Text(key) switch
    {
        null => null,
        var text when Quantity.TryParse(text, unit, out double value) => value,
        var text => throw Error(
            key, $"{key} must be a number such as {Quantity.Example(unit)}, not {Spelling.Quote(text)}."),
    };

    public long? Integer(string key) => Text(key) switch
    {
        null => null,
        var text when long.TryParse(text, CultureInfo.InvariantCulture, out long whole) => whole,
        var text when !Quantity.TryParse(text, null, out double value) || !double.IsInteger(value) =>
            throw Error(key, $"{key} must be a whole number, not {Spelling.Quote(text)}."),
        var text when Math.Abs(Number(key)!.Value) >= 1L << 53 =>
            throw Error(key, $"{key} is too large at {Spelling.Quote(text)}. Give a smaller number."),
        _ => (long)Number(key)!.Value,
    };

    /// <summary>A number between two limits, both allowed.</summary>
    public double? Number(string key, string? unit, double least, double most) => Number(key, unit) switch
    {
        double value when value < least || value > most => throw OutOfRange(key, least, most, unit),
        var value => value,
    };

    /// <summary>A whole number between two limits, both allowed.</summary>
    public int? Integer(string key, int least, int most) => Integer(key) switch
    {
        long value when value < least || value > most => throw OutOfRange(key, least, most, null),
        var value => (int?)value,
    };

    public T? Choice<T>(string key)
        where T : struct, Enum => Text(key) is not { } text ? null
        : Choices.Find<T>(text) ?? throw Error(
            key, $"{key} must be one of {Choices.All<T>().Replace("|", ", ")}, not {Spelling.Quote(text)}.");

    public bool? Flag(string key) => Text(key)?.Trim().ToLowerInvariant() switch
    {
        null => null,
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw Error(key, $"{key} must be true or false, not {Spelling.Quote(Text(key))}."),
    };

    /// <summary>An array's items, or one string split at the commas that lie outside brackets.</summary>
    public IReadOnlyList<string>? List(string key) => Find(key)?.Value switch
    {
        null => null,
        string text => SplitList(text),
        object[] items when items.All(item => item is string) => [.. items.Cast<string>()],
        _ => throw Error(key, $"{key} must be a list of plain values, such as [\"a\", \"b\"]."),
    };

    public SettingsFile? Table(string key) => Find(key)?.Value switch
    {
        null => null,
        SettingsFile table => table,
        _ => throw Error(key, $"{key} must be a table. Write [{key}] on a line, and its settings below."),
    };

    /// <summary>A path: relative to the file's folder, or to the working folder if a flag gave it.</summary>
    public string? ResolvePath(string key) => Text(key) switch
    {
        null => null,
        var path when path.Length == 0 || path.Contains('\0') => throw Error(key, $"{key} must name a file."),
        InputFile.StandardInput => InputFile.StandardInput,
        var path => Path.Combine(FolderOf(key), path),
    };

    /// <summary>What relative paths in a key's value start from.</summary>
    public string FolderOf(string key) => Find(key) is { Overridden: false } ? folder : "";

    /// <summary>"job.toml line 7", or the flag that set the key; for an absent key, the file's name.</summary>
    public string Where(string key) => Find(key)?.Origin ?? Name;

    public InputException Error(string key, string message) => new($"{Where(key)}: {message}");

    public void RejectUnknown(IEnumerable<string> known)
    {
        string[] right = [.. known];
        HashSet<string> folded = [.. right.Select(Spelling.Fold)];
        if (Keys.FirstOrDefault(key => !folded.Contains(Spelling.Fold(key))) is not { } unknown)
            return;
        string advice = Spelling.Nearest(unknown, right) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"The keys are {string.Join(", ", right)}.";
        throw Error(unknown, $"unknown key {Spelling.Quote(unknown)}. {advice}");
    }

    /// <summary>
    /// Replaces a key in this table, which it returns. Errors about the key then name the origin, such as "--levels".
    /// A dotted key reaches into tables, and the value may be a TOML array.
    /// </summary>
    public SettingsFile Override(string key, string valueText, string origin)
    {
        string[] path = key.Split('.');
        SettingsFile table = Descend(path.AsSpan(..^1), origin);
        table.settings[Spelling.Fold(path[^1])] =
            new Setting(path[^1].Trim(), TomlReader.ValueOrText(valueText), origin, Overridden: true);
        return this;
    }

    /// <summary>Adds a string, an array of objects or a table, for <see cref="TomlReader"/>.</summary>
    internal void Add(string key, object value, string origin)
    {
        if (!settings.TryAdd(Spelling.Fold(key), new Setting(key, value, origin, Overridden: false)))
            throw new InputException($"{origin}: {Spelling.Quote(key)} is already set at {Where(key)}. Keep one.");
    }

    internal SettingsFile NewTable() => new(Name, folder);

    /// <summary>The table at the end of a path of keys, created as needed.</summary>
    internal SettingsFile Descend(ReadOnlySpan<string> path, string origin)
    {
        if (path.Length > MaximumDepth)
            throw new InputException($"{origin}: tables nest deeper than the limit of {MaximumDepth}. Flatten them.");
        SettingsFile table = this;
        foreach (string key in path)
        {
            if (table.Find(key)?.Value is not SettingsFile)
                table.Add(key, NewTable(), origin);
            table = table.Table(key)!;
        }
        return table;
    }

    private InputException OutOfRange(string key, double least, double most, string? unit) =>
        Error(key, $"{key} must be from {Quantity.Range(least, most, unit)}, not {Spelling.Quote(Text(key))}.");

    private Setting? Find(string key) => settings.GetValueOrDefault(Spelling.Fold(key));

    private static List<string> SplitList(string text)
    {
        List<string> items = [];
        for (int i = 0, start = 0, depth = 0; i <= text.Length; i++)
        {
            if (i == text.Length || (text[i] == ',' && depth <= 0))
            {
                items.Add(text[start..i].Trim());
                start = i + 1;
            }
            else
            {
                depth += text[i] switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 };
            }
        }
        items.RemoveAll(item => item.Length == 0);
        return items;
    }

    private sealed record Setting(string Key, object Value, string Origin, bool Overridden);
}
