using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using VecComp.Files;

namespace VecComp.Hosting;

/// <summary>How the commands write their folders, texts and JSON reports.</summary>
internal static class Outputs
{
    private static readonly JsonSerializerOptions Indented =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static OutputFile? CreateIfNamed(string? path, string flagName) =>
        path is null ? null : OutputFile.Create(path, flagName);

    public static void CreateFolder(string path, string flagName)
    {
        try
        {
            Directory.CreateDirectory(path is "" ? "." : path);
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw OutputFile.Unwritable(path, flagName, error);
        }
    }

    public static void Write(this OutputFile file, string text) => file.Stream.Write(Encoding.UTF8.GetBytes(text));

    public static void Save(this OutputFile file, string text)
    {
        file.Write(text);
        file.Commit();
    }

    public static void Save(string path, string flagName, string text)
    {
        using var file = OutputFile.Create(path, flagName);
        file.Save(text);
    }

    public static string ToText(this JsonObject json) => json.ToJsonString(Indented) + "\n";

    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static double? Finite(double? value) => value is double number && double.IsFinite(number) ? number : null;
}
