using System.Text.Json;

namespace VecComp.Common;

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
}
