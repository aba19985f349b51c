using System.Globalization;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;

namespace VecComp.Library;

/// <summary>A job: the keys of a job file, with the same meanings and defaults. It never changes once made.</summary>
public sealed class JobSettings
{
    private readonly SettingsFile settings;

    private JobSettings(SettingsFile settings)
    {
        settings.RejectUnknown(JobKeys.All.Select(key => key.Name));
        this.settings = settings;
    }

    /// <summary>Reads TOML, such as <c>functions = ["mean", "max"]</c>.</summary>
    /// <exception cref="VecCompException">It is not TOML, or has an unknown key.</exception>
    public static JobSettings Parse(string toml) =>
        VecCompException.Guard(() => new JobSettings(SettingsFile.Parse(toml, "the job")));

    /// <summary>Reads a job file. The files that it names are looked for beside it.</summary>
    /// <exception cref="VecCompException">It cannot be read, is not TOML, or has an unknown key.</exception>
    public static JobSettings Load(string path) =>
        VecCompException.Guard(() => new JobSettings(SettingsFile.Load(path)));

    /// <summary>A copy with one key set as its flag would set it, as in <c>With("range", "-1:1")</c>.</summary>
    /// <exception cref="VecCompException">The key is unknown. Values are checked when the job is used.</exception>
    public JobSettings With(string key, string value) =>
        VecCompException.Guard(() => new JobSettings(Copy().Override(key, value, $"the job's {key}")));

    /// <inheritdoc cref="With(string, string)"/>
    public JobSettings With(string key, double value) => With(key, value.ToString("R", CultureInfo.InvariantCulture));

    internal SettingsFile Copy() => settings.Copy();
}
