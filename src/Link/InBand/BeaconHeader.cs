using System.Numerics;
using VecComp.Dsp.Fec;

namespace VecComp.Link.InBand;

/// <summary>
/// With control over the air, what a beacon carries in place of its round's number: the format of the downlink block
/// before it. From the lowest bit, 7 bits of symbols, 3 of MCS, 2 of pilots and 4 of the run.
/// <code>
/// | downlink block | downlink pilots | beacon |
/// </code>
/// </summary>
/// <param name="Symbols">0 for a beacon that only serves synchronisation.</param>
/// <param name="PilotSymbols">0, 4, 8 or 16.</param>
/// <param name="RunTag">The run's lowest bits, which tell most other runs' beacons apart without decoding.</param>
internal readonly record struct BeaconHeader(int Symbols, Mcs Mcs, int PilotSymbols, int RunTag)
{
    /// <summary>2.4 ms at 7.68 MS/s, for which one channel estimate serves.</summary>
    public const int MostSymbols = 64;

    /// <summary>How far a block may begin before its beacon.</summary>
    public const int MostLeadSamples = (MostSymbols + DownlinkPilots.MostAntennas) * Ofdm.SymbolSamples;

    public ushort Word => (ushort)(Symbols | (Mcs.Index << 7) | (BitOperations.Log2((uint)PilotSymbols / 2) << 10)
        | (RunTag << 12));

    public int LeadSamples => (Symbols + PilotSymbols) * Ofdm.SymbolSamples;

    public static int TagOf(uint run) => (int)(run & 15);

    public static BeaconHeader Of(ushort word) => new(
        word & 127, Mcs.All[(word >> 7) & 7], ((word >> 10) & 3) is > 0 and int power ? 2 << power : 0, word >> 12);
}
