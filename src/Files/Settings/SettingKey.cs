namespace VecComp.Files.Settings;

/// <summary>A key of a settings file, with what <c>--help</c> says of the flag of the same name.</summary>
/// <param name="Value">A placeholder for the value, such as <c>FILE</c> or <c>on|off</c>.</param>
internal sealed record SettingKey(string Name, string Value, string Help)
{
    /// <summary>Whether the flag may be given several times, to make a list.</summary>
    public bool Repeats { get; init; }

    public string Flag => "--" + Name.Replace('_', '-');
}
