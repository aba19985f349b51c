using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Modulation;

/// <summary>Turns subcarriers into samples and back, scaled so that the round trip has unit gain.</summary>
internal sealed class OfdmModem
{
    private const int NegativeBin = Fft.Size - Ofdm.HalfBand - Ofdm.LowestBin + 1;

    private static readonly float SubcarrierAmplitude = (float)(Ofdm.NominalAmplitude / Math.Sqrt(Ofdm.Subcarriers));

    private readonly Fft fft = new();
    private readonly ComplexPlanes sent = new(1, Fft.Size);
    private readonly ComplexPlanes received = new(1, Fft.Size);

    /// <summary>The noise power on one subcarrier, for white noise of unit power per sample.</summary>
    public static double NoiseGain => 1.0 / (Fft.Size * SubcarrierAmplitude * SubcarrierAmplitude);

    /// <summary>Writes one symbol, cyclic prefix first.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Modulate(ComplexSpan subcarriers, ComplexSpan symbol)
    {
        ComplexSpan bins = sent[0];
        Lanes.Run(new ScaledCopy(subcarriers, 0, bins, NegativeBin, SubcarrierAmplitude));
        Lanes.Run(new ScaledCopy(subcarriers, Ofdm.HalfBand, bins, Ofdm.LowestBin, SubcarrierAmplitude));
        fft.Inverse(bins, symbol.Slice(Ofdm.PrefixSamples, Fft.Size));
        symbol.Slice(Fft.Size, Ofdm.PrefixSamples).CopyTo(symbol);
    }

    /// <summary>
    /// Reads each channel's subcarriers, into a row, from the 256 samples that start at <paramref name="window"/>.
    /// </summary>
    public void Demodulate(SampleBlock samples, int window, ComplexPlanes subcarriers) =>
        Lanes.Run(new Demodulation(fft, samples, window, subcarriers));

    public void Demodulate(ComplexSpan window, ComplexSpan subcarriers)
    {
        ComplexSpan bins = received[0];
        float scale = 1 / (Fft.Size * SubcarrierAmplitude);
        fft.Forward(window, bins);
        Lanes.Run(new ScaledCopy(bins, NegativeBin, subcarriers, 0, scale));
        Lanes.Run(new ScaledCopy(bins, Ofdm.LowestBin, subcarriers, Ofdm.HalfBand, scale));
    }

    /// <summary>The last vector overlaps the one before it.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void MoveHalfBand<T>(ComplexSpan source, int from, ComplexSpan destination, int to, T factor)
        where T : struct, ILanes<T>
    {
        ComplexSpan x = source.Slice(from, Ofdm.HalfBand), y = destination.Slice(to, Ofdm.HalfBand);
        int last = Ofdm.HalfBand - T.Count;
        for (int i = 0; i < last; i += T.Count)
            (ComplexLanes<T>.Load(x, i) * factor).Store(y, i);
        (ComplexLanes<T>.Load(x, last) * factor).Store(y, last);
    }

    private readonly struct Demodulation(Fft fft, SampleBlock samples, int window, ComplexPlanes subcarriers) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            float scale = 1 / (Fft.Size * SubcarrierAmplitude * Iq16.FullScale);
            for (int channel = 0; channel < samples.Channels; channel++)
            {
                // The processor's own prefetcher loses track of a reader that hops from channel to channel.
                (int symbolsOn, int ahead) = channel + 1 < samples.Channels ? (0, channel + 1) : (1, 0);
                samples.Prefetch(ahead, window + (symbolsOn * Ofdm.SymbolSamples), Fft.Size);
                ComplexSpan bins = fft.Forward<T>(samples[channel][window..]), row = subcarriers[channel];
                MoveHalfBand(bins, NegativeBin, row, 0, T.Broadcast(scale));
                MoveHalfBand(bins, Ofdm.LowestBin, row, Ofdm.HalfBand, T.Broadcast(scale));
            }
        }
    }

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct ScaledCopy(ComplexSpan source, int from, ComplexSpan destination, int to, float scale)
        : IKernel
    {
        private readonly ComplexSpan source = source, destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T> => MoveHalfBand(source, from, destination, to, T.Broadcast(scale));
    }
}
