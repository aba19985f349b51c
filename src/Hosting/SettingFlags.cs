using System.CommandLine;
using VecComp.Files.Settings;

namespace VecComp.Hosting;

/// <summary>A command's flags that stand for keys of a settings file, so that both are read by the same code.</summary>
internal sealed class SettingFlags(Command command, IEnumerable<SettingKey> keys)
{
    private readonly (string Key, Option Option)[] flags = [.. keys.Select(key => (key.Name, key.Repeats
        ? command.AddFlag<string[]>(key.Flag, key.Value, key.Help)
        : (Option)command.AddFlag(key.Flag, key.Value, key.Help)))];

    /// <summary>The file's settings, if there is one, with each flag given in place of its key.</summary>
    public SettingsFile Read(ParseResult parsed, string? path = null) =>
        Apply(parsed, path is null ? SettingsFile.Empty : SettingsFile.Load(path));

    public SettingsFile Apply(ParseResult parsed, SettingsFile settings)
    {
        foreach ((string key, Option option) in flags)
        {
            if (parsed.GetResult(option) is { Tokens: [_, ..] values })
                settings.Override(key, string.Join(',', values.Select(token => token.Value)), option.Name);
        }
        return settings;
    }
}
