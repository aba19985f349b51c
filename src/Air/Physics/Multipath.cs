using System.Numerics;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>The delay profile as a tapped delay line: each path's sampled pulse, at unit total power.</summary>
internal sealed class Multipath
{
    /// <param name="unit">The samples in one unit of the paths' delays.</param>
    public Multipath(ProfilePath[] paths, double unit)
    {
        Paths = paths;
        double total = Paths.Sum(path => Decibels.ToPower(path.PowerDb));
        double longest = Paths.Max(path => path.Delay) * unit;
        int tail = longest == 0 ? 0 : Interpolator.HalfWidth - 1;
        LatestDelay = (int)Math.Ceiling(longest) + tail;
        Taps = LatestDelay + tail + 1;
        Pulses = new Planes(Paths.Length, Taps);
        for (int path = 0; path < Paths.Length; path++)
        {
            double amplitude = Math.Sqrt(Decibels.ToPower(Paths[path].PowerDb) / total);
            for (int tap = 0; tap < Taps; tap++)
            {
                Pulses[path][tap] =
                    (float)amplitude * Interpolator.Pulse(LatestDelay - tap - (Paths[path].Delay * unit));
            }
        }
    }

    public ProfilePath[] Paths { get; }

    public int Taps { get; }

    /// <summary>Taps run from the latest to the earliest: tap i has a delay of this many samples less i.</summary>
    public int LatestDelay { get; }

    public Planes Pulses { get; }

    public static Multipath Of(WorldSettings settings) =>
        new(DelayProfile.Of(settings.Channel), settings.DelaySpreadSeconds * settings.SampleRateHz);

    /// <summary>
    /// The response of taps that run from the latest to the earliest, at a frequency in radians a sample.
    /// </summary>
    public static Complex Response(ComplexSpan taps, int latestDelay, double radiansPerSample)
    {
        Complex sum = 0, step = Vectors.Phasor(radiansPerSample);
        Complex phasor = Vectors.Phasor(-radiansPerSample * latestDelay);
        for (int tap = 0; tap < taps.Length; tap++, phasor *= step)
            sum += taps[tap] * phasor;
        return sum;
    }
}
