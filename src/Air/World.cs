using System.Globalization;
using VecComp.Air.Physics;

namespace VecComp.Air;

/// <summary>
/// The simulated air: stations, the bursts in flight and the channels between them. It keeps no time of its own:
/// whoever drives it sends every burst before anyone receives the samples that it falls in. True times are counts of
/// samples on a perfect clock. One thread at a time may use it.
/// </summary>
internal sealed class World
{
    /// <summary>
    /// A station's samples are made a little ahead of those asked for, so a burst must start at least this long
    /// after the newest sample that anyone has received.
    /// </summary>
    public const int LeadSamples = 2 * Propagator.TileSamples;

    private readonly Dictionary<string, int> starts = [];
    private readonly Dictionary<(string, string), Link> links = [];
    private readonly List<Burst> bursts = [];

    public World(WorldSettings settings)
    {
        Settings = settings;
        Multipath = new Multipath(settings);
        Propagator = new Propagator(Multipath);
    }

    public WorldSettings Settings { get; }

    /// <summary>How far the noise stands above that of the settings. Receive gains stay as they were set.</summary>
    public double NoiseRiseDb { get; set; }

    public Multipath Multipath { get; }

    public Propagator Propagator { get; }

    /// <summary>Added to every station's <see cref="Station.LossDb"/>.</summary>
    public double CommonLossDb { get; set; }

    /// <summary>In order of start and sender, so that sums do not depend on who called first.</summary>
    public List<Burst> Bursts => bursts;

    public static string NodeName(int node) => string.Create(CultureInfo.InvariantCulture, $"node{node + 1}");

    /// <summary>
    /// Switches a radio on. The seed and the name decide its oscillator and channels; each start draws new phases.
    /// Nodes do not hear one another, and nobody hears itself.
    /// </summary>
    public Station Attach(string name, int channels, bool isNode)
    {
        starts[name] = starts.GetValueOrDefault(name) + 1;
        return new Station(this, name, channels, isNode, starts[name]);
    }

    /// <summary>Drops the bursts that nobody receiving from this true time on can hear.</summary>
    public void Forget(long time) => bursts.RemoveAll(burst => burst.End + LeadSamples + Multipath.Taps < time);

    public void Add(Burst burst)
    {
        int index = bursts.FindLastIndex(other =>
            other.Start < burst.Start
            || (other.Start == burst.Start && string.CompareOrdinal(other.Sender.Name, burst.Sender.Name) <= 0));
        bursts.Insert(index + 1, burst);
    }

    public Link LinkBetween(Station a, Station b)
    {
        (string first, string second) = string.CompareOrdinal(a.Name, b.Name) < 0 ? (a.Name, b.Name) : (b.Name, a.Name);
        if (!links.TryGetValue((first, second), out Link? link))
        {
            double amplitude = Decibels.ToAmplitude(-PathLossDb(first) - PathLossDb(second));
            string hub = a.IsNode == b.IsNode ? first : a.IsNode ? b.Name : a.Name;
            link = new Link(Settings, Multipath, first, second, hub, amplitude);
            links.Add((first, second), link);
        }
        return link;
    }

    private double PathLossDb(string name) => Settings.PathLossDb.Where((_, node) => NodeName(node) == name).Sum();
}
