namespace VecComp.Link.InBand;

/// <summary>
/// Reads the block before a beacon out of the detector's history, from its last symbol back to its first. It needs
/// nothing but that beacon, so a node that has just been switched on can do it.
/// </summary>
/// <param name="samplesPerCycle">The sample rate over the carrier frequency, which turns a CFO into an SFO.</param>
internal sealed class DownlinkDemodulator(int antennas, double samplesPerCycle)
{
    private readonly ControlDemapper demapper = new(antennas);
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes window = new(1, Fft.Size), subcarriers = new(antennas, Ofdm.Subcarriers);

    /// <summary>Null if there is no block, or its samples were lost.</summary>
    public byte[]? Read(BeaconDetector detector, BeaconMeasurement beacon)
    {
        const int Opens = Ofdm.PrefixSamples - Ofdm.WindowAdvanceSamples;
        var header = BeaconHeader.Of(beacon.Round);
        if (header.Symbols is 0 or > BeaconHeader.MostSymbols)
            return null;
        demapper.Begin(beacon.Channel, header.Mcs, header.Symbols);
        for (int symbol = header.Symbols - 1; symbol >= 0; symbol--)
        {
            long start = beacon.StartSample - header.LeadSamples + (symbol * Ofdm.SymbolSamples) + Opens;
            double cycles = beacon.Frequency * (beacon.PhaseSample - start);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                if (!detector.TryCopy(antenna, start, window[0]))
                    return null;
                Vectors.RemoveMean(window[0]);
                Rotator.Apply(window[0], Vectors.Phasor(Math.Tau * cycles), -Math.Tau * beacon.Frequency, window[0]);
                modem.Demodulate(window[0], subcarriers[antenna]);
                Ofdm.Delay(
                    subcarriers[antenna], 1, -Ofdm.WindowAdvanceSamples - (cycles * samplesPerCycle),
                    subcarriers[antenna]);
            }
            demapper.Take(symbol, subcarriers);
        }
        return demapper.Decode();
    }
}
