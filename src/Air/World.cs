using System.Globalization;
using VecComp.Air.Physics;
using VecComp.Channels.Traces;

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
    private readonly ChannelTrace? trace;

    public World(WorldSettings settings)
    {
        Settings = settings;
        trace = settings.Trace is { } measured ? ChannelTrace.Load(measured.Path) : null;
        Multipath = trace is null ? Multipath.Of(settings) : new(TraceReplay.PathsFor(trace, settings.SampleRateHz), 1);
        Propagator = new Propagator(Multipath);
    }

    public WorldSettings Settings { get; private set; }

    /// <summary>How far the noise stands above that of the settings. Receive gains stay as they were set.</summary>
    public double NoiseRiseDb { get; set; }

    public Multipath Multipath { get; }

    public Propagator Propagator { get; }

    /// <summary>Added to every station's <see cref="Station.LossDb"/>.</summary>
    public double CommonLossDb { get; set; }

    /// <summary>In order of start and sender, so that sums do not depend on who called first.</summary>
    public List<Burst> Bursts => bursts;

    public static string NodeName(int node) => string.Create(CultureInfo.InvariantCulture, $"node{node + 1}");

    /// <summary>The inverse of <see cref="NodeName"/>; null for any other name.</summary>
    public static int? NodeIndex(string name) =>
        int.TryParse(name.AsSpan(Math.Min(4, name.Length)), out int number) && number > 0
            && NodeName(number - 1) == name
            ? number - 1
            : null;

    /// <summary>Why the measured channel cannot serve such a radio; null if it can.</summary>
    public string? Refusal(string name, int channels, bool isNode) => Settings.Trace?.Refusal(
        isNode ? NodeIndex(name) + 1 ?? 1 : 1, isNode ? 1 : channels, isNode ? channels : 1, Settings.SampleRateHz);

    /// <summary>
    /// Switches a radio on. The seed and the name decide its oscillator and channels; each start draws new phases.
    /// </summary>
    public Station Attach(string name, int channels, bool isNode)
    {
        starts[name] = starts.GetValueOrDefault(name) + 1;
        return new Station(this, name, channels, isNode, starts[name]);
    }

    /// <summary>
    /// From here on, the channels are those of the same room with this many people in it. They change in one step, so
    /// call it between rounds. A measured channel stays as it is.
    /// </summary>
    public void SetPeople(int people)
    {
        if (people == Settings.People)
            return;
        Settings = Settings with { People = people };
        links.Clear();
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
            double amplitude = Decibels.ToAmplitude(-PathLossDb(a) - PathLossDb(b));
            string hub = a.IsNode == b.IsNode ? first : a.IsNode ? b.Name : a.Name;
            TraceReplay? replay = trace is null ? null : new(trace, Settings, Multipath, hub == first ? second : first);
            link = new Link(Settings, Multipath, first, second, hub, amplitude, replay);
            links.Add((first, second), link);
        }
        return link;
    }

    /// <summary>Nodes do not hear one another. A trace has no channel between two computation points either.</summary>
    public bool Hears(Station receiver, Station sender) =>
        receiver.Name != sender.Name && (receiver.IsNode != sender.IsNode || (!receiver.IsNode && trace is null));

    private double PathLossDb(Station station) => station.IsNode ? Settings.PathLossOf(station.Name) : 0;
}
