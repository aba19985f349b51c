using MathNet.Numerics;

namespace VecComp.Coding.Functions;

/// <summary>Recognises numbers such as 0.25, −1.5 and 2 as whole multiples of one unit.</summary>
internal static class Commensurable
{
    /// <summary>The largest unit that serves, or zero if it would take more than so many multiples.</summary>
    /// <param name="tolerance">The relative error allowed.</param>
    public static double Unit(double[] numbers, long mostMultiples, double tolerance)
    {
        double largest = numbers.Max(Math.Abs);
        if (largest == 0)
            return 1;
        long parts = 1;
        foreach (double number in numbers)
        {
            long denominator = Denominator(Math.Abs(number) / largest, mostMultiples, tolerance);
            parts = denominator == 0 ? 0 : Euclid.LeastCommonMultiple(parts, denominator);
            if (parts == 0 || parts > mostMultiples)
                return 0;
        }
        return largest / parts;
    }

    // Of the first convergent of the ratio's continued fraction that is close enough; zero if none is.
    private static long Denominator(double ratio, long most, double tolerance)
    {
        for (double rest = ratio, earlier = 0, current = 1; current <= most;)
        {
            if (Math.Abs(ratio - (Math.Round(ratio * current) / current)) <= tolerance * ratio)
                return (long)current;
            rest = 1 / (rest - Math.Floor(rest));
            (earlier, current) = (current, earlier + (Math.Floor(rest) * current));
        }
        return 0;
    }
}
