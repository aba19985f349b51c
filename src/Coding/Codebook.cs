using System.Numerics;
using VecComp.Coding.Functions;
using VecComp.Coding.Lattice;
using VecComp.Coding.Sections;

namespace VecComp.Coding;

/// <summary>A code whose codeword is a row of sections: a histogram, digits, and designed constellations.</summary>
internal sealed class Codebook : Code
{
    private readonly (Section Section, int Slot)[] slots;

    /// <param name="designed">For some of the functions; the layout carries the others.</param>
    public Codebook(
        IReadOnlyList<Function> functions, Layout layout, params IReadOnlyList<ConstellationSection> designed)
    {
        (Functions, Layout, Alphabet) = (functions, layout, functions[0].Alphabet);
        Columns = [.. functions.Select(function => function.Name)];
        Designed = designed;
        Function[] closed = Undesigned(functions, designed);
        List<Section> sections = [];
        if (layout.Histogram)
        {
            IEnumerable<Tally> read = Layout.TalliesOf(closed.Where(function => function.IsSymmetric));
            sections.Add(new HistogramSection(Alphabet, layout.Absences, [.. read.Where(tally => tally.IsShared)]));
        }
        Digit[] digits = [.. Layout.Sliced(closed, layout.Histogram)
            .SelectMany((tally, index) => Digit.Slice(tally, layout.Digits[index], Alphabet))];
        bool counts = layout.Absences && !layout.Histogram;
        if (counts || digits.Length > 0)
            sections.Add(new DigitSection(Alphabet, digits, counts, layout.Tolerant));
        sections.AddRange(designed);
        Sections = sections;
        slots = [.. sections.SelectMany(section => Enumerable.Range(0, section.Slots).Select(slot => (section, slot)))];
        Kind = string.Join('+', sections.Where(section => section is not DigitSection { Digits.Count: 0 })
            .Select(section => section.Kind.Word()).Distinct());
    }

    public Alphabet Alphabet { get; }

    public IReadOnlyList<Function> Functions { get; }

    public Layout Layout { get; }

    public IReadOnlyList<Section> Sections { get; }

    /// <summary>The last of the sections.</summary>
    public IReadOnlyList<ConstellationSection> Designed { get; }

    /// <summary>The minimum squared Euclidean distance between sums with different values.</summary>
    public double SquaredDistance => Sections.Min(section => section.SquaredDistance);

    public override int Nodes => Alphabet.Nodes;

    public override Quantiser Quantiser => Alphabet.Quantiser;

    public override int Slots => slots.Length;

    public override IReadOnlyList<string> Columns { get; }

    public override string Kind { get; }

    public override bool CountsNodes => Layout.Absences;

    public override bool IsTolerant => Layout.Tolerant;

    public override bool IsReal => Sections is [DigitSection { CountsNodes: false, Digits.Count: 1 }];

    public override double PeakEnergy => Sections.Sum(section => section.PeakEnergy * section.Slots) / Slots;

    /// <summary>Of all its <see cref="ILatticeSection"/>s.</summary>
    public int Dimensions => Sections.OfType<ILatticeSection>().Sum(section => section.Dimensions);

    public override CheckCode? CheckCode => field ??= Designed is [] && !IsTolerant
        && Sections.OfType<ILatticeSection>().Sum(section => section.LargestTotal) < DecidedSums.MostTotal
            ? CheckCode.For(this)
            : null;

    public override string? Caveat
    {
        get
        {
            string? strict = Listed(Functions.Where(function => function.NeedsEveryNode));
            string? weak = Listed(Designed.Where(section => !section.ServesAnyCount)
                .Select(section => section.Constellation.Function).Where(function => !function.NeedsEveryNode));
            return (strict, weak) switch
            {
                (null, null) => null,
                (_, null) => $"A row that lacks a node has no value for {strict}.",
                (null, _) => $"A row that lacks nodes may have no value for {weak}; --coding histogram would give one.",
                _ => $"A row that lacks a node has no value for {strict}, and may have none for {weak}.",
            };
        }
    }

    public static Function[] Undesigned(IEnumerable<Function> functions, IEnumerable<ConstellationSection> designed) =>
        [.. functions.Except(designed.Select(section => section.Constellation.Function))];

    public override Complex Point(int node, int level, int slot) =>
        level == Quantiser.Missing ? Complex.Zero : slots[slot].Section.Point(node, level, slots[slot].Slot);

    public override Complex Filler(int node, int slot) =>
        slots[slot].Section is DigitSection digits ? digits.Filler(node, slots[slot].Slot) : 0;

    /// <inheritdoc cref="ILatticeSection.Weigh"/>
    public UInt128 Weigh(int node, int level, ReadOnlySpan<ulong> weights)
    {
        UInt128 sum = 0;
        for (int index = 0; index < Sections.Count; index++)
        {
            var section = (ILatticeSection)Sections[index];
            sum += section.Weigh(node, level, weights);
            weights = weights[section.Dimensions..];
        }
        return sum;
    }

    public override double MissRate(double noiseVariance, CommonErrors common = default)
    {
        double miss = 0;
        for (int index = 0; index < Sections.Count; index++)
            miss += Sections[index].MissRate(noiseVariance + Sections[index].VarianceOf(common));
        return miss < 1 ? miss : 1;
    }

    public override void Evaluate(ReadOnlySpan<int> levels, Span<double> values)
    {
        Span<int> present = stackalloc int[levels.Length];
        int count = 0;
        foreach (int level in levels)
        {
            if (level != Quantiser.Missing)
                present[count++] = level;
        }
        for (int column = 0; column < Functions.Count; column++)
        {
            values[column] = Functions[column].IsDefinedFor(count)
                ? Functions[column].OfLevels(present[..count])
                : double.NaN;
        }
    }

    public override void EvaluateReadings(ReadOnlySpan<double> readings, Span<double> values)
    {
        Span<double> present = stackalloc double[readings.Length];
        int count = 0;
        foreach (double reading in readings)
        {
            if (!double.IsNaN(reading))
                present[count++] = reading;
        }
        for (int column = 0; column < Functions.Count; column++)
        {
            values[column] = Functions[column].IsDefinedFor(count)
                ? Functions[column].OfReadings(present[..count])
                : double.NaN;
        }
    }

    public override IDecoder CreateDecoder(int maxRows) => new CodebookDecoder(this, maxRows);

    private static string? Listed(IEnumerable<Function> functions) =>
        functions.Select(function => function.Name).ToArray() switch
        {
            [] => null,
            { Length: <= 3 } names => string.Join(", ", names),
            [var first, .. var rest] => $"{first} and {rest.Length} more",
        };
}
