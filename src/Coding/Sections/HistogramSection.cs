using System.Numerics;
using VecComp.Coding.Functions;
using VecComp.Coding.Lattice;

namespace VecComp.Coding.Sections;

/// <summary>
/// Type-based multiple access: a real dimension for each level, so that the sum is the histogram. Levels 2b and 2b + 1
/// are the real and imaginary parts of bin b, and a chirped DFT spreads each bin over all the slots. So a node's power
/// is the same in every slot for any reading, and every bin sees the mean of the slots' noise.
/// </summary>
internal sealed class HistogramSection : Section, ILatticeSection
{
    public const int MaximumLevels = 1024;

    /// <summary>Readings that scatter by a sixteenth of the range fill a level this many times the average.</summary>
    private const double FullestLevels = 6;

    private readonly Complex[] roots, mean;

    /// <param name="tallies">Those that functions will read from the histogram.</param>
    public HistogramSection(Alphabet alphabet, bool absences, IReadOnlyList<Tally> tallies)
    {
        (Alphabet, Absences, Tallies) = (alphabet, absences, tallies);
        Slots = (alphabet.Levels + 1) / 2;

        // If the node count is known, the mean codeword carries no information and is subtracted.
        Centre = absences ? 0 : 1.0 / alphabet.Levels;
        Step = Math.Sqrt(Slots / (1 - Centre));
        roots = [.. Enumerable.Range(0, 2 * Slots)
            .Select(turn => Complex.FromPolarCoordinates(1 / Math.Sqrt(Slots), Math.PI * turn / Slots))];
        mean = new Complex[Slots];
        for (int level = 0; level < alphabet.Levels && !absences; level++)
        {
            for (int slot = 0; slot < Slots; slot++)
                mean[slot] += Centre * Direction(level, slot);
        }
    }

    public Alphabet Alphabet { get; }

    public bool Absences { get; }

    public IReadOnlyList<Tally> Tallies { get; }

    /// <summary>What each node takes off every level's count.</summary>
    public double Centre { get; }

    /// <summary>How far one more node at a level moves the sum.</summary>
    public double Step { get; }

    public override int Slots { get; }

    public override CodingKind Kind => CodingKind.Histogram;

    public override double SquaredDistance => Step * Step * (Absences ? 1 : 2);

    public override double PeakEnergy => 1;

    public int Dimensions => Alphabet.Levels;

    public long LargestTotal => Alphabet.Nodes;

    public UInt128 Weigh(int node, int level, ReadOnlySpan<ulong> weights) => weights[level];

    /// <summary>An entry of the unitary matrix that takes bins to slots.</summary>
    public Complex Spreading(int bin, int slot) => roots[bin * (bin + (2 * slot)) % roots.Length];

    public override Complex Point(int node, int level, int slot) => Step * (Direction(level, slot) - mean[slot]);

    /// <summary>Despreads one row's sum of codewords to the number of nodes at a level, before rounding.</summary>
    public double SoftCount(int level, Complex[] sum, int nodes) => (nodes * Centre)
        + (Enumerable.Range(0, Slots).Sum(slot => (Complex.Conjugate(Direction(level, slot)) * sum[slot]).Real) / Step);

    public override double MissRate(double noiseVariance)
    {
        // Union bound over the nearest errors: a node at another level or, with absences, a node more or fewer.
        int levels = Alphabet.Levels;
        double occupied = levels * (1 - Math.Pow(1 - (1.0 / levels), Alphabet.Nodes));
        double variance = noiseVariance / 2 / (Step * Step);
        return (occupied * (levels - 1) * Evidence.MissChance(2, variance))
            + (Absences ? (levels + occupied) * Evidence.MissChance(1, variance) : 0);
    }

    /// <summary>
    /// A flat error meets the fullest level's count. The DFT shares a selective one among all levels.
    /// </summary>
    public override double VarianceOf(CommonErrors common)
    {
        double fullest = Math.Min(1, FullestLevels / Alphabet.Levels);
        return (2 * common.Flat * Math.Pow(Step * fullest, 2)) + (common.Selective * fullest / Math.Sqrt(2));
    }

    public override ISectionDecoder CreateDecoder(int firstSlot, FrameSums sums) =>
        new HistogramDecoder(this, firstSlot, sums);

    private Complex Direction(int level, int slot) =>
        Spreading(level / 2, slot) * (level % 2 == 0 ? Complex.One : Complex.ImaginaryOne);
}
