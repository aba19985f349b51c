using Google.Protobuf;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// Turns a round's grants into one order for all. What differs from node to node is kept by the nodes, and sent only
/// when it changes.
/// </summary>
internal sealed class GrantBroadcast(Roster roster)
{
    public const double GainStepDb = 0.25;

    /// <summary>
    /// Returns the round as the nodes will understand it, since its measurements are judged against its grants. Nodes
    /// that have left since it was granted are taken out.
    /// </summary>
    /// <param name="settings">Takes what the nodes must have by the time of the order.</param>
    public (Round Round, Downlink? Message) Carry(Round round, Queue<NodeSetting> settings)
    {
        StatusReport?[] reports = [.. round.Reports.Select((report, place) =>
            report?.Incarnation == roster[place]?.Status.Incarnation ? report : null)];
        bool[] senders = [.. reports.Select(report => report is { Ready: true })];
        round = round with
        {
            Reports = reports,
            Senders = senders,
            Data = round.Data is { } data ? data with { Senders = senders } : null,
        };
        Member[] members = [.. roster.Members.Where(member => senders[member.Place])];
        if (members is [])
            return (round, null);

        Grant[] grants = [.. round.Grants];
        Grant common = members.Select(member => grants[member.Place]).OrderBy(grant => grant.GainDb)
            .ElementAt(members.Length / 2);
        bool offsets = members.Any(member => grants[member.Place].GainDb != common.GainDb);
        int OffsetOf(Member member) =>
            offsets ? (int)Math.Round((grants[member.Place].GainDb - common.GainDb) / GainStepDb) : member.GainOffset;
        double ErrorDb(Member member) => GainStepDb * Math.Abs(OffsetOf(member) - member.GainOffset);

        foreach ((int rank, Member member) in members.OrderByDescending(ErrorDb).Index().ToArray())
        {
            double leastDb = rank < InBandTuning.MostStaleGains ? InBandTuning.StaleGainDb : InBandTuning.UrgentGainDb;
            member.NeedsSettings |= ErrorDb(member) >= leastDb;
            if (SettingOf(member, grants[member.Place], OffsetOf(member)) is { } setting)
                settings.Enqueue(setting);
            grants[member.Place] = grants[member.Place] with
            {
                TimingAdvanceSamples = round.Kind == GrantKind.Ranging ? 0 : member.AdvanceSamples,
                GainDb = common.GainDb + (offsets ? GainStepDb * member.GainOffset : 0),
            };
        }
        return (round with { Grants = grants }, new Downlink
        {
            Order = OrderOf(common),
            Senders = NodeSet.Of(members.Select(member => member.Place), roster.Places),
            WithGainOffsets = offsets,
        });
    }

    private static Order OrderOf(Grant grant) => Wire.Encode(grant with
    {
        TimingAdvanceSamples = 0,
        KeepsEarlierGrants = false,
        RowsWanted = 0,
        Feedback = grant.Feedback is { } feedback ? new CsiFeedback(feedback.SoundingRound, 0, default) : null,
    });

    private static NodeSetting? SettingOf(Member member, Grant grant, int gainOffset)
    {
        int advance =
            grant.Kind == GrantKind.Ranging ? member.AdvanceSamples : (int)Math.Round(grant.TimingAdvanceSamples);
        CsiFeedback? news = grant.Feedback is { Payload.IsEmpty: false } ? grant.Feedback : null;
        if (!member.NeedsSettings && advance == member.AdvanceSamples && news is null)
            return null;
        (member.AdvanceSamples, member.GainOffset, member.NeedsSettings) = (advance, gainOffset, false);
        return new NodeSetting
        {
            Place = (uint)member.Place,
            AdvanceSamples = advance,
            GainOffset = gainOffset,
            Payload = UnsafeByteOperations.UnsafeWrap(news?.Payload ?? default),
            SoundingRound = news?.SoundingRound ?? 0,
        };
    }
}
