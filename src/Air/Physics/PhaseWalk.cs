namespace VecComp.Air.Physics;

/// <summary>
/// Oscillator phase noise as a Wiener process. Knots are found by bisecting the time axis (Lévy's construction), so
/// instants can be asked for in any order and always give the same answer.
/// </summary>
internal sealed class PhaseWalk(ulong seed, double radiansPerRootSample)
{
    private const int KnotSamples = 1024;
    private const long Knots = 1L << 36;

    private readonly (long Knot, double Value)[] recent = new (long, double)[64];

    public double At(double time)
    {
        if (radiansPerRootSample == 0 || time <= 0)
            return 0;
        double position = time / KnotSamples;
        long knot = (long)position;
        return radiansPerRootSample * Math.Sqrt(KnotSamples) * double.Lerp(Knot(knot), Knot(knot + 1), position - knot);
    }

    private double Knot(long knot)
    {
        ref (long Knot, double Value) slot = ref recent[knot % recent.Length];
        if (slot.Knot != knot)
            slot = (knot, Descend(knot));
        return slot.Value;
    }

    private double Descend(long knot)
    {
        long low = 0, high = Knots;
        double atLow = 0, atHigh = Math.Sqrt(Knots) * Draw(Knots);
        while (low != knot)
        {
            long middle = (low + high) / 2;
            double atMiddle = ((atLow + atHigh) / 2) + (Math.Sqrt(high - low) / 2 * Draw(middle));
            if (knot >= middle)
                (low, atLow) = (middle, atMiddle);
            else
                (high, atHigh) = (middle, atMiddle);
        }
        return atLow;
    }

    private double Draw(long knot) => SeededRandom.For(seed, "", knot).NextGaussian();
}
