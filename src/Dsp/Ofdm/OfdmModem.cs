using System.Runtime.CompilerServices;
using VecComp.Common.Simd;

namespace VecComp.Dsp;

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

    /// <summary>Reads the carriers from the 256 samples that <paramref name="window"/> starts with.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Demodulate(ReadOnlySpan<Iq16> window, ComplexSpan carriers)
    {
        fft.Forward(window, received[0]);
        Extract(1 / (Fft.Size * CarrierAmplitude * Iq16.FullScale), carriers);
    }

    public void Demodulate(ComplexSpan window, ComplexSpan carriers)
    {
        fft.Forward(window, received[0]);
        Extract(1 / (Fft.Size * CarrierAmplitude), carriers);
    }

    [MethodImpl(Lanes.Inline)]
    private void Extract(float scale, ComplexSpan carriers)
    {
        ComplexSpan bins = received[0];
        Lanes.Run(new ScaledCopy(bins, NegativeBin, carriers, 0, scale));
        Lanes.Run(new ScaledCopy(bins, Ofdm.LowestSubcarrier, carriers, Ofdm.HalfBand, scale));
    }

    /// <summary>Moves half the band. The last vector overlaps the one before it.</summary>
    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct ScaledCopy(ComplexSpan source, int from, ComplexSpan destination, int to, float scale)
        : IKernel
    {
        private readonly ComplexSpan source = source.Slice(from, Ofdm.HalfBand);
        private readonly ComplexSpan destination = destination.Slice(to, Ofdm.HalfBand);

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan x = source, y = destination;
            T factor = T.Broadcast(scale);
            int last = Ofdm.HalfBand - T.Count;
            for (int i = 0; i < last; i += T.Count)
                (ComplexLanes<T>.Load(x, i) * factor).Store(y, i);
            (ComplexLanes<T>.Load(x, last) * factor).Store(y, last);
        }
    }
}
