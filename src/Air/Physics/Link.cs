using System.Numerics;

namespace VecComp.Air.Physics;

/// <summary>The channels between every antenna of one radio and every antenna of another.</summary>
/// <param name="hub">The radio that is not a node. Correlated nodes share part of their channels to it.</param>
internal sealed class Link(WorldSettings settings, Multipath multipath, string first, string second, string hub,
    double amplitude, TraceReplay? replay)
{
    private readonly Dictionary<(int OfNode, int OfHub), IFading> pairs = [];

    public double Amplitude { get; } = amplitude;

    public IFading Between(Station sender, int sendingAntenna, int receivingAntenna)
    {
        (int ofNode, int ofHub) =
            sender.Name == hub ? (receivingAntenna, sendingAntenna) : (sendingAntenna, receivingAntenna);
        if (!pairs.ContainsKey((ofNode, ofHub)))
        {
            // An antenna's channels depend only on those numbered before it, so the array can grow as it is asked for.
            if (replay is not null)
                pairs.Add((ofNode, ofHub), replay.Between(ofNode, ofHub));
            else if (settings.Correlation.IsNone)
                Add(ofNode, ofHub, Own(ofNode, ofHub));
            else
                AddCorrelated(ofNode + 1, (2 * ofHub) + 1);
        }
        return pairs[(ofNode, ofHub)];
    }

    private Waves Own(int ofNode, int ofHub)
    {
        // A line of sight of rank one is the product of a steering vector at each end.
        Complex Steering(int end, int antenna) =>
            SeededRandom.For(settings.Seed, $"steering {first} {second}", end, antenna).NextPhase();
        var random = SeededRandom.For(
            settings.Seed, $"fading {first} {second}", hub == first ? ofHub : ofNode, hub == first ? ofNode : ofHub);
        return Waves.Draw(
            multipath, settings, random, settings.RankOneLineOfSight ? Steering(0, ofNode) * Steering(1, ofHub) : null);
    }

    private void Add(int ofNode, int ofHub, Waves waves) =>
        pairs.TryAdd((ofNode, ofHub), new Fading(multipath, settings.SampleRateHz, waves));

    /// <summary>All channels share their Doppler shifts, or motion would decorrelate them.</summary>
    private void AddCorrelated(int nodeAntennas, int hubAntennas)
    {
        Waves Common(int pair) => Waves.Draw(
            multipath, settings,
            SeededRandom.For(settings.Seed, $"common fading {hub}", pair / hubAntennas, pair % hubAntennas));
        Waves[] own = [.. Enumerable.Range(0, nodeAntennas * hubAntennas)
            .Select(pair => Own(pair / hubAntennas, pair % hubAntennas))];
        Waves[] common = [.. own.Select((_, pair) => Common(pair))];
        for (int wave = 0; wave < own[0].Amplitudes.Length; wave++)
        {
            if (multipath.Paths[wave * multipath.Paths.Length / own[0].Amplitudes.Length].LineOfSight)
                continue;
            Complex[] mixed = [.. own.Select(waves => waves.Amplitudes[wave])];
            settings.Correlation.Apply(mixed, [.. common.Select(waves => waves.Amplitudes[wave])], hubAntennas);
            for (int pair = 0; pair < own.Length; pair++)
                own[pair].Amplitudes[wave] = mixed[pair];
        }
        for (int pair = 0; pair < own.Length; pair++)
            Add(pair / hubAntennas, pair % hubAntennas, own[pair] with { ShiftsHz = common[0].ShiftsHz });
    }
}
