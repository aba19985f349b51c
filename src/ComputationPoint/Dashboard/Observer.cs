using VecComp.Coding;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>
/// Makes the page's snapshots from frame snapshots and the node contexts, off the receiver's thread. Contexts are read
/// without a lock, so one node's figures may be a round apart.
/// </summary>
internal sealed class Observer(TelemetryTap tap, bool simulated, Truth? truth)
{
    private const int ShownRows = 150;
    private const int AirtimeFrames = 24;
    private const int MostMissedBeacons = 4;

    private readonly Queue<ShownRow> history = [];
    private readonly Queue<(long Rows, RunTally Tally)> airtimes = [];
    private readonly Dictionary<int, (long Heard, int Sent)> beacons = [];
    private readonly DecoderPictureBuilder pictures = new();
    private readonly LinkQuality quality = new(ShownRows);
    private readonly Diagnosis diagnosis = new();
    private FrameSnapshot? latest;
    private TrueRow? trueRow;
    private AntennaView[] antennas = [];
    private float[] waveform = [];
    private DecoderPicture? picture;
    private long rowsBeforeRun;

    public Snapshot Look()
    {
        FrameSnapshot? before = latest;
        while (tap.Snapshots.TryRead(out FrameSnapshot? frame))
            Take(frame);
        if (latest != before && latest?.Antennas is [var first, ..])
            (antennas, waveform) = (Spectra.Of(latest.Antennas), Spectra.Waveform(first));

        ObservedRun run = tap.Run;
        FrameFormat format = latest?.Run == run ? latest.Format : run.Plan.Format;
        var snapshot = new Snapshot(
            LinkView.Of(run.Plan, format, simulated), tap.Rows, [.. history], NodesOf(run), antennas, waveform, picture,
            AirtimeOf(run))
        {
            Seconds = tap.Seconds,
            Quality = quality.View,
            Channels = latest?.Run == run ? latest.Channels : null,
        };
        var symptoms = new Symptoms(
            run.Plan, format, TimeSpan.FromSeconds(snapshot.Seconds - (latest?.Seconds ?? 0)),
            latest is { LostSamples: true }, run.Runner.Scheduler.Power.BackOffDb);
        return snapshot with { Findings = diagnosis.Of(snapshot, symptoms) };
    }

    private void Take(FrameSnapshot frame)
    {
        RowCounts before = latest?.Rows ?? default;
        if (frame.Run != latest?.Run)
        {
            airtimes.Clear();
            airtimes.Enqueue((rowsBeforeRun = before.All, new RunTally(Airtime.None, 0, 0, 0)));
        }
        (latest, trueRow) = (frame, truth?.Of(frame));
        airtimes.Keep((frame.Rows.All, frame.Tally), AirtimeFrames);
        bool[]? exact = trueRow?.Values
            .Zip(frame.Values, (right, value) => frame.Run.Plan.Link.Code.Agrees(value, right)).ToArray();
        var row = new ShownRow(
            frame.LastRow, frame.Values, frame.Nodes, frame.Status, frame.Rows - before, trueRow?.Values, exact)
        {
            Seconds = frame.Seconds,
            Mode = frame.Format.Scheme.Name,
            IsAuto = frame.Run.Plan.Job.Scheme is null,
            People = frame.People,
        };
        history.Keep(row, ShownRows);
        quality.Take(frame, NodesOf(frame.Run));
        picture = pictures.Add(frame, trueRow?.Levels);
    }

    private NodeView[] NodesOf(ObservedRun run) => [.. run.Runner.Scheduler.Nodes.Select(node => ViewOf(node, run))];

    private NodeView ViewOf(NodeContext node, ObservedRun run)
    {
        if (!run.IsConnected(node))
            return new NodeView(node.Name, NodeState.Absent);
        NodeHealth health = node.Status.Health ?? default;

        // Over the air a node reports seldom, and one that misses the beacon soon loses its place.
        bool hearsBeacons = run.Plan.Job.Control == ControlPath.Air
            ? health.BeaconsHeard > 0
            : HearsBeacons(node.Index, health.BeaconsHeard, run.Runner);
        return new NodeView(node.Name, StateOf(node, run.Runner.Scheduler.Row, hearsBeacons))
        {
            SnrDb = node.LatestPilots?.NominalSnrDb,
            BeaconSnrDb = hearsBeacons ? health.BeaconSnrDb : null,
            CarrierOffsetHz = hearsBeacons ? health.CfoHz : null,
            TimingOffsetSeconds = node.LatestPilots?.TimingOffsetSamples / run.Plan.Link.SampleRateHz,
            LateBursts = health.LateBursts,
            StreamFaults = health.Underflows + health.Overflows,
            Reading = trueRow?.Readings[node.Index],
        };
    }

    /// <summary>A node that misses the beacons repeats its last measurements, but its count stops rising.</summary>
    private bool HearsBeacons(int node, long heard, RoundRunner runner)
    {
        (int sent, int unreported) = (runner.BeaconsSent, runner.Scheduler.Depth > 1 ? NodeHealth.MostRoundsApart : 0);
        if (!beacons.TryGetValue(node, out (long Heard, int Sent) before) || before.Heard != heard)
            beacons[node] = before = (heard, sent);
        return heard > 0 && sent - before.Sent <= MostMissedBeacons + unreported;
    }

    private NodeState StateOf(NodeContext node, long row, bool hearsBeacons) => node switch
    {
        { Joined: false } => NodeState.Joining,
        _ when node.EndsBefore(row) => NodeState.Finished,
        { Lagging: true } when !node.Has(row + 1) => NodeState.Starved,
        { IsRanged: false } => node.Timing.FailedRangings > 0 ? NodeState.Unheard : NodeState.Joining,
        _ when !hearsBeacons && node.Status.Health?.BeaconsHeard > 0 => NodeState.Unheard,
        _ when latest is null || !latest.Senders[node.Index] => NodeState.Idle,
        _ => latest.Heard[node.Index] || latest.LostSamples ? NodeState.Sending : NodeState.Unheard,
    };

    /// <summary>
    /// Ours is over the latest frames. The baseline serves the nodes that are sending, and is over the whole run,
    /// because its own frames may hold more rows than all of those.
    /// </summary>
    private AirtimeView? AirtimeOf(ObservedRun run)
    {
        if (latest?.Run != run)
            return null;
        ((long firstRow, RunTally first), RunTally last) = (airtimes.Peek(), latest.Tally);
        var whole = AirtimeAccount.Measured(
            run.Plan, last, latest.Rows.All - rowsBeforeRun,
            [.. run.Runner.Scheduler.Nodes.Where(node => latest.Senders[node.Index])]);
        double rows = latest.Rows.All - firstRow, data = (last.Airtime.Data - first.Airtime.Data) / rows;
        return new AirtimeView(
            data,
            ((last.Airtime.Total - first.Airtime.Total) / rows) - data,
            whole.Baseline.Price(last.ControlBytes - first.ControlBytes) / rows,
            (double)whole.Collecting / whole.Rows,
            last.Airtime.Total,
            last.ControlBytes);
    }
}
