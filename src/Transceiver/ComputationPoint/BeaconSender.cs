using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Link.InBand;
using VecComp.Radio;
using VecComp.Transceiver.InBand.ComputationPoint;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Sends beacons, each as one burst with what goes before it, and counts them.
/// <code>
/// | downlink block, with control over the air | downlink pilots, if the scheme has them | beacon |
/// </code>
/// </summary>
/// <param name="amplitude">Against nominal.</param>
/// <param name="blocks">Null unless control goes over the air.</param>
internal sealed class BeaconSender(LinkPlan link, IRadio radio, double amplitude, BlockWriter? blocks)
{
    private readonly Beacon beacon = new(blocks?.BeaconSeed ?? link.SignatureSeed);
    private readonly SampleBlock alone = new(link.ReceiveAntennas, Beacon.Samples), pilots = PilotsOf(link);
    private readonly SampleBlock burst = new(
        link.ReceiveAntennas,
        Beacon.Samples + DownlinkPilots.SamplesFor(link.ReceiveAntennas)
            + (blocks is null ? 0 : BeaconHeader.MostSymbols * Ofdm.SymbolSamples));

    public bool CarryControl => blocks is not null;

    public int Count { get; private set; }

    /// <summary>Of the beacons and pilots of the scheduler's rounds.</summary>
    public long Symbols { get; private set; }

    public long? LatestStart { get; private set; }

    public void Send(long round, long start, int pilotSamples, DownlinkBlock? block = null)
    {
        (int blockSamples, int pilotSymbols) = (block?.Samples ?? 0, pilotSamples / Ofdm.SymbolSamples);
        int lead = blockSamples + pilotSamples;
        beacon.Write(blocks?.Write(block, pilotSymbols, start + lead, amplitude, burst) ?? round, alone, amplitude);
        for (int antenna = 0; antenna < burst.Channels; antenna++)
        {
            pilots[antenna][..pilotSamples].CopyTo(burst[antenna][blockSamples..]);
            alone[antenna].CopyTo(burst[antenna][lead..]);
        }
        radio.Transmit(burst, lead + Beacon.Samples, start);
        (LatestStart, Count) = (start, Count + 1);
        Symbols += block is null or { Purpose: BlockPurpose.Grant } ? Beacon.Symbols + pilotSymbols : 0;
    }

    private static SampleBlock PilotsOf(LinkPlan link)
    {
        var block = new SampleBlock(link.ReceiveAntennas, DownlinkPilots.SamplesFor(link.ReceiveAntennas));
        if (block.Capacity > 0)
            new DownlinkPilots(link.SignatureSeed, link.ReceiveAntennas).Write(block);
        return block;
    }
}
