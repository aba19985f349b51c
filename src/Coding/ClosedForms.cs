using VecComp.Coding.Functions;
using VecComp.Coding.Sections;

namespace VecComp.Coding;

/// <summary>The layouts that need no design: a histogram, digits, or both.</summary>
internal static class ClosedForms
{
    public const int MaximumSlots = 4096;

    private const int MostLayouts = 7;

    /// <summary>None if the kind cannot carry the functions.</summary>
    public static IEnumerable<Layout> Layouts(IReadOnlyList<Function> functions, CodingKind kind, CodingRequest request)
    {
        if (functions.Count == 0)
        {
            yield return new Layout(request.Absences, Histogram: false, []);
            yield break;
        }
        var alphabet = new Alphabet(request.Nodes, request.Quantiser);
        bool histogram = alphabet.Levels <= HistogramSection.MaximumLevels && kind switch
        {
            CodingKind.Auto => functions.Any(function => function.IsSymmetric),
            CodingKind.Histogram => functions.All(function => function.IsSymmetric),
            _ => false,
        };
        foreach (int[] digits in histogram ? Slicings(Layout.Sliced(functions, true), alphabet, kind) : [])
            yield return new Layout(request.Absences, Histogram: true, digits);

        if (kind == CodingKind.Histogram || functions.Any(function => function.Tallies is null))
            yield break;
        IReadOnlyList<Tally> tallies = Layout.Sliced(functions, false);
        if (request.ToleratesQuantiserError && kind != CodingKind.Qam
            && tallies.All(tally => tally is LevelTally or WeightedTally)
            && functions.All(function => function is Total or Affine))
        {
            yield return new Layout(request.Absences, Histogram: false, [.. tallies.Select(_ => 1)], Tolerant: true);
        }
        foreach (int[] digits in Slicings(tallies, alphabet, kind, spare: request.Absences ? 1 : 0))
            yield return new Layout(request.Absences, Histogram: false, digits);
    }

    // From one digit per tally down to binary. Each step gives one more digit to the tallies with the largest base.
    private static List<int[]> Slicings(IReadOnlyList<Tally> tallies, Alphabet alphabet, CodingKind kind, int spare = 0)
    {
        int[] digits = [.. tallies.Select(_ => 1)];
        long[] radices = [.. tallies.Select(tally => Digit.Radix(tally, 1, alphabet))];
        int[] nodes = [.. tallies.Select(tally => tally is NodeTally ? 1 : alphabet.Nodes)];
        SortedDictionary<int, int[]> bySlots = [];
        while ((digits.Sum() + spare + 1) / 2 is var slots and <= MaximumSlots)
        {
            long largest = radices.DefaultIfEmpty().Max();
            bool exact = radices.Zip(nodes).All(pair => pair.First * pair.Second <= DigitSection.LargestExactSum);
            if (exact && (kind != CodingKind.Qam || digits.Any(count => count > 1) || largest <= 2))
                bySlots[slots] = [.. digits];
            if (largest <= 2 || kind == CodingKind.Pam)
                break;
            for (int index = 0; index < digits.Length; index++)
            {
                while (radices[index] == largest)
                    radices[index] = Digit.Radix(tallies[index], ++digits[index], alphabet);
            }
        }
        return Thin([.. bySlots.Values], MostLayouts);
    }

    /// <summary>Subsamples a list to at most this many items: both ends, and more densely near the first.</summary>
    public static List<T> Thin<T>(List<T> items, int most) => items.Count <= most
        ? items
        : [.. Enumerable.Range(0, most)
            .Select(index => items[index + ((items.Count - most) * index * index / ((most - 1) * (most - 1)))])];
}
