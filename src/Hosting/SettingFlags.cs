using System.CommandLine;
using VecComp.Files.Settings;

namespace VecComp.Hosting;

/// <summary>A command's flags that stand for keys of a settings file, so that both are read by the same code.</summary>
internal sealed class SettingFlags(Command command, IEnumerable<SettingKey> keys)
{
    private readonly (string Key, Option<string> Option)[] flags =
        [.. keys.Select(key => (key.Name, command.AddFlag(key.Flag, key.Value, key.Help)))];

    /// <summary>The file's settings, if there is one, with each flag given in place of its key.</summary>
    public SettingsFile Read(ParseResult parsed, string? path = null) =>
        Apply(parsed, path is null ? SettingsFile.Empty : SettingsFile.Load(path));

    public SettingsFile Apply(ParseResult parsed, SettingsFile settings)
    {
        foreach ((string key, Option<string> option) in flags)
        {
            if (parsed.GetValue(option) is { } value)
                settings.Override(key, value, option.Name);
        }
        return settings;
    }
}
