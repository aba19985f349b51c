using VecComp.Dsp.Fec;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// Opens the windows in which nodes ask to join. A quiet window has a few shared slots, for slotted ALOHA. After a
/// collision, and at the start, every vacant place gets a slot of its own, so that a crowd joins in one round.
/// </summary>
internal sealed class RandomAccess(Plan plan, Roster roster)
{
    private const int SharedSlots = 2;

    /// <summary>Windows that may follow one another at once, so that a jammer cannot take all the time.</summary>
    private const int MostInARow = 8;

    private bool crowded = true;
    private int inARow, windows, nextInvited;

    public TimeSpan DueAt { get; private set; }

    /// <summary>While a place is vacant this is kept even if nothing else is to be sent.</summary>
    public bool IsUrgent => roster.Vacant.Any();

    /// <summary>A node that has not joined has not been measured, so every few tries assume a weaker one.</summary>
    public static double StrangerSnrDb(Plan plan, int tries) =>
        LinkModel.WeakestSnrDb(plan.Job) - (tries % 4) switch { 2 => InBandTuning.RetryStepDb, 3 => 100, _ => 0 };

    /// <summary>Null if no window is due.</summary>
    /// <param name="downlinkSnrDb">Is lowered for nodes that have not joined.</param>
    public AccessWindow? Open(TimeSpan now, ref double downlinkSnrDb)
    {
        if (now < DueAt)
            return null;
        int[] vacant = [.. roster.Vacant];
        double snrDb = StrangerSnrDb(plan, vacant is [] ? 0 : windows++);
        downlinkSnrDb = Math.Min(downlinkSnrDb, snrDb);
        var mcs = Mcs.For(snrDb + Decibels.FromPower(plan.Link.ReceiveAntennas) - (2 * InBandTuning.FadeMarginDb));
        int most = AnswerLayout.MostSymbols / AnswerLayout.Slot(mcs, AnswerLayout.JoinBytes, isRanged: false).Symbols;
        int[] invited = crowded ? [.. vacant.OrderBy(place => place < nextInvited).Take(most - SharedSlots)] : [];
        nextInvited = invited.LastOrDefault() + 1;
        crowded &= invited.Length < vacant.Length && nextInvited <= vacant[^1];
        return new AccessWindow
        {
            Vacant = NodeSet.Of(vacant, roster.Places),
            Invited = NodeSet.Of(invited, roster.Places),
            SharedSlots = vacant is [] || invited.Length > 0 ? 1u : SharedSlots,
            Mcs = (uint)mcs.Index,
        };
    }

    /// <param name="bursts">How many slots had a burst.</param>
    /// <param name="requests">How many of those could be read.</param>
    public void Close(int bursts, int requests, TimeSpan now)
    {
        crowded |= bursts > requests;
        inARow = crowded || (bursts > 0 && IsUrgent) ? inARow + 1 : 0;
        windows = bursts > 0 && bursts == requests ? windows - (windows > 0 ? 1 : 0) : windows;
        DueAt = now + (inARow is > 0 and <= MostInARow ? TimeSpan.Zero
            : IsUrgent ? InBandTuning.Retry
            : InBandTuning.Routine);
    }
}
