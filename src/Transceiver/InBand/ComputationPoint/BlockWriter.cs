using VecComp.Dsp.Fec;
using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>Stamps, seals and modulates downlink blocks, on the radio's thread, once their times are known.</summary>
internal sealed class BlockWriter(InBandKeys keys, uint run)
{
    private readonly DownlinkModulator modulator = new();
    private long? firstBeacon;

    public ulong BeaconSeed => keys.BeaconSeed;

    /// <summary>Returns what the beacon is to carry.</summary>
    /// <param name="block">Null for a beacon that has none.</param>
    public ushort Write(
        DownlinkBlock? block, int pilotSymbols, long beaconStart, double amplitude, SampleBlock destination)
    {
        var header = new BeaconHeader(
            block?.Symbols ?? 0, block?.Mcs ?? Mcs.All[0], pilotSymbols, BeaconHeader.TagOf(run));
        if (block is null)
            return header.Word;
        block.Stamp = new Stamp(run, (beaconStart - (firstBeacon ??= beaconStart)) / Stamp.TickSamples);
        modulator.Write(
            keys.Seal(block.Message, block.Stamp, header.Mcs.BytesIn(header.Symbols)), header, amplitude, destination);
        return header.Word;
    }
}
