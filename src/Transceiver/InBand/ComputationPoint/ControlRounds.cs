using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// The rounds that nodes answer with control bursts: a survey, enquiries and an access window, as they are due. Only
/// one is open at a time, so each is made with all that the last one has shown.
/// </summary>
internal sealed class ControlRounds(Plan plan, Roster roster, InBandKeys keys, long firstRow)
{
    private readonly RandomAccess access = new(plan, roster);
    private readonly UplinkReceiver receiver = new(plan.Link);
    private TimeSpan? openedAt;

    public RowSurvey Survey { get; } = new(plan, roster, firstRow);

    public Enquiries Enquiries { get; } = new(plan, roster);

    /// <summary>What can wait rides on a round that is due for another reason, or on a keep-alive.</summary>
    public TimeSpan? DueAt(bool started, TimeSpan lastOpened) => openedAt is not null ? null : Times.Earliest(
        started ? Survey.DueAt : null, Enquiries.DueAt, access.IsUrgent ? access.DueAt : null,
        lastOpened + InBandTuning.KeepAlive);

    /// <param name="snrDb">That of the weakest node that has joined.</param>
    public DownlinkBlock Open(bool started, double snrDb, TimeSpan now)
    {
        var message = new Downlink
        {
            Survey = started ? Survey.Open(now) : null,
            Enquiry = Enquiries.Open(now, ref snrDb),
            Access = access.Open(now, ref snrDb),
        };
        openedAt = message is { Survey: null, Enquiry: null, Access: null } ? null : now;
        return new DownlinkBlock(message, DownlinkBlock.McsFor(plan.Link, snrDb), BlockPurpose.Control);
    }

    /// <param name="capture">Null if this host spoilt the round, which is no node's fault.</param>
    public void Close(DownlinkBlock block, Capture? capture, TimeSpan now)
    {
        (Downlink message, TimeSpan sentAt, openedAt) = (block.Message, openedAt!.Value, null);
        if (capture is not { } samples)
            return;
        AnswerLayout layout = AnswerLayout.Of(message, roster.Places)!;
        foreach ((int slot, uint place) in (message.Enquiry?.Places ?? []).Index())
        {
            UplinkBurst? burst = receiver.Receive(samples, layout.Reports[slot]);
            Uplink? report = burst is null ? null : keys.OpenUplink(burst.Message, block.Stamp);
            Enquiries.Take(message.Enquiry!, (int)place, report, burst, now);
        }
        if (message.Survey is not null)
            Survey.Take(message, receiver.Survey(samples), sentAt, now);
        if (message.Access is not null)
            Admit([.. layout.Joins.Select(slot => receiver.Receive(samples, slot)).OfType<UplinkBurst>()], block, now);
    }

    private void Admit(UplinkBurst[] bursts, DownlinkBlock block, TimeSpan now)
    {
        int requests = 0;
        foreach (UplinkBurst burst in bursts)
        {
            if (keys.OpenUplink(burst.Message, block.Stamp) is not { } request)
                continue;
            requests++;
            if (roster.Take(new JoinRequest(request, burst)) is { } holder)
                Enquiries.Ask(holder, EnquiryCause.Routine, now);
        }
        access.Close(bursts.Length, requests, now);
    }
}
