using System.Numerics;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>The delay profile as a tapped delay line: each path's sampled pulse, at unit total power.</summary>
internal sealed class Multipath
{
    public Multipath(WorldSettings settings)
    {
        Paths = DelayProfile.Of(settings.Channel);
        double unit = settings.DelaySpreadSeconds * settings.SampleRateHz;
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

    /// <summary>The response of a set of taps at a frequency in radians per sample.</summary>
    public Complex Response(ComplexSpan taps, double radiansPerSample)
    {
        Complex sum = 0, step = Vectors.Phasor(radiansPerSample);
        Complex phasor = Vectors.Phasor(-radiansPerSample * LatestDelay);
        for (int tap = 0; tap < Taps; tap++, phasor *= step)
            sum += taps[tap] * phasor;
        return sum;
    }
}
