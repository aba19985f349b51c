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
        unit = Commensurable.Unit(coefficients, LargestWeight, 1e-15);
        if (unit > 0)
            tally = new WeightedTally([.. coefficients.Select(a => (long)Math.Round(a / unit))], alphabet.Levels);
        Tallies = tally is null ? NodeTally.ForEach(alphabet) : [tally];
        IsSymmetric = coefficients.All(coefficient => coefficient == coefficients[0]);
    }

    public override bool IsSymmetric { get; }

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
        if (tally is null || (IsSymmetric && sums.Histogram is not null))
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
}
