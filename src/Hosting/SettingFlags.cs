using System.CommandLine;
using VecComp.Files.Settings;

namespace VecComp.Hosting;

/// <summary>A command's flags that stand for keys of a settings file, so that both are read by the same code.</summary>
internal sealed class SettingFlags
{
    private readonly List<(string Key, Option<string> Option)> flags = [];

    public SettingFlags(Command command, IEnumerable<SettingKey> keys)
    {
        foreach (SettingKey key in keys)
        {
            var option = new Option<string>(key.Flag) { Description = key.Help, HelpName = key.Value };
            command.Options.Add(option);
            flags.Add((key.Name, option));
        }
    }

    /// <summary>The file's settings, if there is one, with each flag given in place of its key.</summary>
    public SettingsFile Read(ParseResult parsed, string? path) =>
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
