using System.Numerics;

namespace VecComp.Air.Physics;

/// <summary>The channels between every antenna of one radio and every antenna of another.</summary>
/// <param name="hub">The radio that is not a node. Correlated nodes share part of their channels to it.</param>
internal sealed class Link(WorldSettings settings, Multipath multipath, string first, string second, string hub,
    double amplitude)
{
    private readonly Dictionary<(int OfNode, int OfHub), Fading> pairs = [];

    public double Amplitude { get; } = amplitude;

    public Fading Between(Station sender, int sendingAntenna, int receivingAntenna)
    {
        (int ofNode, int ofHub) =
            sender.Name == hub ? (receivingAntenna, sendingAntenna) : (sendingAntenna, receivingAntenna);
        if (!pairs.ContainsKey((ofNode, ofHub)))
        {
            // An antenna's channels depend only on those numbered before it, so the array can grow as it is asked for.
            if (settings.Correlation.IsNone)
                Add(ofNode, ofHub, Own(ofNode, ofHub));
            else
                AddCorrelated(ofNode + 1, (2 * ofHub) + 1);
        }
        return pairs[(ofNode, ofHub)];
    }

    private Waves Own(int ofNode, int ofHub) => Waves.Draw(multipath, SeededRandom.For(
        settings.Seed, $"fading {first} {second}", hub == first ? ofHub : ofNode, hub == first ? ofNode : ofHub));

    private void Add(int ofNode, int ofHub, Waves waves) =>
        pairs.TryAdd((ofNode, ofHub), new Fading(multipath, settings.DopplerHz / settings.SampleRateHz, waves));

    /// <summary>All channels share their Doppler shifts, or motion would decorrelate them.</summary>
    private void AddCorrelated(int nodeAntennas, int hubAntennas)
    {
        Waves Common(int pair) => Waves.Draw(
            multipath, SeededRandom.For(settings.Seed, $"common fading {hub}", pair / hubAntennas, pair % hubAntennas));
        Waves[] own = [.. Enumerable.Range(0, nodeAntennas * hubAntennas)
            .Select(pair => Own(pair / hubAntennas, pair % hubAntennas))];
        Waves[] common = [.. own.Select((_, pair) => Common(pair))];
        for (int wave = 0; wave < own[0].Amplitudes.Length; wave++)
        {
            if (multipath.Paths[wave / Waves.PerPath].LineOfSight)
                continue;
            Complex[] mixed = [.. own.Select(waves => waves.Amplitudes[wave])];
            settings.Correlation.Apply(mixed, [.. common.Select(waves => waves.Amplitudes[wave])], hubAntennas);
            for (int pair = 0; pair < own.Length; pair++)
                own[pair].Amplitudes[wave] = mixed[pair];
        }
        for (int pair = 0; pair < own.Length; pair++)
            Add(pair / hubAntennas, pair % hubAntennas, own[pair] with { Shifts = common[0].Shifts });
    }
}
