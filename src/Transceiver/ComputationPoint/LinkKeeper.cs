using System.Numerics.Tensors;
using Serilog;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Sync;
using VecComp.Link.Frames;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Protocol.Control;
using VecComp.Simd;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>A round of data as it was ordered, with each node's gain.</summary>
internal readonly record struct Ordered(DataRound Round, double[] GainsDb);

/// <summary>
/// Decides how rows are sent. It ranges and sounds the nodes when they need it, and from each frame corrects their
/// timing, power and alignment, and the format.
/// </summary>
internal sealed class LinkKeeper(
    Plan plan, NodeTable roster, PowerControl power, FormatChooser formats, RadioThread radio, IChannelOracle? oracle)
{
    private const int MostAttempts = 6;
    private const int MostSoundings = 5;
    private const int EagerRangings = 3;
    private const int FramesBetweenRangings = 4;

    private readonly LinkPlan link = plan.Link;
    private readonly FrameReceiver sounder = new(plan.Link, oracle);
    private readonly TimingAdvanceEstimator rangeFinder = new(plan.Link);
    private readonly AlignmentKeeper alignment = new(plan, roster.Nodes, formats);
    private SampleBlock block = new(plan.Link.ReceiveAntennas, 0);
    private int framesSinceRanging;
    private bool lastFrameFailed;
    private bool stepAside;

    /// <summary>
    /// Rounds up to this one were ordered before the latest correction, and would have it made twice.
    /// </summary>
    private long learntThrough;

    public FrameFormat Format => formats.Format;

    /// <summary>Of all that the nodes were ordered to send.</summary>
    public Airtime Airtime { get; private set; } = Airtime.None;

    public int Soundings { get; private set; }

    /// <summary>Readies the nodes, and orders them to send at most so many rows at the next beacon.</summary>
    public Ordered OrderRows(int rows, CancellationToken cancel)
    {
        StepAside();
        AwaitRadios(cancel);
        RangeNewcomers(rows, cancel);
        for (int tries = 0; tries < MostSoundings && Format.IsAligned && alignment.NeedsSounding; tries++)
            Align(cancel);

        // The paper's combiner takes all nodes to be equally strong, so it cannot wait for a frame to level them.
        if (Format.Mode == LinkMode.Paper && power.AwaitsLevels)
            Sound(cancel);

        double[] gainsDb = Format.IsAligned
            ? [.. roster.Nodes.Select(_ => -power.BackOffDb - alignment.HeadroomDb)]
            : power.GainsDb(Format.Mode);
        return new Ordered(Order(Format, Math.Min(rows, formats.RowsPerFrame), gainsDb, cancel), gainsDb);
    }

    /// <summary>
    /// Learns from a frame, and says whether to send it again. A failed frame is repeated only with reason to expect
    /// better: something changed, or failing is new.
    /// </summary>
    /// <param name="attempt">Counted from 1; null if the nodes have moved on to later rows.</param>
    public bool Review(Reception reception, FrameReceiver receiver, double[] gainsDb, int? attempt)
    {
        bool current = reception.Round.Number > learntThrough;
        learntThrough = current ? roster.Round : learntThrough;
        double missRate = MissRate(reception);
        bool failed = missRate > plan.Scheme.UnplannedShare || !reception.HeardAllSenders || reception.HeardOthers
            || reception.Round.PowerLimited;
        stepAside = failed && link.RunId != 0;
        bool changed = current && Learn(reception, receiver, gainsDb, missRate, failed);
        bool novel = !lastFrameFailed && reception.Round.Senders.Contains(true)
            && attempt < (reception.HeardAllSenders ? 2 : 3);
        if (failed && attempt < MostAttempts && (changed || novel))
            return true;
        lastFrameFailed = failed;
        return false;
    }

    private DataRound Order(FrameFormat format, int rows, double[] gainsDb, CancellationToken cancel)
    {
        bool[] offering = [.. roster.Nodes.Select(node => node.Has(roster.Row + rows))];
        bool[] ready = roster.Order(
            node =>
            {
                Order? order = !node.Ranged
                    ? null
                    : format.IsAligned ? alignment.OrderFor(node) : new Order { Duty = Duty.SendBlind };
                if (order is not null)
                {
                    (order.Rows, order.Streams, order.Spread) = (rows, format.Streams, format.Spread);
                    (order.AdvanceSamples, order.GainDb) = (node.AdvanceSamples, gainsDb[node.Index]);
                }
                return order;
            },
            cancel);

        bool complete = roster.Nodes.All(node =>
            ready[node.Index] || !offering[node.Index] || !node.Joined
                || (format.IsAligned && alignment.IsSetAside(node)));
        if (ready.Contains(true))
        {
            FramePlan frame = link.Frame(format, rows);
            Airtime = Airtime.PlusSymbols(data: frame.DataSymbols, pilots: frame.Symbols - frame.DataSymbols);
        }
        bool limited = roster.Nodes.Any(node => ready[node.Index] && node.LastReply.PowerLimited);
        Combiner? combiner = format.IsAligned ? alignment.Combiner : null;
        return new DataRound(roster.Round, format, roster.Row, rows, ready, complete && !limited, combiner)
        {
            PowerLimited = limited,
        };
    }

    /// <summary>
    /// Two testbeds with one job keep the same beat, so frames that have collided once would do so for ever. A failed
    /// frame is followed by a pause of up to a round's length, which the run's identity decides.
    /// </summary>
    private void StepAside()
    {
        if (!stepAside)
            return;
        double samples = (2.0 * link.TurnaroundSamples) + link.Frame(Format, link.RowsPerFrame(Format)).Samples;
        var random = SeededRandom.For(link.SignatureSeed, "pause", roster.Round);
        radio.Pause(random.NextDouble() * samples / link.SampleRateHz);
        stepAside = false;
    }

    /// <summary>A radio's stream starts up to 0.2 s after it is opened: later than every eager ranging.</summary>
    private void AwaitRadios(CancellationToken cancel)
    {
        const double StepSeconds = 0.01, MostSeconds = 0.5;
        bool Starting(NodeContext node) =>
            node.Has(roster.Row + 1) && node is { FailedRangings: 0, LastReply.RadioStarting: true };
        for (double waited = 0; waited < MostSeconds && roster.Nodes.Any(Starting); waited += StepSeconds)
        {
            radio.Pause(StepSeconds);
            roster.Order(_ => null, cancel);
        }
    }

    private void RangeNewcomers(int rows, CancellationToken cancel)
    {
        bool Wanted(NodeContext node) => !node.Ranged && node.Has(roster.Row + rows);
        bool due = ++framesSinceRanging >= FramesBetweenRangings || !roster.Nodes.Any(node => node.Ranged);
        for (; roster.Nodes.Any(node => Wanted(node) && (due || node.FailedRangings < EagerRangings)); due = false)
        {
            NodeContext[] asked = [.. roster.Nodes.Where(Wanted)];
            bool[] ready = roster.Order(
                node => Wanted(node) ? new Order { Duty = Duty.Range, GainDb = -power.BackOffDb } : null, cancel);
            Capture? capture = Play(rangeFinder.CaptureSamples);
            Airtime = Airtime.PlusSymbols(ranging: ready.Count(true) * Signatures.RangingSymbols);
            framesSinceRanging = 0;
            foreach (NodeContext node in asked)
            {
                node.TakeRange(
                    ready[node.Index] && capture is { } heard ? rangeFinder.TimingOffsetSamples(heard, node.Index) : null);
            }

            if (asked.Where(node => node.FailedRangings == EagerRangings).ToArray() is [_, ..] silent)
            {
                Log.Warning(
                    "Not heard on the air: {Nodes}. Rows that lack their readings are marked. Check gains, antennas " +
                    "and frequency.",
                    NodeTable.NamesOf(silent));
            }
        }
    }

    private void Align(CancellationToken cancel)
    {
        alignment.Discard();
        if (Sound(cancel) is { } channels
            && alignment.Adopt(channels, sounder.Soundings, roster.Round) > Scheme.FailedShare
            && formats.JudgeAlignment(holds: false))
        {
            alignment.Discard();
        }
    }

    private ChannelState? Sound(CancellationToken cancel)
    {
        bool[] ready = roster.Order(
            node => node.Ranged
                ? new Order { Duty = Duty.Sound, AdvanceSamples = node.AdvanceSamples, GainDb = -power.BackOffDb }
                : null,
            cancel);
        if (!ready.Contains(true))
            return null;
        Capture? capture = Play(FrameReceiver.CaptureSamples(link.Sounding()));
        Airtime = Airtime.PlusSymbols(soundings: link.Sounding().Symbols);
        Soundings++;
        learntThrough = roster.Round;
        if (capture is not { } samples)
            return null;

        ChannelState channels = sounder.Sound(samples);
        TakePilots(sounder, ready, channels.Present, null);
        return channels;
    }

    private Capture? Play(int samples)
    {
        if (block.Capacity < samples)
            block = new SampleBlock(link.ReceiveAntennas, samples);
        return radio.Play(roster.Round, block, samples);
    }

    private double MissRate(Reception reception) =>
        plan.Job.Coding.ToleratesQuantiserError && reception.Estimates is { } estimates
            ? link.Code.MissRate(MeanVariance(estimates))
            : reception.UnreliableShare();

    /// <summary>Closes the loops. Returns whether the next frame will be sent in a way that may do better.</summary>
    private bool Learn(Reception reception, FrameReceiver receiver, double[] gainsDb, double missRate, bool failed)
    {
        if (reception.Capture is not { } capture)
            return false;
        bool quieter = power.TakePeaks(capture);
        if (reception.Round.PowerLimited)
            return alignment.RaiseHeadroom() | quieter;
        if (reception.Round.Format.IsAligned)
            return LearnAligned(reception, receiver, missRate, failed && !quieter) | quieter;

        alignment.Discard();
        TakePilots(receiver, reception.Round.Senders, reception.Heard, gainsDb);
        int[] heard = [.. Enumerable.Range(0, link.Nodes).Where(node => reception.Heard[node])];
        return quieter || (heard.Length > 0
            && formats.JudgeBlind(
                -Decibels.FromPower(heard.Average(node => 1 / receiver.Soundings[node].Snr)),
                missRate <= Scheme.FailedShare));
    }

    private bool LearnAligned(Reception reception, FrameReceiver receiver, double missRate, bool failed)
    {
        foreach (NodeContext node in roster.Nodes.Where(node => reception.Round.Senders[node.Index]))
            node.TakeBurst(reception.Heard[node.Index]);
        bool fresh = alignment.Age == 0;
        bool spent = reception.Estimates is not { } estimates || !reception.HeardAllSenders
            || alignment.Learn(receiver.AlignedGains, MeanVariance(estimates), missRate, plan.Scheme.UnplannedShare);
        bool retry = fresh
            ? formats.JudgeAlignment(holds: !failed && missRate <= Scheme.FailedShare)
            : spent && !lastFrameFailed;
        if (spent || retry)
            alignment.Discard();
        return retry;
    }

    /// <param name="gainsDb">Null for a sounding, whose timing must be kept.</param>
    private void TakePilots(FrameReceiver receiver, bool[] senders, bool[] heard, double[]? gainsDb)
    {
        foreach (NodeContext node in roster.Nodes.Where(node => senders[node.Index]))
        {
            node.TakeBurst(heard[node.Index]);
            if (!heard[node.Index])
                continue;
            node.TakeTiming(receiver.TimingOffsetSamples(node.Index), correct: gainsDb is not null);
            PowerControl.TakeLevel(node, receiver.Soundings[node.Index].Snr, gainsDb?[node.Index] ?? -power.BackOffDb);
        }
    }

    private static double MeanVariance(SymbolEstimates estimates) =>
        TensorPrimitives.Sum(estimates.Variances) / estimates.Count;
}
