using Google.Protobuf;
using Google.Protobuf.Collections;
using VecComp.Dsp.Fec;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// Decides what goes on the air next, by strict priority: answers to joining nodes, the job, control rounds, results,
/// and then the scheduler's rounds. A block is made only when the radio needs one, so that its feedback is fresh.
/// </summary>
internal sealed class DownlinkScheduler(Plan plan, Roster roster, ControlRounds control, long firstRow)
{
    /// <summary>For so long after a round with downlink pilots, all others have them too.</summary>
    private static readonly TimeSpan PilotsLinger = TimeSpan.FromMilliseconds(50);

    private readonly Broadcasts broadcasts = new(plan, roster);
    private readonly GrantBroadcast grants = new(roster);
    private readonly Queue<Round> waiting = [];
    private readonly Queue<NodeSetting> settings = [];
    private readonly MeasuredGain?[] gains = new MeasuredGain?[roster.Places];
    private (Round Round, Downlink? Message)? carried;
    private (int Samples, TimeSpan Until) pilots;
    private TimeSpan lastControl;
    private long acknowledgedRows = firstRow;
    private int? farewells;

    /// <summary>The wait for the nodes is over.</summary>
    public bool HasStarted { get; set; }

    /// <summary>Of the blocks, and of the beacons and answers of all rounds but the scheduler's.</summary>
    public Airtime Airtime { get; private set; } = Airtime.None;

    /// <summary>Of a block that has only a frame's order and its measured gains.</summary>
    public int UsualSamples { get; private set; } = InBandCosts.GrantSymbols(plan.Job) * Ofdm.SymbolSamples;

    public bool IsDone => farewells == 0;

    /// <summary>When <see cref="Next"/> should be asked again even if nothing has happened.</summary>
    public TimeSpan? WakeAt =>
        farewells is null ? Times.Earliest(broadcasts.JobDueAt, control.DueAt(HasStarted, lastControl)) : null;

    private double MembersSnrDb => roster.Members.Min(member => (double?)member.DownlinkSnrDb) ?? double.MaxValue;

    public void Enqueue(Round round) => waiting.Enqueue(round);

    public void Publish(byte[] results) => broadcasts.Publish(results);

    /// <summary>The job is done. The last results go out, and then the nodes are told.</summary>
    public void Finish(long rows) =>
        (acknowledgedRows, control.Survey.NextRow, farewells) = (rows, rows, farewells ?? InBandTuning.Farewells);

    /// <summary>Takes what need not wait for these grants' own round.</summary>
    public void TakeGrants(IReadOnlyList<Grant> issued)
    {
        acknowledgedRows = issued[0].AcknowledgedRows ?? issued[0].FirstRow;
        foreach ((int place, Grant grant) in issued.Index())
        {
            gains[place] = grant.Feedback?.Measured ?? gains[place];
            control.Survey.NextRow = Math.Max(control.Survey.NextRow, grant.FirstRow + grant.Rows);
        }
    }

    /// <summary>The next round to play, with its block; null if there is none just now.</summary>
    /// <param name="schedule">That of the scheduler's full frames.</param>
    public (Round Round, DownlinkBlock? Block)? Next(TimeSpan now, TddSchedule schedule)
    {
        // Gains from before a pause say nothing of the nodes' phases now.
        if (now > pilots.Until)
            Array.Clear(gains);
        DownlinkBlock? own = farewells is null
            ? Answers() ?? broadcasts.NextOfJob(now, MembersSnrDb) ?? Control(now) ?? Results()
            : Results() ?? Farewell();
        if (own is not null)
            return Own(own, now, schedule);
        if (carried is null && !control.Enquiries.HoldGrants && waiting.TryDequeue(out Round? granted))
            carried = grants.Carry(granted, settings);
        if (carried is not var (round, message))
            return null;

        // Settings that do not fit beside the order go ahead of it.
        var block = new DownlinkBlock(message ?? new(), McsFor(MembersSnrDb), BlockPurpose.Grant);
        int steadySymbols = AddGains(block).Symbols;
        if (settings.Count > 0 && settings.Sum(setting => setting.CalculateSize() + 3) > block.Room)
        {
            block = new DownlinkBlock(new(), block.Mcs, BlockPurpose.Control);
            return Own(Fill(block, block.Message.Settings, settings), now, schedule);
        }
        carried = null;
        if (message is null)
            return (round, null);
        if (round.Data is not null)
            UsualSamples = Math.Max(InBandCosts.GrantSymbols(plan.Job), steadySymbols) * Ofdm.SymbolSamples;
        pilots = (round.PilotSamples, now + PilotsLinger);
        block = Complete(Fill(block, message.Settings, settings), round.Schedule);
        Airtime = Airtime.PlusSymbols(control: block.Symbols);
        return (round, block);
    }

    /// <summary>Always takes one, for which the block's rate is raised if need be.</summary>
    private static DownlinkBlock Fill<T>(DownlinkBlock block, RepeatedField<T> field, Queue<T> items)
        where T : IMessage
    {
        while (items.TryPeek(out T? next) && (field.Count == 0 || next.CalculateSize() + 3 <= block.Room))
            field.Add(items.Dequeue());
        return block;
    }

    private Mcs McsFor(double snrDb) => DownlinkBlock.McsFor(plan.Link, snrDb);

    private DownlinkBlock? Answers()
    {
        if (roster.Answers.Count == 0)
            return null;
        var block = new DownlinkBlock(new(), McsFor(MembersSnrDb), BlockPurpose.Control);
        return Fill(block, block.Message.Answers, roster.Answers);
    }

    private DownlinkBlock? Results() => broadcasts.NextOfResults(MembersSnrDb);

    private DownlinkBlock? Control(TimeSpan now)
    {
        if (!(now >= control.DueAt(HasStarted, lastControl)))
            return null;
        lastControl = now;
        return control.Open(HasStarted, MembersSnrDb, now);
    }

    /// <summary>Each is more robust than the last.</summary>
    private DownlinkBlock? Farewell()
    {
        if (IsDone)
            return null;
        double snrDb = MembersSnrDb - (InBandTuning.FadeMarginDb * (InBandTuning.Farewells - farewells--!.Value));
        return new DownlinkBlock(new Downlink { Finished = true }, McsFor(snrDb), BlockPurpose.Control);
    }

    /// <summary>They are left out if they would force a rate that the weakest node cannot read.</summary>
    private DownlinkBlock AddGains(DownlinkBlock block)
    {
        block.Message.Gains = MeasuredGains.Of(gains) ?? block.Message.Gains;
        if (block.Room < 0)
            block.Message.Gains = null;
        Array.Clear(gains);
        return block;
    }

    private DownlinkBlock Complete(DownlinkBlock block, TddSchedule schedule)
    {
        Order order = block.Message.Order ??= new Order();
        (order.AcknowledgedRows, order.TurnaroundSamples) = (acknowledgedRows, schedule.TurnaroundSamples);
        if (HasStarted && order.Rows == 0)
            block.Message.NextRow = control.Survey.NextRow;
        return block.Fitted();
    }

    private (Round, DownlinkBlock) Own(DownlinkBlock block, TimeSpan now, TddSchedule schedule)
    {
        block = Complete(block, schedule);
        AnswerLayout answer = AnswerLayout.Of(block.Message, roster.Places)!;

        // Nodes that predict their channels need the pilots, and the beat.
        int pilotSamples = now < pilots.Until || control.Enquiries.HoldGrants ? pilots.Samples : 0;
        int symbols = block.Symbols + (pilotSamples / Ofdm.SymbolSamples) + Beacon.Symbols;
        Airtime = block.Purpose == BlockPurpose.Results
            ? Airtime.PlusSymbols(results: symbols)
            : Airtime.PlusSymbols(control: symbols + answer.Symbols);
        var round = new Round(0, GrantKind.Poll, [], 0)
        {
            Schedule = pilotSamples > 0 ? schedule : schedule with { PeriodSamples = 0 },
            PilotSamples = pilotSamples,
            CaptureSamples = answer.CaptureSamples,
        };
        return (round, block);
    }
}
