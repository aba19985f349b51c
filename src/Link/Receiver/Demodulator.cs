using System.Runtime.CompilerServices;

namespace VecComp.Link.Receiver;

/// <summary>Gives every antenna's subcarriers in any symbol of a captured frame.</summary>
internal sealed class Demodulator(ulong seed, int antennas)
{
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes subcarriers = new(antennas, Combiner.SubcarrierRowLength);
    private readonly ComplexPlanes preamble = Signatures.Waveform(Signatures.Preamble(seed));
    private readonly Correlator correlator = new(Ofdm.SymbolSamples, 2 * RoundTiming.GuardSamples);
    private Capture capture;

    /// <summary>How long after its nominal place the frame is taken to start.</summary>
    public int TimingOffsetSamples { get; private set; }

    /// <summary>
    /// Finds the frame by its preamble. If that is too faint, the frame is taken to be where it was granted.
    /// </summary>
    public void Find(Capture frame)
    {
        Assume(frame);
        if (correlator.Find(preamble[0], frame.Samples, 0) is int lag)
            TimingOffsetSamples = lag - RoundTiming.GuardSamples;
    }

    /// <summary>
    /// Takes the frame at its nominal place: a sounding and the frames aligned to it must share one timing.
    /// </summary>
    public void Assume(Capture frame) => (capture, TimingOffsetSamples) = (frame, 0);

    /// <summary>The radio's number for the first sample of a symbol's FFT window.</summary>
    public long WindowSample(int symbol) => capture.StartSample + Window(symbol);

    /// <summary>A row per antenna, valid until the next call.</summary>
    [MethodImpl(Lanes.Hot)]
    public ComplexPlanes Symbol(int symbol)
    {
        modem.Demodulate(capture.Samples, Window(symbol), subcarriers);
        return subcarriers;
    }

    private int Window(int symbol) =>
        RoundTiming.GuardSamples + TimingOffsetSamples + (symbol * Ofdm.SymbolSamples) + Ofdm.PrefixSamples
            - Ofdm.WindowAdvanceSamples;
}
