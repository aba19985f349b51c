using System.Numerics.Tensors;
using Serilog;
using VecComp.Common;
using VecComp.ComputationPoint.Receiving;
using VecComp.ComputationPoint.Results;
using VecComp.Dsp;
using VecComp.Protocol.Control;
using VecComp.Protocol.Frames;
using VecComp.Protocol.Planning;
using VecComp.Radio;

namespace VecComp.ComputationPoint.Rounds;

/// <summary>Runs a job at the computation point, round by round, until every node's input has ended.</summary>
internal sealed class Conductor
{
    private const int MostAttempts = 4;
    private const int EagerRangings = 3;
    private const int FramesBetweenRangings = 4;

    /// <summary>A frame with a larger share of misses has failed.</summary>
    private const double FailedShare = 0.01;

    private readonly Plan plan;
    private readonly LinkPlan link;
    private readonly RoundPlayer player;
    private readonly FrameReceiver receiver;
    private readonly RangeFinder rangeFinder;
    private readonly PowerControl power;
    private readonly AlignmentKeeper alignment;
    private readonly FormatChooser formats;
    private Airtime answers = Airtime.None;
    private int soundings;
    private int repeatedFrames;
    private int framesSinceRanging;
    private bool lastFrameFailed;

    public Conductor(Plan plan, IRadio radio, IControlPlane control, IChannelOracle? oracle = null)
    {
        (this.plan, link) = (plan, plan.Link);
        Roster = new Roster(plan.Job, control);
        receiver = new FrameReceiver(link, oracle);
        rangeFinder = new RangeFinder(link);
        power = new PowerControl(plan.Job, Roster.Nodes);
        player = new RoundPlayer(link, radio, power.BeaconAmplitude);
        alignment = new AlignmentKeeper(plan, Roster.Nodes);
        formats = new FormatChooser(plan);
    }

    public Roster Roster { get; }

    public RunTally Tally => new(answers.PlusSymbols(beacons: player.BeaconsSent * Beacon.Symbols), soundings, repeatedFrames);

    /// <summary>Every row reaches every sink once, in order.</summary>
    public void Run(IReadOnlyList<IResultSink> sinks, CancellationToken cancel)
    {
        while (Roster.AwaitRows(link.RowsPerFrame(formats.Format), cancel) is > 0 and int rows)
        {
            Reception reception = Deliver(rows, cancel);
            foreach (IResultSink sink in sinks)
                sink.Accept(reception);
            Roster.Row += reception.Round.Rows;
        }
    }

    /// <summary>A failed frame is repeated only with reason to expect better: something changed, or failing is new.</summary>
    private Reception Deliver(int rows, CancellationToken cancel)
    {
        for (int attempt = 1; ; attempt++, repeatedFrames++)
        {
            RangeNewcomers(rows, cancel);
            for (int tries = 0; tries < 2 && formats.Format.IsAligned && alignment.NeedsSounding; tries++)
                Align(cancel);

            // The paper's combiner takes all nodes to be equally strong, so it cannot wait for a frame to level them.
            if (formats.Format.Mode == LinkMode.Paper && power.AwaitsLevels)
                Sound(cancel);

            FrameFormat format = formats.Format;
            double[] gainsDb = format.IsAligned ? [.. Roster.Nodes.Select(_ => -power.BackOffDb)] : power.GainsDb(format.Mode);
            Reception reception = Send(format, Math.Min(rows, link.RowsPerFrame(format)), gainsDb, cancel);
            double missRate = MissRate(reception);
            bool failed = missRate > Math.Max(FailedShare, 3 * plan.Scheme.MissRate) || !reception.HeardAllSenders;
            bool changed = Learn(reception, gainsDb, missRate, failed);
            bool novel = !lastFrameFailed && reception.Round.Senders.Contains(true) && attempt < (reception.HeardAllSenders ? 2 : 3);
            if (!failed || attempt == MostAttempts || !(changed || novel))
            {
                lastFrameFailed = failed;
                return reception;
            }
        }
    }

    private void RangeNewcomers(int rows, CancellationToken cancel)
    {
        bool Wanted(NodeLink node) => !node.Ranged && node.Has(Roster.Row + rows);
        bool due = ++framesSinceRanging >= FramesBetweenRangings || !Roster.Nodes.Any(node => node.Ranged);
        for (; Roster.Nodes.Any(node => Wanted(node) && (due || node.FailedRangings < EagerRangings)); due = false)
        {
            NodeLink[] asked = [.. Roster.Nodes.Where(Wanted)];
            bool[] ready = Roster.Order(node => Wanted(node) ? new Order { Duty = Duty.Range } : null, cancel);
            Capture? capture = player.Play(Roster.Round, rangeFinder.CaptureSamples, cancel);
            answers = answers.PlusSymbols(ranging: ready.Count(true) * Signatures.RangingSymbols);
            framesSinceRanging = 0;
            foreach (NodeLink node in asked)
                node.TakeRange(ready[node.Index] && capture is { } heard ? rangeFinder.LateSamples(heard, node.Index) : null);

            if (asked.Where(node => node.FailedRangings == EagerRangings).ToArray() is [_, ..] silent)
            {
                Log.Warning(
                    "Not heard on the air: {Nodes}. Rows that lack their readings are marked. Check gains, antennas and frequency.",
                    Roster.NamesOf(silent));
            }
        }
    }

    private void Align(CancellationToken cancel)
    {
        alignment.Discard();
        if (Sound(cancel) is { } channels
            && alignment.Adopt(channels, receiver.Soundings, Roster.Round) > FailedShare
            && formats.JudgeAlignment(holds: false))
        {
            alignment.Discard();
        }
    }

    private ChannelState? Sound(CancellationToken cancel)
    {
        bool[] ready = Roster.Order(
            node => node.Ranged ? new Order { Duty = Duty.Sound, AdvanceSamples = node.AdvanceSamples } : null, cancel);
        if (!ready.Contains(true))
            return null;
        Capture? capture = player.Play(Roster.Round, FrameReceiver.CaptureSamples(link.Sounding()), cancel);
        answers = answers.PlusSymbols(soundings: link.Sounding().Symbols);
        soundings++;
        if (capture is not { } samples)
            return null;

        ChannelState channels = receiver.Sound(samples);
        TakePilots(ready, channels.Present, null);
        return channels;
    }

    private Reception Send(FrameFormat format, int rows, double[] gainsDb, CancellationToken cancel)
    {
        bool[] offering = [.. Roster.Nodes.Select(node => node.Has(Roster.Row + rows))];
        bool[] ready = Roster.Order(
            node =>
            {
                Order? order = !node.Ranged ? null : format.IsAligned ? alignment.OrderFor(node) : new Order { Duty = Duty.SendBlind };
                if (order is not null)
                {
                    (order.Rows, order.Streams, order.Spread) = (rows, format.Streams, format.Spread);
                    (order.AdvanceSamples, order.GainDb) = (node.AdvanceSamples, gainsDb[node.Index]);
                }
                return order;
            },
            cancel);

        bool complete = Roster.Nodes.All(node =>
            ready[node.Index] || !offering[node.Index] || !node.Joined || (format.IsAligned && alignment.IsSetAside(node)));
        var round = new DataRound(
            Roster.Round, format, Roster.Row, rows, ready, complete, format.IsAligned ? alignment.Combiner : null);
        if (!ready.Contains(true))
            return receiver.Receive(round, null);

        FramePlan frame = link.Frame(format, rows);
        answers = answers.PlusSymbols(data: frame.DataSymbols, pilots: frame.Symbols - frame.DataSymbols);
        return receiver.Receive(round, player.Play(round.Number, FrameReceiver.CaptureSamples(frame), cancel));
    }

    private double MissRate(Reception reception) => plan.Job.Coding.ToleratesQuantiserError && reception.Estimates is { } estimates
        ? link.Code.MissRate(MeanVariance(estimates))
        : reception.DoubtfulShare();

    /// <summary>Closes the loops. Returns whether the next frame will be sent in a way that may do better.</summary>
    private bool Learn(Reception reception, double[] gainsDb, double missRate, bool failed)
    {
        if (reception.Capture is not { } capture)
            return false;
        bool quieter = power.TakePeaks(capture);
        if (reception.Round.Format.IsAligned)
            return LearnAligned(reception, missRate, failed && !quieter) | quieter;

        alignment.Discard();
        TakePilots(reception.Round.Senders, reception.Heard, gainsDb);
        int[] heard = [.. Enumerable.Range(0, link.Nodes).Where(node => reception.Heard[node])];
        return quieter || (heard.Length > 0
            && formats.JudgeBlind(-Decibels.FromPower(heard.Average(node => 1 / receiver.Soundings[node].Snr)), missRate <= FailedShare));
    }

    private bool LearnAligned(Reception reception, double missRate, bool failed)
    {
        foreach (NodeLink node in Roster.Nodes.Where(node => reception.Round.Senders[node.Index]))
            node.TakeBurst(reception.Heard[node.Index]);
        bool fresh = alignment.Age == 0;
        bool spent = reception.Estimates is not { } estimates || !reception.HeardAllSenders
            || alignment.Learn(receiver.AlignedGains, MeanVariance(estimates), missRate);
        bool retry = fresh ? formats.JudgeAlignment(holds: !failed && missRate <= FailedShare) : spent && !lastFrameFailed;
        if (spent || retry)
            alignment.Discard();
        return retry;
    }

    /// <param name="gainsDb">Null for a sounding, which is at nominal power and whose timing must be kept.</param>
    private void TakePilots(bool[] senders, bool[] heard, double[]? gainsDb)
    {
        foreach (NodeLink node in Roster.Nodes.Where(node => senders[node.Index]))
        {
            node.TakeBurst(heard[node.Index]);
            if (!heard[node.Index])
                continue;
            node.TakeTiming(receiver.LateSamples(node.Index), correct: gainsDb is not null);
            PowerControl.TakeLevel(node, receiver.Soundings[node.Index].Snr, gainsDb?[node.Index] ?? 0);
        }
    }

    private static double MeanVariance(SymbolEstimates estimates) => TensorPrimitives.Sum(estimates.Variances) / estimates.Count;
}
