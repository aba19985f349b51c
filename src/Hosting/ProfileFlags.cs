using System.CommandLine;
using VecComp.Files.Settings;
using VecComp.Radio.Profiles;

namespace VecComp.Hosting;

/// <summary>Gives a command <c>--profile</c> and the flags that override a profile's keys.</summary>
internal sealed class ProfileFlags
{
    private readonly Option<string> profile;
    private readonly SettingFlags overrides;

    public ProfileFlags(Command command)
    {
        profile = command.AddFlag(
            "--profile", "PROFILE", $"The radio: a TOML file, or one of {string.Join(", ", ProfileFiles.BuiltIn)}");
        profile.Required = true;
        overrides = new SettingFlags(command, RadioProfile.Keys);
    }

    public RadioProfile Read(ParseResult parsed)
    {
        SettingsFile settings = ProfileFiles.Load(parsed.GetRequiredValue(profile));
        return RadioProfile.Read(overrides.Apply(parsed, settings));
    }
}
