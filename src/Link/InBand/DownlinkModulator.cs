namespace VecComp.Link.InBand;

/// <summary>Sends a downlink block as the beacon is sent, so that the beacon's training serves for both.</summary>
internal sealed class DownlinkModulator
{
    private readonly ControlMapper mapper = new();
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes delayed = new(1, Ofdm.Subcarriers), samples = new(1, Ofdm.SymbolSamples);

    /// <param name="amplitude">The beacon's.</param>
    public void Write(ReadOnlySpan<byte> message, BeaconHeader header, double amplitude, SampleBlock destination)
    {
        ComplexPlanes grid = mapper.Map(message, header.Mcs, header.Symbols);
        Vectors.Scale(grid.All, amplitude, grid.All);
        for (int antenna = 0; antenna < destination.Channels; antenna++)
        {
            for (int symbol = 0; symbol < header.Symbols; symbol++)
            {
                Signatures.Broadcast(grid[symbol], antenna, destination.Channels, delayed[0]);
                modem.Modulate(delayed[0], samples[0]);
                Samples.ToIq16(samples[0], destination[antenna][(symbol * Ofdm.SymbolSamples)..]);
            }
        }
    }
}
