namespace VecComp.Dsp.Estimation;

/// <summary>
/// Comb pilots, orthogonal between nodes. A frame has two pilot blocks, before and after its data. In a block, each
/// antenna of each node sends on every fourth subcarrier of one symbol, at its node's full power.
/// <code>
/// symbol 0: antenna 0 of nodes 0 1 2 3 0 1 2 3 …     symbol 2: antenna 1 of nodes 0 1 2 3 0 1 2 3 …
/// symbol 1: antenna 0 of nodes 4 5 6 7 4 5 6 7 …     symbol 3: antenna 1 of nodes 4 5 6 7 4 5 6 7 …
/// </code>
/// </summary>
internal sealed record PilotPlan(ulong Seed, int Nodes, int TransmitAntennas)
{
    public const int Blocks = 2;
    public const int Combs = 4;
    public const int PilotsPerComb = Ofdm.Subcarriers / Combs;

    /// <summary>Pilot boost: four times the power on a quarter of the subcarriers.</summary>
    public const float Amplitude = 2;

    public int SymbolsPerAntenna => (Nodes + Combs - 1) / Combs;

    public int SymbolsPerBlock => SymbolsPerAntenna * TransmitAntennas;

    public int SymbolOf(int node, int antenna) => (antenna * SymbolsPerAntenna) + (node / Combs);

    /// <summary>Writes one antenna's pilots, and leaves the other subcarriers as they are.</summary>
    public void WriteComb(int block, int node, int antenna, ComplexSpan subcarriers)
    {
        var pilots = new ComplexSpan(stackalloc float[PilotsPerComb], stackalloc float[PilotsPerComb]);
        Ofdm.FillQpsk(SeededRandom.For(Seed, "pilot", node, antenna, block), pilots);
        for (int pilot = 0; pilot < PilotsPerComb; pilot++)
            subcarriers.Set((pilot * Combs) + (node % Combs), Amplitude * pilots[pilot]);
    }
}
