using Serilog;
using VecComp.Dsp.Sync;
using VecComp.Link.Frames;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Radio;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Runs a job at the computation point, round by round, until every node's input has ended.
/// <code>
/// caller's thread:  order ─┐              ┌─ add to the ring      take in order ─ review ─ sinks
/// radio's thread:          └─ beacon, read ┘        │                   │
/// workers:                                          └───── receive ─────┘
/// </code>
/// A frame is normally waited for, so that it can correct the next and be repeated. In real time, one that takes longer
/// to receive than to play is left to the workers while rounds go on, and a round that finds the ring full is dropped.
/// </summary>
internal sealed class RoundRunner
{
    private readonly LinkPlan link;
    private readonly IChannelOracle? oracle;
    private readonly Pace pace;
    private readonly PowerControl power;
    private readonly RoundRadio player;
    private readonly RadioThread radio;
    private readonly LinkKeeper keeper;

    /// <summary>Of the rounds in the ring. A dropped round has no entry: it says nothing about the link.</summary>
    private readonly Queue<Ordered> unreviewed = [];

    private FrameFormat? formatInUse;
    private int repeatedFrames;
    private int droppedRounds;

    public RoundRunner(
        Plan plan, IRadio radio, IControlPlane control, IChannelOracle? oracle = null, Pace pace = Pace.Virtual)
    {
        (link, this.oracle, this.pace) = (plan.Link, oracle, pace);
        NodeTable = new NodeTable(plan.Job, control);
        power = new PowerControl(plan.Job, NodeTable.Nodes);
        player = new RoundRadio(link, radio, power.BeaconAmplitude);
        this.radio = new RadioThread(player, pace);
        keeper = new LinkKeeper(plan, NodeTable, power, new FormatChooser(plan), this.radio, oracle);
    }

    public NodeTable NodeTable { get; }

    /// <inheritdoc cref="PowerControl.BackOffDb"/>
    public double BackOffDb => power.BackOffDb;

    public int BeaconsSent => player.BeaconsSent;

    public RunTally Tally => new(
        keeper.Airtime.PlusSymbols(beacons: (long)player.BeaconsSent * Beacon.Symbols), keeper.Soundings,
        repeatedFrames, droppedRounds);

    /// <summary>Every row reaches every sink once, in order, on the caller's thread.</summary>
    public void Run(IReadOnlyList<IResultSink> sinks, CancellationToken cancel)
    {
        using var ring = new FrameRing(link, pace == Pace.RealTime ? Math.Max(1, FrameRing.SpareCores) : 0, oracle);
        try
        {
            radio.During(Conduct, cancel);
        }
        catch (OperationCanceledException)
        {
            // The nodes have let go of these rows, so a resumed run could not ask for them.
            while (ring.Count > 0)
                Settle(ring, sinks, attempt: null);
            throw;
        }

        void Conduct()
        {
            while (NodeTable.AwaitRows(link.RowsPerFrame(keeper.Format), cancel) is > 0 and int rows)
                NodeTable.Row += Carry(rows, ring, sinks, cancel);
        }
    }

    /// <summary>Sends one frame of at most so many rows, as often as it takes. Returns how many it held.</summary>
    private int Carry(int rows, FrameRing ring, IReadOnlyList<IResultSink> sinks, CancellationToken cancel)
    {
        for (int attempt = 1; ; attempt++, repeatedFrames++)
        {
            Ordered ordered = keeper.OrderRows(rows, cancel);
            DataRound round = ordered.Round;
            int samples = FrameReceiver.CaptureSamples(link.Frame(round.Format, round.Rows));
            Capture? capture = round.Senders.Contains(true)
                ? radio.Play(round.Number, ring.NextBlock(samples), samples, NodeTable.SomeFrequencyUnsure)
                : null;
            while (ring.AwaitOldest(TimeSpan.Zero))
                Settle(ring, sinks, attempt: null);
            Admit(ordered, capture, ring);

            // Frames that came before this one are still at work, or this one outlasts the round that brought it.
            if (MayRunAhead(round) && (ring.Count > 1 || !ring.AwaitOldest(player.Duration(samples))))
                return round.Rows;
            while (ring.Count > 1)
                Settle(ring, sinks, attempt: null);
            if (Settle(ring, sinks, attempt))
                return round.Rows;
        }
    }

    private void Admit(Ordered ordered, Capture? capture, FrameRing ring)
    {
        bool dropped = capture is not null && ring.IsFull;
        ring.Add(ordered.Round, dropped ? null : capture);
        if (!dropped)
        {
            unreviewed.Enqueue(ordered);
        }
        else if (droppedRounds++ == 0)
        {
            Log.Warning(
                "This host cannot keep up, so rounds are dropped and their rows lost, first at row {Row}. " +
                "Lower the sample rate or raise --turnaround; 'veccomp bench' says what the host sustains.",
                ordered.Round.FirstRow + 1);
        }
    }

    /// <summary>
    /// Not unless a whole frame of rows is waiting, or results would sit in the ring while the nodes are waited for.
    /// And not past a format's first frame, which is slow only because it compiles code and makes buffers.
    /// </summary>
    private bool MayRunAhead(DataRound round) => pace == Pace.RealTime && round.Format == formatInUse
        && NodeTable.Offers(round.FirstRow + round.Rows + link.RowsPerFrame(keeper.Format));

    /// <summary>Takes the oldest frame and hands it to the sinks. False if it is to be sent again instead.</summary>
    private bool Settle(FrameRing ring, IReadOnlyList<IResultSink> sinks, int? attempt)
    {
        (Reception reception, FrameReceiver receiver) = ring.Take();
        formatInUse = reception.Estimates is null ? formatInUse : reception.Round.Format;
        bool wasAdmitted = unreviewed.TryPeek(out Ordered oldest) && oldest.Round.Number == reception.Round.Number;
        if (wasAdmitted && keeper.Review(reception, receiver, unreviewed.Dequeue().GainsDb, attempt))
            return false;
        foreach (IResultSink sink in sinks)
            sink.Accept(reception);
        return true;
    }
}
