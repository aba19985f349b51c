namespace VecComp.Coding;

/// <summary>
/// Maps readings to <paramref name="Levels"/> evenly spaced levels, the first at Low and the last at High.
/// </summary>
internal sealed record Quantiser(double Low, double High, int Levels)
{
    /// <summary>The level of a missing reading.</summary>
    public const int Missing = -1;

    public double Step => (High - Low) / (Levels - 1);

    /// <summary>The nearest level, halves upwards; <see cref="Missing"/> for NaN.</summary>
    public int Level(double reading) =>
        double.IsNaN(reading) ? Missing : (int)Math.Clamp(Unclamped(reading), 0, Levels - 1);

    /// <summary>Whether the reading lies so far outside the range that its level had to be clamped.</summary>
    public bool Clamps(double reading) => Unclamped(reading) < 0 || Unclamped(reading) > Levels - 1;

    public double Value(int level) => Low + (level * Step);

    private double Unclamped(double reading) => Math.Floor(((reading - Low) / Step) + 0.5);
}
