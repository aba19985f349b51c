using VecComp.Coding.Sections;

namespace VecComp.Coding.Functions;

/// <summary>One row of A·s + b. The definition's numbers are a coefficient for each node, and then b.</summary>
internal sealed class Affine : Function
{
    private const long LargestWeight = 1 << 22;

    private readonly double[] coefficients;
    private readonly double offset, unit;
    private readonly WeightedTally? tally;

    public Affine(Definition definition, Alphabet alphabet)
        : base(definition, alphabet)
    {
        (coefficients, offset) = (definition.Numbers[..^1], definition.Numbers[^1]);
        unit = CommonUnit(coefficients);
        if (unit > 0)
            tally = new WeightedTally([.. coefficients.Select(a => (long)Math.Round(a / unit))], alphabet.Levels);
        Tallies = tally is null ? NodeTally.ForEach(alphabet) : [tally];
    }

    public override bool IsSymmetric => false;

    public override bool NeedsEveryNode => true;

    public override IReadOnlyList<Tally> Tallies { get; }

    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        double sum = offset;
        for (int node = 0; node < readings.Length; node++)
            sum += coefficients[node] * readings[node];
        return sum;
    }

    public override void Read(FrameSums sums, Span<double> values)
    {
        if (tally is null)
        {
            base.Read(sums, values);
            return;
        }
        double atLowest = offset + (Quantiser.Low * Total.Sum(coefficients)), step = unit * Quantiser.Step;
        long lowestTally = 0;
        for (int node = 0; node < coefficients.Length; node++)
            lowestTally += tally.Of(node, 0);
        ReadOnlySpan<double> totals = sums.Of(tally);
        for (int row = 0; row < values.Length; row++)
            values[row] = atLowest + (step * (totals[row] - lowestTally));
    }

    // The largest number of which every coefficient is a whole multiple, or zero if that takes huge multiples.
    private static double CommonUnit(double[] coefficients)
    {
        double largest = coefficients.Max(Math.Abs);
        long parts = 1;
        foreach (double coefficient in largest > 0 ? coefficients : [])
        {
            long denominator = Denominator(Math.Abs(coefficient) / largest);
            parts = denominator == 0 ? 0 : MathNet.Numerics.Euclid.LeastCommonMultiple(parts, denominator);
            if (parts is 0 or > LargestWeight)
                return 0;
        }
        return largest > 0 ? largest / parts : 1;
    }

    // Of the first convergent of the ratio's continued fraction that equals it to rounding error.
    private static long Denominator(double ratio)
    {
        for (double rest = ratio, earlier = 0, current = 1; current <= LargestWeight;)
        {
            if (Math.Abs(ratio - (Math.Round(ratio * current) / current)) <= 1e-15 * ratio)
                return (long)current;
            rest = 1 / (rest - Math.Floor(rest));
            (earlier, current) = (current, earlier + (Math.Floor(rest) * current));
        }
        return 0;
    }
}
