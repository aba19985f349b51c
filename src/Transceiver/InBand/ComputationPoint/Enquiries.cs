using VecComp.Dsp.Fec;
using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>Why a node is asked for a status report, from the least urgent.</summary>
internal enum EnquiryCause
{
    /// <summary>Its turn has come, or another node claims its place.</summary>
    Routine,

    /// <summary>It was not heard, or has news. Grants wait for the report, as they would on a network.</summary>
    Doubt,

    /// <summary>The same, for its downlink channels after a sounding.</summary>
    Csi,
}

internal sealed record PendingEnquiry(EnquiryCause Cause, TimeSpan Since, int Tries = 0, TimeSpan NotBefore = default);

/// <summary>
/// Scheduled access: gives nodes slots for their status reports, and drops one that has not answered within the job's
/// patience. In a quiet run one node reports at a time, so the cost does not grow with the nodes.
/// </summary>
internal sealed class Enquiries(Plan plan, Roster roster)
{
    /// <summary>The rest of a report that holds downlink channels.</summary>
    private const int BesideCsiBytes = 42;

    private readonly List<int> csiSizes = [];
    private int csiBytes = DownlinkCsi.UsualBytes(plan.Link);
    private TimeSpan? routineAt;
    private int routinePlace;

    public bool HoldGrants => roster.Members.Any(member => member.Enquiry?.Cause > EnquiryCause.Routine);

    public TimeSpan? DueAt => roster.Members.Min(member => member.Enquiry?.NotBefore);

    public static void Ask(Member member, EnquiryCause cause, TimeSpan now)
    {
        if (!(member.Enquiry?.Cause >= cause))
            member.Enquiry = new PendingEnquiry(cause, now);
    }

    /// <summary>Null if no report is due.</summary>
    /// <param name="downlinkSnrDb">Is lowered for nodes that have not answered before.</param>
    public Enquiry? Open(TimeSpan now, ref double downlinkSnrDb)
    {
        AskInTurn(now);
        Member[] due = [.. roster.Members.Where(member => member.Enquiry?.NotBefore <= now)];
        if (due is [])
            return null;
        bool csi = due.Any(member => member.Enquiry!.Cause == EnquiryCause.Csi);
        int bytes =
            Math.Clamp(csi ? csiBytes + BesideCsiBytes : 0, AnswerLayout.ReportBytes, AnswerLayout.MostSlotBytes);
        var enquiry = new Enquiry { Bytes = (uint)bytes, WantsCsi = csi };
        int symbols = 0;
        foreach (Member member in due.Where(member => member.Enquiry!.Cause == EnquiryCause.Csi == csi))
        {
            double retreatDb = InBandTuning.RetryStepDb * member.Enquiry!.Tries;
            var mcs = Mcs.For(member.UplinkSnrDb - InBandTuning.FadeMarginDb - retreatDb);
            symbols += AnswerLayout.Slot(mcs, bytes, isRanged: true).Symbols;
            downlinkSnrDb = Math.Min(downlinkSnrDb, member.DownlinkSnrDb - retreatDb);
            if (enquiry.Places.Count > 0 && (symbols > AnswerLayout.MostSymbols || !HasRoom(enquiry, downlinkSnrDb)))
                break;
            enquiry.Places.Add((uint)member.Place);
            enquiry.Mcs.Add((uint)mcs.Index);
        }
        return enquiry;
    }

    /// <param name="message">Null if nothing authentic came in the node's slot.</param>
    public void Take(Enquiry asked, int place, Uplink? message, UplinkBurst? burst, TimeSpan now)
    {
        if (roster[place] is not { Enquiry: { } pending } member)
            return;
        if (message?.Nonce != member.Nonce)
        {
            TakeSilence(member, pending, now);
            return;
        }
        member.Take(message, burst!);
        member.NeedsSettings |= message.MissedBlock || pending.Cause == EnquiryCause.Routine;
        member.Enquiry = pending.Cause == EnquiryCause.Csi && !asked.WantsCsi ? pending : null;
        roster.RefuseChallenger(member);
        if (message.CsiBytes is > 0 and < AnswerLayout.MostSlotBytes)
            csiSizes.Add((int)message.CsiBytes);
    }

    /// <summary>The next slots for downlink channels are as long as half of the nodes have just needed.</summary>
    public void AskForCsi(IEnumerable<Member> members, TimeSpan now)
    {
        csiBytes = csiSizes is [] ? csiBytes : csiSizes.Order().ElementAt(csiSizes.Count / 2);
        csiSizes.Clear();
        foreach (Member member in members)
            Ask(member, EnquiryCause.Csi, now);
    }

    /// <summary>The list may take a quarter of a block.</summary>
    private bool HasRoom(Enquiry enquiry, double downlinkSnrDb) => enquiry.CalculateSize()
        < DownlinkBlock.McsFor(plan.Link, downlinkSnrDb).BytesIn(BeaconHeader.MostSymbols) / 4;

    private void AskInTurn(TimeSpan now)
    {
        if (now < (routineAt ??= now + InBandTuning.Routine))
            return;
        routineAt = now + InBandTuning.Routine;
        Member[] members = [.. roster.Members];
        if (members is [])
            return;
        Member next = members.FirstOrDefault(member => member.Place >= routinePlace, members[0]);
        routinePlace = next.Place + 1;
        Ask(next, EnquiryCause.Routine, now);
    }

    private void TakeSilence(Member member, PendingEnquiry pending, TimeSpan now)
    {
        bool tried = pending.Tries + 1 >= InBandTuning.EagerTries;
        member.Enquiry = pending with
        {
            Cause = tried && pending.Cause == EnquiryCause.Csi ? EnquiryCause.Doubt : pending.Cause,
            Tries = pending.Tries + 1,
            NotBefore = tried ? now + InBandTuning.Retry : now,
        };
        if (tried && (member.Challenger is not null || now - pending.Since >= plan.Job.Patience))
            roster.Drop(member);
    }
}
