using System.Text.Encodings.Web;
using System.Text.Json;
using VecComp.Channels;
using VecComp.Files.Settings;

namespace VecComp.Workbench.Processes;

/// <summary>Turns settings back into flags, since a child cannot read a job file that came through a pipe.</summary>
internal static class JobArguments
{
    private static readonly JsonSerializerOptions Plain = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static IEnumerable<string> Of(SettingsFile settings, IEnumerable<SettingKey> keys) =>
        keys.Where(key => settings.Has(key.Name)).SelectMany(key => (string[])[key.Flag, ValueOf(settings, key.Name)]);

    // A JSON array of strings is a TOML one too.
    private static string ValueOf(SettingsFile settings, string key) => key switch
    {
        "functions" or "range" or "path_loss" or "assume" => JsonSerializer.Serialize(settings.List(key), Plain),
        "channel" when ConditionKeys.TracePath(settings) is { } trace => Path.GetFullPath(trace),
        "codebook" => Path.GetFullPath(settings.ResolvePath(key)!),
        _ => settings.Text(key)!,
    };
}
