using System.Reflection;
using VecComp.Files.Settings;

namespace VecComp.Radio.Profiles;

/// <summary>Finds profiles: the user's files, and those of hardware-profiles/, which are built in.</summary>
internal static class ProfileFiles
{
    private const string Prefix = "profiles/";

    private static readonly Assembly Holder = typeof(ProfileFiles).Assembly;

    public static IReadOnlyList<string> BuiltIn { get; } =
    [
        .. Holder.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]).Order(StringComparer.Ordinal),
    ];

    /// <summary>A built-in profile if the word is the name of one, and otherwise a file.</summary>
    public static SettingsFile Load(string nameOrPath)
    {
        if (BuiltIn.FirstOrDefault(name => Spelling.Fold(name) == Spelling.Fold(nameOrPath)) is { } builtIn)
            return SettingsFile.Parse(Text(builtIn), $"profile {builtIn}");
        if (Path.Exists(nameOrPath) || Path.HasExtension(nameOrPath) || nameOrPath != Path.GetFileName(nameOrPath))
            return SettingsFile.Load(nameOrPath);
        throw new InputException(
            $"{Spelling.Quote(nameOrPath)} is neither a file nor a built-in profile: {string.Join(", ", BuiltIn)}.");
    }

    /// <summary>A built-in profile with its comments.</summary>
    public static string Text(string name)
    {
        using var reader = new StreamReader(Holder.GetManifestResourceStream(Prefix + name)!);
        return reader.ReadToEnd();
    }
}
