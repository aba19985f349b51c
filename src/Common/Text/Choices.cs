using System.Text.Json;

namespace VecComp.Common.Text;

/// <summary>An enumeration's members as users type them: <c>TdlA</c> is <c>tdl-a</c>.</summary>
internal static class Choices
{
    public static string Word<T>(this T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>All of them, as <c>ideal|shared|free</c>.</summary>
    public static string All<T>()
        where T : struct, Enum => string.Join('|', Enum.GetValues<T>().Select(Word));

    public static T? Find<T>(string text)
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>()
        .FirstOrDefault(choice => Spelling.Fold(choice!.Value.Word()) == Spelling.Fold(text));

    public static T? Choice<T>(this SettingsFile settings, string key)
        where T : struct, Enum => settings.Text(key) is not { } text ? null
        : Find<T>(text) ?? throw settings.Error(
            key, $"{key} must be one of {All<T>().Replace("|", ", ")}, not {Spelling.Quote(text)}.");
}
