using VecComp.Common;

namespace VecComp.Air;

/// <summary>The channels between every antenna of one radio and every antenna of another.</summary>
internal sealed class Link(WorldSettings settings, Multipath multipath, string first, string second, double amplitude)
{
    private readonly Dictionary<(int, int), Fading> pairs = [];

    public double Amplitude { get; } = amplitude;

    public Fading Between(Station sender, int sendingAntenna, int receivingAntenna)
    {
        (int ofFirst, int ofSecond) = sender.Name == first
            ? (sendingAntenna, receivingAntenna)
            : (receivingAntenna, sendingAntenna);
        if (!pairs.TryGetValue((ofFirst, ofSecond), out Fading? fading))
        {
            var random = SeededRandom.For(settings.Seed, $"fading {first} {second}", ofFirst, ofSecond);
            fading = new Fading(multipath, settings.DopplerHz / settings.SampleRateHz, random);
            pairs.Add((ofFirst, ofSecond), fading);
        }
        return fading;
    }
}
