namespace VecComp.Air.Physics;

/// <summary>
/// The phase of an oscillator whose frequency is a Wiener process: with <see cref="PhaseWalk"/>, the two-state clock
/// model. Knots hold both phase and frequency, and are found by bisecting the time axis as they are there.
/// </summary>
/// <param name="strength">The frequency's rms change in one sample, in radians per sample.</param>
internal sealed class FrequencyWalk(ulong seed, double strength)
{
    private const int KnotSamples = 4096;
    private const long Knots = 1L << 34;

    private readonly (long Knot, State Value)[] recent = new (long, State)[64];

    public double At(double time)
    {
        if (strength == 0 || time <= 0)
            return 0;
        double position = time / KnotSamples, u = position - Math.Floor(position);
        (State from, State to) = (Knot((long)position), Knot((long)position + 1));

        // A cubic Hermite spline is the mean of the process between two knots.
        double phase = from.Phase + (u * u * (3 - (2 * u)) * (to.Phase - from.Phase))
            + (u * (1 - u) * (((1 - u) * from.Rate) - (u * to.Rate)));
        return strength * KnotSamples * Math.Sqrt(KnotSamples) * phase;
    }

    private State Knot(long knot)
    {
        ref (long Knot, State Value) slot = ref recent[knot % recent.Length];
        if (slot.Knot != knot)
            slot = (knot, Descend(knot));
        return slot.Value;
    }

    private State Descend(long knot)
    {
        (long low, long high) = (0, Knots);
        State atLow = default, atHigh = Draw(Knots, Math.Pow(Knots, 3) / 12, Knots);
        atHigh = atHigh with { Phase = atHigh.Phase + (atHigh.Rate * Knots / 2) };
        while (low != knot)
        {
            (long middle, double span) = ((low + high) / 2, high - low);
            State noise = Draw(middle, span * span * span / 192, span / 16);
            var atMiddle = new State(
                noise.Phase + ((atLow.Phase + atHigh.Phase) / 2) + (span * (atLow.Rate - atHigh.Rate) / 8),
                noise.Rate + (1.5 * (atHigh.Phase - atLow.Phase) / span) - ((atLow.Rate + atHigh.Rate) / 4));
            if (knot >= middle)
                (low, atLow) = (middle, atMiddle);
            else
                (high, atHigh) = (middle, atMiddle);
        }
        return atLow;
    }

    private State Draw(long knot, double phaseVariance, double rateVariance)
    {
        var pair = SeededRandom.For(seed, "", knot).NextComplexGaussian();
        return new State(pair.Real * Math.Sqrt(2 * phaseVariance), pair.Imaginary * Math.Sqrt(2 * rateVariance));
    }

    /// <summary>In units of knots, for a walk of unit variance from one knot to the next.</summary>
    private readonly record struct State(double Phase, double Rate);
}
