using MathNet.Numerics;

namespace VecComp.Air.Physics;

/// <summary>
/// A fractional-delay filter: a Kaiser-windowed sinc, accurate to about −60 dB over the occupied 83% of the band.
/// </summary>
internal static class Interpolator
{
    public const int HalfWidth = 12;

    private const int StepsPerSample = 512;
    private const double Beta = 6.2;

    private static readonly double[] Table = [.. Enumerable.Range(0, (HalfWidth * StepsPerSample) + 2).Select(Entry)];

    public static float Pulse(double offsetSamples)
    {
        double position = Math.Abs(offsetSamples) * StepsPerSample;
        int index = (int)position;
        return index >= HalfWidth * StepsPerSample
            ? 0
            : (float)double.Lerp(Table[index], Table[index + 1], position - index);
    }

    private static double Entry(int index)
    {
        double offset = (double)index / StepsPerSample, edge = Math.Min(1, offset / HalfWidth);
        return Trig.Sinc(offset) * SpecialFunctions.BesselI0(Beta * Math.Sqrt(1 - (edge * edge)))
            / SpecialFunctions.BesselI0(Beta);
    }
}
