namespace VecComp.Coding;

/// <summary>A uniform quantiser, whose first level stands for Low and whose last for High.</summary>
internal sealed record Quantiser(double Low, double High, int Levels)
{
    /// <summary>The level of a missing reading.</summary>
    public const int Missing = -1;

    private readonly Fractions exact = Fractions.Of(Low, High, Levels - 1);

    public double Step => (High - Low) / (Levels - 1);

    /// <summary>Where zero lies on the scale of levels: a whole number if a level stands for it.</summary>
    public double ZeroLevel => -exact.First / exact.Step;

    /// <summary>The nearest level, halves upwards; <see cref="Missing"/> for NaN.</summary>
    public int Level(double reading) =>
        double.IsNaN(reading) ? Missing : (int)Math.Clamp(Unclamped(reading), 0, Levels - 1);

    /// <summary>Whether the reading lies so far outside the range that its level had to be clamped.</summary>
    public bool Clamps(double reading) => Unclamped(reading) < 0 || Unclamped(reading) > Levels - 1;

    /// <summary>Rounded only once, so that the level for 0.3 is equal to the 0.3 in a user's formula.</summary>
    public double Value(int level) => (exact.First + (level * exact.Step)) / exact.Denominator;

    private double Unclamped(double reading) => Math.Floor(((reading - Low) / Step) + 0.5);

    /// <summary>The first level's value and the step, as integers if the range's ends are short decimals.</summary>
    private readonly record struct Fractions(double First, double Step, double Denominator)
    {
        private const double LargestWhole = 1L << 52;

        public static Fractions Of(double low, double high, int steps)
        {
            double largest = Math.Max(1, Math.Max(Math.Abs(low), Math.Abs(high)));
            for (double scale = 1; scale * largest * Math.Max(1, steps) < LargestWhole; scale *= 10)
            {
                (double first, double last) = (Math.Round(low * scale), Math.Round(high * scale));
                if (first / scale == low && last / scale == high)
                    return new Fractions(first * steps, last - first, scale * steps);
            }
            return new Fractions(low, (high - low) / steps, 1);
        }
    }
}
