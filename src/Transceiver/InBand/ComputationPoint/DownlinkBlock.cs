using VecComp.Dsp.Fec;
using VecComp.Dsp.Modulation;
using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>What a downlink block's round is for, which decides where its airtime is counted.</summary>
internal enum BlockPurpose
{
    /// <summary>The scheduler's round.</summary>
    Grant,
    Control,
    Results,
}

/// <summary>A message and the rate at which it is to go before a beacon.</summary>
internal sealed class DownlinkBlock(Downlink message, Mcs mcs, BlockPurpose purpose)
{
    /// <summary>Kept free for what every block gets last: the order's common fields, and the next row.</summary>
    private const int CommonBytes = 24;

    public Downlink Message => message;

    public Mcs Mcs => mcs;

    public BlockPurpose Purpose => purpose;

    public int Symbols => mcs.SymbolsFor(Bytes);

    public int Samples => Symbols * Ofdm.SymbolSamples;

    /// <summary>How many more bytes the longest block would hold.</summary>
    public int Room => mcs.BytesIn(BeaconHeader.MostSymbols) - CommonBytes - Bytes;

    /// <summary>Set by the radio's thread, when the beacon's time is known.</summary>
    public Stamp Stamp { get; set; }

    private int Bytes => InBandKeys.DownlinkOverhead + message.CalculateSize();

    /// <param name="snrDb">On one antenna of the weakest node that must read it.</param>
    public static Mcs McsFor(LinkPlan link, double snrDb) =>
        Mcs.For(snrDb + Decibels.FromPower(link.TransmitAntennas) - InBandTuning.FadeMarginDb);

    /// <summary>
    /// The same at the most robust rate that takes no more symbols. If it is too long for a block, as with very many
    /// nodes on a weak link, that is a faster one.
    /// </summary>
    public DownlinkBlock Fitted()
    {
        (int bytes, int symbols) = (Bytes, Math.Min(Symbols, BeaconHeader.MostSymbols));
        return new DownlinkBlock(message, Mcs.All.First(other => other.BytesIn(symbols) >= bytes), purpose);
    }
}
