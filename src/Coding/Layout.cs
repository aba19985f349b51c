using VecComp.Coding.Functions;

namespace VecComp.Coding;

/// <summary>How a codebook carries the functions that have no constellation of their own.</summary>
/// <param name="Absences">Whether it counts the nodes in each row.</param>
/// <param name="Histogram">Whether the symmetric functions share a histogram.</param>
/// <param name="Digits">Into how many digits each of the other functions' tallies is cut.</param>
/// <param name="Tolerant">Whether errors below the quantiser's do not count as misses.</param>
internal sealed record Layout(bool Absences, bool Histogram, IReadOnlyList<int> Digits, bool Tolerant = false)
{
    /// <summary>The tallies that the functions read, each once, in the order of first use.</summary>
    public static IReadOnlyList<Tally> TalliesOf(IEnumerable<Function> functions) =>
        [.. functions.SelectMany(function => function.Tallies ?? []).Distinct()];

    /// <summary>The tallies that are sent as digits.</summary>
    public static IReadOnlyList<Tally> Sliced(IEnumerable<Function> functions, bool histogram) =>
        TalliesOf(functions.Where(function => !(histogram && function.IsSymmetric)));
}
