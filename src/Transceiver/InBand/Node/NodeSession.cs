using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Link.InBand;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>
/// A node's part in one run whose job it has: it joins, and answers each block with at most one burst.
/// </summary>
internal sealed class NodeSession
{
    private readonly LinkPlan link;
    private readonly IReadOnlyList<string> names;
    private readonly int? claimed;
    private readonly NodeIdentity identity;
    private readonly IFeed feed;
    private readonly ResultInbox? results;
    private readonly ReadingQueue readings;
    private readonly UplinkMapper mapper;
    private JoinProcedure joining;
    private SensorNode sensor;
    private Membership? membership;
    private bool hasStarted;

    /// <param name="claimed">Its place; null if any vacant one will do.</param>
    public NodeSession(
        LinkPlan link, IReadOnlyList<string> names, int? claimed, NodeIdentity identity, BeaconListener listener,
        IFeed feed, ResultInbox? results)
    {
        (this.link, this.names, this.claimed, this.identity) = (link, names, claimed, identity);
        (this.feed, this.results) = (feed, results);
        (readings, mapper) = (feed.Open(link), new UplinkMapper(link));
        joining = new JoinProcedure(claimed, link.Nodes, identity.DrawNonce());
        sensor = new SensorNode(link, joining.Place, listener, readings);
    }

    public bool HasJoined => membership is not null;

    public NodeHealth Health => sensor.Health;

    private int Place => joining.Place;

    /// <summary>A file's rows are all there, however few have been read.</summary>
    private (long Rows, bool Ended) Progress => feed.TotalRows is long rows ? (rows, true) : readings.Progress;

    /// <param name="block">Null unless the beacon is fresh.</param>
    public void Answer(BeaconMeasurement beacon, BeaconKind kind, Downlink? block, Stamp stamp)
    {
        if (block is not { Order: { } order })
        {
            membership?.MissedBlock |= kind == BeaconKind.Unreadable;
            sensor.Answer(beacon);
            return;
        }
        FollowMembership(block);
        Grant grant = membership?.GrantOf(block) ?? Wire.Decode(order).AsPoll();
        long end = grant.FirstRow + grant.Rows, nextRow = Math.Max(block.NextRow, order.FirstRow + order.Rows);
        if (HasJoined && !hasStarted && (block.HasNextRow || order.Rows > 0))
            Start(nextRow);
        if (!feed.IsLive && readings.Progress.RowsRead < end)
            feed.Prepare(order.AcknowledgedRows, end);
        StatusReport report = sensor.Accept(grant);
        sensor.Answer(beacon with { Round = (ushort)grant.Round });
        membership?.Take(report);
        if (grant.Kind == GrantKind.Poll && (block.Survey ?? block.Enquiry ?? (object?)block.Access) is not null)
            SendControl(beacon, block, stamp);

        // Reading ahead waits until the burst is on its way.
        if (hasStarted || !feed.IsLive)
            feed.Prepare(order.AcknowledgedRows, nextRow + SensorNode.QueueCapacity(link));
    }

    /// <summary>Live readings that count from now begin with the first row that has not been granted.</summary>
    private void Start(long nextRow)
    {
        hasStarted = true;
        if (feed.AwaitsFirstRow)
            feed.Prepare(nextRow, 0);
        results?.Join(nextRow);
    }

    private void FollowMembership(Downlink block)
    {
        if (HasJoined && block.Access?.Vacant?.Has(Place) == true)
        {
            identity.Log.Warning("The computation point has gone on without this node. Joining again.");
            (membership, joining) = (null, new JoinProcedure(claimed, link.Nodes, identity.DrawNonce()));
        }
        if (block.Answers.LastOrDefault(answer => answer.Nonce == joining.Nonce) is not { } own)
            return;
        if (own.Refused && !joining.HasChoice)
        {
            throw new InputException(claimed is null
                ? $"all {link.Nodes} nodes of the job have joined. Raise the job's --nodes."
                : $"{names[Place]} has already joined. Give each node a --name of its own.");
        }
        membership = null;
        if (own.Refused)
            return;
        (membership, sensor) = (new Membership(Place, own.AdvanceSamples), sensor.As(Place));
        sensor.ForgetFaults();
        identity.Log.Information(
            "Joined over the air as {Name}, node {Number} of {Nodes}.", Spelling.OneLine(names[Place], 40), Place + 1,
            link.Nodes);
    }

    private void SendControl(BeaconMeasurement beacon, Downlink block, Stamp stamp)
    {
        Grant poll = Wire.Decode(block.Order);
        AnswerLayout layout = AnswerLayout.Of(block, link.Nodes) ?? throw poll.Unfit();
        (long rows, bool ended) = Progress;
        if (membership is not null && block.Enquiry?.Places.IndexOf((uint)Place) is >= 0 and int turn)
        {
            Uplink report = Introduction(beacon);
            membership.Complete(report, block.Enquiry.WantsCsi, layout.Reports[turn]);
            Send(report, layout.Reports[turn]);
        }
        else if (membership is not null && CellIn(block.Survey, rows - block.NextRow, ended) is int cell)
        {
            var phases = SeededRandom.For(joining.Nonce, "cell phases", stamp.Time);
            sensor.SendControl(mapper.Cell(cell, phases), poll, -membership.AdvanceSamples);
        }
        else if (membership is null && block.Access is { } window && HasCaughtUp(block)
            && joining.SlotIn(window) is int slot)
        {
            Send(Introduction(beacon), layout.Joins[slot]);
        }

        void Send(Uplink message, UplinkSlot slot) => sensor.SendControl(
            mapper.Message(slot, identity.Keys.Seal(message, stamp, slot.Bytes)), poll,
            (slot.FirstSymbol * Ofdm.SymbolSamples) - (membership?.AdvanceSamples ?? 0));
    }

    private int? CellIn(Survey? survey, long waiting, bool ended) =>
        survey?.Asked?.Has(Place) == true ? ended ? BufferCells.NewsCell : BufferCells.CellFor(waiting)
        : survey?.Behind?.Has(Place) == true && (ended || waiting >= 0) ? BufferCells.NewsCell
        : null;

    /// <summary>A node that reads a file asks to join only when it has reached the run's row.</summary>
    private bool HasCaughtUp(Downlink block) =>
        feed.IsLive || readings.Progress is var (read, ended) && (ended || read >= block.Order.AcknowledgedRows);

    private Uplink Introduction(BeaconMeasurement beacon) => new()
    {
        Place = (uint)Place,
        Nonce = joining.Nonce,
        Status = new Reply { RowsRead = Progress.Rows, InputEnded = Progress.Ended },
        SnrDb = (int)Math.Clamp(Decibels.FromPower(beacon.Snr), -20, 60),
        WantsResults = results is not null,
    };
}
