using Serilog.Core;
using VecComp.Air;
using VecComp.Files.Readings;
using VecComp.Protocol.InBand;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.InBand.Node;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Simulator;

/// <summary>
/// A world and its nodes on one thread, with nothing between them and the computation point but the air. Whenever that
/// waits for samples, the nodes first listen up to that time.
/// </summary>
internal sealed class InBandTestbed
{
    /// <summary>Around a burst, for the radios' delays and the detector's windows.</summary>
    private const int MarginSamples = 1200;

    private const double LongestRestSeconds = 0.1;

    private readonly LinkPlan link;
    private readonly ReadingsDealer dealer;
    private readonly long? totalRows;
    private readonly SeededRandom nonces;
    private readonly OrderedDictionary<string, (InBandNode Node, MemoryRadio Radio)> nodes = [];
    private long now, listenedAt;

    /// <param name="totalRows">Null if the readings are live.</param>
    public InBandTestbed(Plan plan, WorldSettings settings, IReadings readings, long? totalRows)
    {
        (link, World, this.totalRows) = (plan.Link, new World(settings), totalRows);
        dealer = new ReadingsDealer(link, readings) { RowIntervalSeconds = plan.Job.RowIntervalSeconds };
        (nonces, Radio) = (SeededRandom.For(link.Seed, "nonces"), Attach("cp", link.ReceiveAntennas, isNode: false));
    }

    /// <summary>A simulation in memory has no token.</summary>
    public static InBandKeys PublicKeys { get; } = new("no token"u8);

    public World World { get; }

    /// <summary>The computation point's.</summary>
    public MemoryRadio Radio { get; }

    public TimeSpan Now => TimeSpan.FromSeconds(now / link.SampleRateHz);

    /// <summary>Called as time passes, before the nodes listen.</summary>
    public Action? Tick { get; set; }

    /// <summary>Switches on a node that reads this column.</summary>
    /// <param name="station">Its radio's name; by default that of the column's node.</param>
    /// <param name="adjust">Changes its name or its keys.</param>
    public (InBandNode Node, MemoryRadio Radio) Start(
        int column, string? station = null, ResultInbox? results = null,
        Func<NodeIdentity, NodeIdentity>? adjust = null)
    {
        MemoryRadio radio = Attach(station ??= World.NodeName(column), link.TransmitAntennas, isNode: true);
        var identity = new NodeIdentity($"{column + 1}", PublicKeys, nonces.NextBits) { Log = Logger.None };
        var node = new InBandNode(radio, adjust?.Invoke(identity) ?? identity, new Column(this, column), results);
        return nodes[station] = (node, radio);
    }

    public void Stop(string station) => nodes.Remove(station);

    public MemoryRadio Attach(string name, int channels, bool isNode) =>
        new(World.Attach(name, channels, isNode), World.Settings, () => now, Advance);

    private void Advance(long from, long to)
    {
        World.Forget(Math.Min(from, now));
        (long before, now) = (now, Math.Max(now, to));
        if (totalRows is null)
            dealer.Deal(now, default);
        Tick?.Invoke();

        // Noise alone is dear to make, so between bursts the nodes get only enough of it to see time pass.
        long audible = World.Bursts.Where(burst => !burst.Sender.IsNode && burst.End + MarginSamples > before)
            .Min(burst => (long?)burst.Start - MarginSamples) ?? long.MaxValue;
        if (audible > now && now - listenedAt < LongestRestSeconds * link.SampleRateHz)
            return;
        listenedAt = now;
        foreach ((InBandNode node, MemoryRadio radio) in nodes.Values)
        {
            radio.SkipTo(radio.Station.SampleAt(Math.Min(audible, now - MarginSamples)));
            for (bool more = true; more;)
                more = node.Listen(TimeSpan.Zero);
        }
    }

    private sealed class Column(InBandTestbed testbed, int index) : IFeed
    {
        public CancellationToken Failed => default;

        public bool IsLive => TotalRows is null;

        public long? TotalRows => testbed.totalRows;

        public string Heading(CancellationToken cancel) => "";

        public ReadingQueue Open(LinkPlan link) => testbed.dealer.Queues[index];

        public void Prepare(long firstRow, long rowsWanted)
        {
            ReadingsDealer dealer = testbed.dealer;
            if (firstRow <= dealer.Wanted.First && rowsWanted <= dealer.Wanted.Rows)
                return;
            dealer.Wanted = (Math.Max(firstRow, dealer.Wanted.First), Math.Max(rowsWanted, dealer.Wanted.Rows));
            dealer.Deal(testbed.now, default);
        }

        public void ThrowIfFailed()
        {
        }

        public void Dispose()
        {
        }
    }
}
