using System.Numerics;
using Google.Protobuf;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Schemes;

namespace VecComp.Protocol.Control;

/// <summary>Grants and status reports as the messages of rounds.proto, which call them orders and replies.</summary>
internal static class Wire
{
    /// <summary>A node takes the first scheme of a duty: those that share one transmit alike.</summary>
    private static readonly (Duty Duty, GrantKind Kind, IScheme? Scheme)[] Duties =
    [
        (Duty.Rest, GrantKind.Poll, null),
        (Duty.Range, GrantKind.Ranging, null),
        (Duty.Sound, GrantKind.Sounding, null),
        (Duty.SendBlind, GrantKind.Data, SchemeList.Paper),
        (Duty.SendBlind, GrantKind.Data, SchemeList.Mmse),
        (Duty.SendAligned, GrantKind.Data, SchemeList.Aligned),
        (Duty.SendReciprocal, GrantKind.Data, SchemeList.Reciprocal),
        (Duty.SendNoncoherent, GrantKind.Data, SchemeList.Noncoherent),
    ];

    public static Order Encode(Grant grant)
    {
        Order order = EncodeRequired(grant);
        if (grant.TurnaroundSamples is int turnaround)
            order.TurnaroundSamples = turnaround;
        if (grant.AcknowledgedRows is long acknowledged)
            order.AcknowledgedRows = acknowledged;
        return order;
    }

    public static Reply Encode(StatusReport report, long round)
    {
        Reply reply = EncodeRequired(report, round);
        if (report.ProcessingSamples is int processing)
            reply.ProcessingSamples = processing;
        if (report.EffectiveSnrDb is double snrDb)
            reply.EffectiveSnrDb = (float)snrDb;
        if (report.DopplerHz is double dopplerHz)
            reply.DopplerHz = (float)dopplerHz;
        return reply;
    }

    private static Order EncodeRequired(Grant grant) => new()
    {
        KeepsEarlier = grant.KeepsEarlierGrants,
        RowsWanted = grant.RowsWanted,
        Round = grant.Round,
        Duty = Duties.First(row => row.Kind == grant.Kind && row.Scheme == grant.Format.Scheme).Duty,
        FirstRow = grant.FirstRow,
        Rows = grant.Rows,
        CheckBlocks = grant.Blocks,
        Streams = grant.Format.Streams,
        Spread = grant.Format.Spread,
        AdvanceSamples = grant.TimingAdvanceSamples,
        GainDb = grant.GainDb,
        PhaseRadians = grant.Feedback?.PhaseRadians ?? 0,
        SoundingRound = grant.Feedback?.SoundingRound ?? 0,
        Precoder = UnsafeByteOperations.UnsafeWrap(grant.Feedback?.Payload ?? default),
        MeasuredRound = grant.Feedback?.Measured?.Round ?? 0,
        MeasuredAmplitude = (float)(grant.Feedback?.Measured?.Gain.Magnitude ?? 0),
        MeasuredPhaseRadians = (float)(grant.Feedback?.Measured?.Gain.Phase ?? 0),
    };

    /// <summary>An unknown duty is a poll. The node checks the rest against its link plan.</summary>
    public static Grant Decode(Order order)
    {
        (_, GrantKind kind, IScheme? scheme) = Duties.FirstOrDefault(row => row.Duty == order.Duty);
        return new Grant(order.Round, kind, order.FirstRow)
        {
            Rows = order.Rows,
            Blocks = order.CheckBlocks,
            Format = scheme is null ? default : new FrameFormat(scheme, order.Streams, order.Spread),
            TimingAdvanceSamples = order.AdvanceSamples,
            GainDb = order.GainDb,
            TurnaroundSamples = order.HasTurnaroundSamples ? order.TurnaroundSamples : null,
            AcknowledgedRows = order.HasAcknowledgedRows ? order.AcknowledgedRows : null,
            KeepsEarlierGrants = order.KeepsEarlier,
            RowsWanted = order.RowsWanted,
            Feedback = order.SoundingRound == 0
                ? null
                : new CsiFeedback(order.SoundingRound, order.PhaseRadians, order.Precoder.Memory)
                {
                    Measured = order.MeasuredRound == 0 ? null : new MeasuredGain(
                        order.MeasuredRound,
                        Complex.FromPolarCoordinates(order.MeasuredAmplitude, order.MeasuredPhaseRadians)),
                },
        };
    }

    private static Reply EncodeRequired(StatusReport report, long round) => new()
    {
        Round = round,
        Ready = report.Ready,
        RowsRead = report.RowsRead,
        InputEnded = report.InputEnded,
        SoundingRound = report.SoundingRound,
        RadioStarting = report.RadioStarting,
        FrequencyUnsure = report.CfoUnresolved,
        PowerLimited = report.PowerLimited,
        TakesGrantsAhead = report.TakesGrantsAhead,
        Announces = report.Announces,
        DownlinkCsi = UnsafeByteOperations.UnsafeWrap(report.DownlinkCsi?.Payload ?? default),
        DownlinkCsiRound = report.DownlinkCsi?.Round ?? 0,
        Health = report.Health is not { } health ? null : new Health
        {
            BeaconsHeard = health.BeaconsHeard,
            BeaconSnrDb = health.BeaconSnrDb,
            CarrierOffsetHz = 0 - health.CfoHz,
            LateBursts = health.LateBursts,
            Underflows = health.Underflows,
            Overflows = health.Overflows,
        },
    };

    /// <param name="incarnation">The computation point counts these itself.</param>
    public static StatusReport Decode(Reply reply, ulong incarnation) =>
        new(reply.RowsRead, reply.InputEnded, reply.Ready)
        {
            SoundingRound = reply.SoundingRound,
            Incarnation = incarnation,
            RadioStarting = reply.RadioStarting,
            CfoUnresolved = reply.FrequencyUnsure,
            PowerLimited = reply.PowerLimited,
            TakesGrantsAhead = reply.TakesGrantsAhead,
            Announces = reply.Announces,
            DownlinkCsi = reply.DownlinkCsi.IsEmpty ? null : new(reply.DownlinkCsiRound, reply.DownlinkCsi.Memory),
            EffectiveSnrDb = reply.HasEffectiveSnrDb ? reply.EffectiveSnrDb : null,
            DopplerHz = reply.HasDopplerHz ? reply.DopplerHz : null,
            ProcessingSamples = reply.HasProcessingSamples ? reply.ProcessingSamples : null,
            Health = reply.Health is not { } health ? null : new NodeHealth(
                health.BeaconsHeard, health.BeaconSnrDb, 0 - health.CarrierOffsetHz, health.LateBursts,
                health.Underflows, health.Overflows),
        };
}
