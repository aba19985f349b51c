using VecComp.Link.Schemes.Aligned;
using VecComp.Link.Schemes.Noncoherent;
using VecComp.Link.Schemes.OpenLoop;
using VecComp.Link.Schemes.Reciprocal;

namespace VecComp.Link.Schemes;

/// <summary>The one list of schemes. Jobs, the planner, recordings and <c>--help</c> all go by it.</summary>
internal static class SchemeList
{
    /// <summary>The mode that leaves the scheme to the planner and to link adaptation.</summary>
    public const string Auto = "auto";

    public static IScheme Paper { get; } = new PaperScheme();

    public static IScheme Mmse { get; } = new MmseScheme();

    public static IScheme Aligned { get; } = new AlignedScheme();

    public static IScheme Reciprocal { get; } = new ReciprocalScheme();

    public static IScheme Noncoherent { get; } = new NoncoherentScheme();

    public static IReadOnlyList<IScheme> All { get; } = [Paper, Mmse, Aligned, Reciprocal, Noncoherent];

    /// <summary>Those that <see cref="Auto"/> chooses among.</summary>
    public static IReadOnlyList<IScheme> Automatic { get; } = [Mmse, Aligned, Reciprocal, Noncoherent];

    /// <summary>
    /// Those that <see cref="Auto"/> moves among in a run. Each bears more motion than the one before.
    /// </summary>
    public static IReadOnlyList<IScheme> ByRobustness { get; } = [Aligned, Reciprocal, Mmse, Noncoherent];

    /// <summary>Every value of the key <c>mode</c>.</summary>
    public static IEnumerable<string> Modes => All.Select(scheme => scheme.Name).Prepend(Auto);

    public static IScheme? Find(string name) => All.FirstOrDefault(scheme => scheme.Name == Spelling.Fold(name));

    /// <summary>The scheme that a mode names; null for <see cref="Auto"/>.</summary>
    public static IScheme? OfMode(string mode, Func<string, Exception> error) => Spelling.Fold(mode) == Auto
        ? null
        : Find(mode) ?? throw error($"mode must be one of {string.Join(", ", Modes)}, not {Spelling.Quote(mode)}.");
}
