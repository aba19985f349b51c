using System.Runtime.CompilerServices;
using VecComp.Dsp.Kernels;
using VecComp.Simd;

namespace VecComp.Dsp.Modulation;

/// <summary>Turns carriers into samples and back, scaled so that the round trip has unit gain.</summary>
internal sealed class OfdmModem
{
    private const int NegativeBin = Fft.Size - Ofdm.HalfBand - Ofdm.LowestSubcarrier + 1;

    private static readonly float CarrierAmplitude = (float)(Ofdm.NominalAmplitude / Math.Sqrt(Ofdm.Carriers));

    private readonly Fft fft = new();
    private readonly ComplexPlanes sent = new(1, Fft.Size);
    private readonly ComplexPlanes received = new(1, Fft.Size);

    /// <summary>What white noise of unit power per sample amounts to on one carrier.</summary>
    public static double NoiseGain => 1.0 / (Fft.Size * CarrierAmplitude * CarrierAmplitude);

    /// <summary>Writes one symbol, prefix first.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Modulate(ComplexSpan carriers, ComplexSpan symbol)
    {
        ComplexSpan bins = sent[0];
        Lanes.Run(new ScaledCopy(carriers, 0, bins, NegativeBin, CarrierAmplitude));
        Lanes.Run(new ScaledCopy(carriers, Ofdm.HalfBand, bins, Ofdm.LowestSubcarrier, CarrierAmplitude));
        fft.Inverse(bins, symbol.Slice(Ofdm.PrefixSamples, Fft.Size));
        symbol.Slice(Fft.Size, Ofdm.PrefixSamples).CopyTo(symbol);
    }

    /// <summary>
    /// Reads each channel's carriers, into a row, from the 256 samples that start at <paramref name="window"/>.
    /// </summary>
    public void Demodulate(SampleBlock samples, int window, ComplexPlanes carriers) =>
        Lanes.Run(new Demodulation(fft, samples, window, carriers));

    public void Demodulate(ComplexSpan window, ComplexSpan carriers)
    {
        ComplexSpan bins = received[0];
        float scale = 1 / (Fft.Size * CarrierAmplitude);
        fft.Forward(window, bins);
        Lanes.Run(new ScaledCopy(bins, NegativeBin, carriers, 0, scale));
        Lanes.Run(new ScaledCopy(bins, Ofdm.LowestSubcarrier, carriers, Ofdm.HalfBand, scale));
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

    private readonly struct Demodulation(Fft fft, SampleBlock samples, int window, ComplexPlanes carriers) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            float scale = 1 / (Fft.Size * CarrierAmplitude * Iq16.FullScale);
            for (int channel = 0; channel < samples.Channels; channel++)
            {
                // The processor's own prefetcher loses track of a reader that hops from channel to channel.
                (int symbolsOn, int ahead) = channel + 1 < samples.Channels ? (0, channel + 1) : (1, 0);
                samples.Prefetch(ahead, window + (symbolsOn * Ofdm.SymbolSamples), Fft.Size);
                ComplexSpan bins = fft.Forward<T>(samples[channel][window..]), row = carriers[channel];
                MoveHalfBand(bins, NegativeBin, row, 0, T.Broadcast(scale));
                MoveHalfBand(bins, Ofdm.LowestSubcarrier, row, Ofdm.HalfBand, T.Broadcast(scale));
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
