using System.Numerics;
using VecComp.Coding.Lattice;

namespace VecComp.Coding.Sections;

/// <summary>
/// Tallies cut into digits, one on each real dimension. The air adds each digit without carrying, and the decoder
/// weights the sums by their places. One digit to a tally is PAM, and two are QAM. A first dimension on which every
/// node sends the same counts the nodes.
/// </summary>
internal sealed class DigitSection : Section, ILatticeSection
{
    /// <summary>The largest sum on one dimension that single precision resolves with room to spare.</summary>
    public const long LargestExactSum = 1 << 20;

    /// <summary>
    /// In the quantiser's rms errors. If one row in 1,000 exceeds this, the air's rms error is 0.76 of the quantiser's;
    /// at one in 100, which fails a frame, it is 0.97.
    /// </summary>
    private const double ToleratedError = 2.5;

    private readonly double quantiserVariance, roundingVariance, agreedEnergy;

    /// <param name="tolerant">Whether errors below the quantiser's do not count as misses.</param>
    public DigitSection(Alphabet alphabet, IReadOnlyList<Digit> digits, bool countsNodes, bool tolerant)
    {
        (Digits, CountsNodes) = (digits, countsNodes);
        LargestTotal = alphabet.Nodes + digits.Sum(digit => digit.LargestSum);
        Slots = (FirstDigit + digits.Count + 1) / 2;
        Kind = digits.Any(digit => digit.Place > 1) ? CodingKind.Qam : CodingKind.Pam;
        double energy = digits.Sum(digit => digit.Energy);

        // The count must be exact even where the digits need not be.
        CountGain = tolerant ? Math.Max(1, Math.Sqrt(energy) / 2) : 1;
        energy += countsNodes ? CountGain * CountGain : 0;
        Step = energy > 0 ? Math.Sqrt(Slots / energy) : 1;
        double peak =
            Enumerable.Range(0, alphabet.Nodes).Max(node => digits.Sum(digit => Math.Pow(digit.Peak(node), 2)));
        PeakEnergy = (peak + (countsNodes ? CountGain * CountGain : 0)) * Step * Step / Slots;

        // Leading digits agree. An error that need only be small on average is not judged by its loudest rows.
        agreedEnergy = tolerant ? 0 : Step * Step * digits.Select(digit => Math.Pow(digit.Peak(0), 2)).Append(1).Max();
        roundingVariance = digits.Select(RoundingVariance).DefaultIfEmpty().Max();

        // Uniform quantisation error has a variance of 1/12 of a squared level, before the node's weight.
        quantiserVariance = !tolerant ? 0 : digits.Min(digit => Enumerable.Range(0, alphabet.Nodes)
            .Sum(node => Math.Pow(digit.Tally.Largest(node) / (alphabet.Levels - 1.0), 2) / 12));
    }

    public IReadOnlyList<Digit> Digits { get; }

    public bool CountsNodes { get; }

    /// <summary>The dimension of the first digit.</summary>
    public int FirstDigit => CountsNodes ? 1 : 0;

    /// <summary>How far one unit of a digit moves the sum.</summary>
    public double Step { get; }

    /// <summary>How many steps one more node moves the count.</summary>
    public double CountGain { get; }

    public override int Slots { get; }

    public override CodingKind Kind { get; }

    public override double SquaredDistance => Step * Step;

    public override double PeakEnergy { get; }

    public int Dimensions => FirstDigit + Digits.Count;

    public long LargestTotal { get; }

    /// <summary>What single precision adds to a digit's noise, in squared steps.</summary>
    public static double RoundingVariance(Digit digit) => Math.Pow(digit.LargestSum * 3e-8, 2);

    public override Complex Point(int node, int level, int slot) =>
        Step * new Complex(Coordinate(node, level, 2 * slot), Coordinate(node, level, (2 * slot) + 1));

    /// <summary>A zero for each digit whose centre is the node's own: the count does not say who is absent.</summary>
    public Complex Filler(int node, int slot)
    {
        double At(int index) =>
            index >= 0 && index < Digits.Count && !Digits[index].Tally.IsShared ? -Digits[index].Centre(node) : 0;
        return Step * new Complex(At((2 * slot) - FirstDigit), At((2 * slot) + 1 - FirstDigit));
    }

    public UInt128 Weigh(int node, int level, ReadOnlySpan<ulong> weights)
    {
        UInt128 sum = CountsNodes ? weights[0] : 0;
        for (int index = 0; index < Digits.Count; index++)
            sum += Math.BigMul(weights[FirstDigit + index], (ulong)Digits[index].Of(node, level));
        return sum;
    }

    public override double MissRate(double noiseVariance)
    {
        double variance = (noiseVariance / 2 / (Step * Step)) + roundingVariance;
        double miss = Evidence.MissChance(1, variance);
        if (quantiserVariance > 0)
            miss = Math.Min(miss, Evidence.Exceeds(ToleratedError * Math.Sqrt(quantiserVariance), variance));
        double miscount = quantiserVariance > 0 ? Evidence.Exceeds(CountGain / 2, variance) : miss;
        return 2 * ((Digits.Count * miss) + (CountsNodes ? miscount : 0));
    }

    public override double VarianceOf(CommonErrors common) => 2 * (common.Flat + common.Selective) * agreedEnergy;

    public override ISectionDecoder CreateDecoder(int firstSlot, FrameSums sums) =>
        new DigitDecoder(this, firstSlot, sums);

    private double Coordinate(int node, int level, int dimension)
    {
        int index = dimension - FirstDigit;
        return index < 0
            ? CountGain
            : index < Digits.Count ? Digits[index].Of(node, level) - Digits[index].Centre(node) : 0;
    }
}
