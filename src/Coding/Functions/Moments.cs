using VecComp.Coding.Sections;

namespace VecComp.Coding.Functions;

/// <summary>The sum or the mean.</summary>
internal sealed class Total(Definition definition, Alphabet alphabet, bool averaged) : Function(definition, alphabet)
{
    public override IReadOnlyList<Tally> Tallies { get; } = [new LevelTally(alphabet.Levels)];

    public static double Sum(ReadOnlySpan<double> readings)
    {
        double sum = 0;
        foreach (double reading in readings)
            sum += reading;
        return sum;
    }

    public override double OfReadings(ReadOnlySpan<double> readings) =>
        Sum(readings) / (averaged ? readings.Length : 1);

    public override void Read(FrameSums sums, Span<double> values)
    {
        ReadOnlySpan<double> levels = sums.Of(Tallies[0]);
        ReadOnlySpan<float> counts = sums.Counts;
        double zero = Quantiser.ZeroLevel, step = Quantiser.Step;
        for (int row = 0; row < values.Length; row++)
        {
            double sum = step * (levels[row] - (zero * counts[row]));
            values[row] = averaged ? sum / counts[row] : sum;
        }
    }
}

/// <summary>The variance, which divides by the count, its root, or the sum of squares.</summary>
internal sealed class SecondMoment(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    private readonly bool central = definition.Kind != "sumsq", rooted = definition.Kind == "std";

    public override IReadOnlyList<Tally> Tallies { get; } =
        [new LevelTally(alphabet.Levels), new TriangleTally(alphabet.Levels)];

    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        // Measured from the first reading, so that equal readings give exactly zero.
        double origin = central ? readings[0] : 0, mean = 0, squares = 0;
        foreach (double reading in central ? readings : [])
            mean += (reading - origin) / readings.Length;
        foreach (double reading in readings)
            squares += (reading - origin - mean) * (reading - origin - mean);
        return central ? Finish(squares / readings.Length) : squares;
    }

    public override void Read(FrameSums sums, Span<double> values)
    {
        ReadOnlySpan<double> levels = sums.Of(Tallies[0]), triangles = sums.Of(Tallies[1]);
        ReadOnlySpan<float> counts = sums.Counts;
        int middle = ((TriangleTally)Tallies[1]).Middle;
        double zero = Quantiser.ZeroLevel, step = Quantiser.Step;
        for (int row = 0; row < values.Length; row++)
        {
            // In whole numbers, with d the offset from the middle level: n²·variance = n·Σd² − (Σd)².
            long n = (long)counts[row], offsets = (long)levels[row] - (n * middle);
            long scatter = Math.Max(0, (n * ((2 * (long)triangles[row]) - offsets)) - (offsets * offsets));
            double variance = step * step * scatter / (n * n), mean = step * (levels[row] - (zero * n)) / n;
            values[row] = central ? Finish(variance) : n * (variance + (mean * mean));
        }
    }

    private double Finish(double variance) => rooted ? Math.Sqrt(variance) : variance;
}

internal sealed class Product(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        // The exponent is kept apart, so that a partial product out of range cannot spoil a whole one within it.
        double fraction = 1;
        int exponent = 0;
        foreach (double reading in readings)
        {
            if (reading == 0)
                return 0;
            fraction *= reading;
            int shift = double.IsFinite(fraction) && fraction != 0 ? Math.ILogB(fraction) : 0;
            (fraction, exponent) = (Math.ScaleB(fraction, -shift), exponent + shift);
        }
        return Math.ScaleB(fraction, exponent);
    }
}

internal sealed class GeometricMean(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        double logarithms = 0;
        foreach (double reading in readings)
            logarithms += Math.Log(reading);
        return Math.Exp(logarithms / readings.Length);
    }
}
