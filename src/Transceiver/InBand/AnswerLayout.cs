using VecComp.Dsp.Fec;
using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand;

/// <summary>
/// Where the answers to a downlink block lie. Both ends work it out from the block alone.
/// <code>
/// | buffer cells | a slot for each report | a slot for each invited place | shared slots |
/// </code>
/// </summary>
internal sealed class AnswerLayout
{
    /// <summary>12 ms at 7.68 MS/s. Nodes that predict their channels must not go long without a beacon.</summary>
    public const int MostSymbols = 320;

    /// <summary>What the longest request to join and the longest status report take, with their envelopes.</summary>
    public const int JoinBytes = InBandCosts.JoinBytes, ReportBytes = 98;

    public const int MostSlotBytes = 2400;

    private readonly List<UplinkSlot> reports = [], joins = [];

    private AnswerLayout(int symbols) => Symbols = symbols;

    public int Symbols { get; private set; }

    /// <summary>In the order of the enquiry's places.</summary>
    public IReadOnlyList<UplinkSlot> Reports => reports;

    public IReadOnlyList<UplinkSlot> Joins => joins;

    public int CaptureSamples => Symbols == 0 ? 0 : UplinkReceiver.CaptureSamples(Symbols, isRanged: joins is []);

    /// <summary>Null if the block asks for more than any may.</summary>
    public static AnswerLayout? Of(Downlink block, int nodes)
    {
        var layout = new AnswerLayout(block.Survey is null ? 0 : 1);
        (Enquiry enquiry, AccessWindow access) = (block.Enquiry ?? new(), block.Access ?? new());
        long joins = (access.Invited?.CountBelow(nodes) ?? 0) + access.SharedSlots;
        if (enquiry.Mcs.Count != enquiry.Places.Count || enquiry.Mcs.Count + joins > MostSymbols
            || (enquiry.Mcs.Count > 0 && enquiry.Bytes is < ReportBytes or > MostSlotBytes)
            || enquiry.Mcs.Append(access.Mcs).Any(mcs => mcs >= Mcs.All.Count))
        {
            return null;
        }
        foreach (uint mcs in enquiry.Mcs)
            layout.Add(layout.reports, Slot(Mcs.All[(int)mcs], (int)enquiry.Bytes, isRanged: true));
        for (int slot = 0; slot < joins; slot++)
            layout.Add(layout.joins, Slot(Mcs.All[(int)access.Mcs], JoinBytes, isRanged: false));
        return layout;
    }

    /// <summary>One that has no place yet.</summary>
    public static UplinkSlot Slot(Mcs mcs, int bytes, bool isRanged) => new(0, 0, mcs, mcs.SymbolsFor(bytes), isRanged);

    private void Add(List<UplinkSlot> slots, UplinkSlot slot)
    {
        slots.Add(slot with { Number = reports.Count + joins.Count, FirstSymbol = Symbols });
        Symbols += slot.Symbols;
    }
}
