namespace VecComp.Link.InBand;

/// <summary>A burst that was found in a slot. Its message may be wrong, as after a collision.</summary>
/// <param name="LateSamples">Without a timing advance, this is the sender's round trip.</param>
/// <param name="SnrDb">After combining.</param>
internal sealed record UplinkBurst(byte[] Message, int LateSamples, double SnrDb);

/// <summary>Finds and demodulates the nodes' control bursts in a round's answer.</summary>
internal sealed class UplinkReceiver(LinkPlan link)
{
    private const int Guard = RoundTiming.GuardSamples;

    private readonly Correlator ranged = new(Ofdm.SymbolSamples, 2 * Guard);
    private readonly Correlator unranged = new(Ofdm.SymbolSamples, Guard + RoundTiming.MostRoundTripSamples);
    private readonly ControlDemapper demapper = new(link.ReceiveAntennas);
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes subcarriers = new(link.ReceiveAntennas, Ofdm.Subcarriers);
    private readonly Planes powers = new(1, Ofdm.Subcarriers);

    public static int CaptureSamples(int symbols, bool isRanged) =>
        (symbols * Ofdm.SymbolSamples) + (2 * Guard) + (isRanged ? 0 : RoundTiming.MostRoundTripSamples);

    /// <summary>Null if the slot is empty.</summary>
    public UplinkBurst? Receive(Capture capture, UplinkSlot slot)
    {
        ComplexPlanes training = slot.Training(link.SignatureSeed);
        int first = slot.FirstSymbol * Ofdm.SymbolSamples;
        Correlator search = slot.IsRanged ? ranged : unranged;
        if (search.Find(Signatures.Waveform(training)[0], capture.Samples, first) is not int lag)
            return null;
        Demodulate(capture, first + lag);
        for (int antenna = 0; antenna < subcarriers.Rows; antenna++)
            Vectors.MultiplyConjugate(training[0], subcarriers[antenna], subcarriers[antenna]);
        double snr = demapper.Begin(subcarriers, slot.Mcs, slot.CodedSymbols);
        for (int symbol = 0; symbol < slot.CodedSymbols; symbol++)
            demapper.Take(symbol, Demodulate(capture, first + lag + ((1 + symbol) * Ofdm.SymbolSamples)));
        return new UplinkBurst(demapper.Decode(), lag - Guard, Decibels.FromPower(snr));
    }

    /// <summary>The <see cref="BufferCells"/> are the answer's first symbol.</summary>
    public BufferSurvey Survey(Capture capture)
    {
        Demodulate(capture, Guard);
        powers.All.Clear();
        for (int antenna = 0; antenna < subcarriers.Rows; antenna++)
            Vectors.AddPower(subcarriers[antenna], powers[0]);
        return BufferCells.Detect(powers[0], subcarriers.Rows);
    }

    private ComplexPlanes Demodulate(Capture capture, int start)
    {
        modem.Demodulate(capture.Samples, start + Ofdm.PrefixSamples - Ofdm.WindowAdvanceSamples, subcarriers);
        for (int antenna = 0; antenna < subcarriers.Rows; antenna++)
            Ofdm.Delay(subcarriers[antenna], 1, -Ofdm.WindowAdvanceSamples, subcarriers[antenna]);
        return subcarriers;
    }
}
