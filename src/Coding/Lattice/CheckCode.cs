using VecComp.Coding.Functions;
using VecComp.Coding.Sections;

namespace VecComp.Coding.Lattice;

/// <summary>
/// The code that carries a check's digits, a digit to a codeword. It is the densest of a fixed list whose sums lie 3 dB
/// further apart than those of the code that it checks, or else the list's last. Digits are spread evenly, so at the
/// same distance they would have far more ways to be wrong than readings that agree. This is part of the air interface.
/// </summary>
/// <param name="Weights">What a unit on each of its dimensions adds to the sum of the digits.</param>
internal sealed record CheckCode(Codebook Code, ulong[] Weights)
{
    public int Radix => Code.Quantiser.Levels;

    public static CheckCode For(Codebook data)
    {
        // Most of a histogram's errors move a node to another level, even where a node may also be absent.
        double least = 1.9 * data.Sections.Min(
            section => section is HistogramSection { Step: var step } ? 2 * step * step : section.SquaredDistance);
        int sturdiest = data.IsReal ? 2 : HistogramSection.MaximumLevels;
        Codebook code =
            Candidates(data).First(one => one.SquaredDistance >= least || one.Quantiser.Levels == sturdiest);
        return new CheckCode(code, code.Sections[0] is DigitSection { Digits: var digits }
            ? [.. digits.Select(digit => (ulong)digit.Place)]
            : [.. Enumerable.Range(0, code.Quantiser.Levels).Select(level => (ulong)level)]);
    }

    /// <summary>A real code gets PAM, so that it stays real. Any other gets square QAM, and then histograms.</summary>
    private static IEnumerable<Codebook> Candidates(Codebook data)
    {
        Codebook SumOf(int levels, params int[] digits) => new(
            FunctionSpecs.Parse(["sum"], new Alphabet(data.Nodes, new Quantiser(0, levels - 1, levels)), ""),
            new Layout(Absences: false, Histogram: digits is [], digits));

        foreach (int radix in (int[])[16, 8, 4, 2])
            yield return data.IsReal ? SumOf(radix, 1) : SumOf(radix * radix, 2);
        for (int levels = 4; ; levels *= 2)
            yield return SumOf(levels);
    }
}
