using System.Numerics;

namespace VecComp.Dsp.Sync;

/// <summary>
/// Pilots from each of the computation point's antennas, sent just before a <see cref="Beacon"/>. Every antenna uses
/// every subcarrier, and Walsh codes across the symbols tell them apart. Combs would be periodic in time, and so be
/// taken for a short training field.
/// </summary>
internal sealed class DownlinkPilots(ulong seed, int antennas)
{
    public const int MostAntennas = 16;

    /// <summary>Against nominal power, over all antennas.</summary>
    public const double Power = 2;

    private readonly ComplexPlanes known =
        Signatures.Draw(SeededRandom.For(seed, "downlink pilots"), SymbolsFor(antennas));
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes subcarriers = new(1, Ofdm.Subcarriers);
    private readonly ComplexPlanes samples = new(1, SamplesFor(antennas));

    public int Samples => samples.Length;

    /// <summary>None on an array that is too large to have them.</summary>
    public static int SymbolsFor(int antennas) =>
        antennas > MostAntennas ? 0 : Math.Max(4, (int)BitOperations.RoundUpToPowerOf2((uint)antennas));

    public static int SamplesFor(int antennas) => SymbolsFor(antennas) * Ofdm.SymbolSamples;

    public void Write(SampleBlock destination)
    {
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            for (int symbol = 0; symbol < known.Rows; symbol++)
            {
                Vectors.Scale(known[symbol], Walsh(antenna, symbol) * Math.Sqrt(Power / antennas), subcarriers[0]);
                modem.Modulate(subcarriers[0], samples[0].Slice(symbol * Ofdm.SymbolSamples, Ofdm.SymbolSamples));
            }
            Kernels.Samples.ToIq16(samples[0].Slice(0, Samples), destination[antenna]);
        }
    }

    /// <summary>
    /// Least-squares channels, with the timing and phase reference of a <see cref="BeaconMeasurement"/>. False if the
    /// beacon had no pilots, which shows as neighbouring subcarriers that have nothing in common.
    /// </summary>
    /// <param name="frequency">The CFO, in cycles per sample.</param>
    /// <param name="channels">Takes [node's antenna · antennas + antenna][subcarrier].</param>
    public bool Read(BeaconDetector detector, BeaconMeasurement beacon, double frequency, ComplexPlanes channels)
    {
        const double Sigmas = 6;
        ComplexSpan heard = samples[0].Slice(0, Samples), one = subcarriers[0];
        Complex start = Vectors.Phasor(Math.Tau * frequency * (Samples + BeaconMeasurement.PhaseOffset));
        channels.All.Clear();
        for (int own = 0; own < channels.Rows / antennas; own++)
        {
            if (beacon.LacksPilots || !detector.TryCopy(own, beacon.StartSample - Samples, heard))
                return false;
            Vectors.RemoveMean(heard);
            Rotator.Apply(heard, start, -Math.Tau * frequency, heard);
            for (int symbol = 0; symbol < known.Rows; symbol++)
            {
                int window = (symbol * Ofdm.SymbolSamples) + Ofdm.PrefixSamples - Ofdm.WindowAdvanceSamples;
                modem.Demodulate(heard.Slice(window, Fft.Size), one);
                Vectors.MultiplyConjugate(known[symbol], one, one);
                Ofdm.Delay(one, 1.0 / known.Rows, -Ofdm.WindowAdvanceSamples, one);
                for (int antenna = 0; antenna < antennas; antenna++)
                    Vectors.AddScaled(one, Walsh(antenna, symbol), channels[(own * antennas) + antenna]);
            }
        }
        ComplexSpan all = channels.All;
        return Vectors.Dot(all.Slice(0, all.Length - 1), all.Slice(1, all.Length - 1)).Magnitude
            > Vectors.Energy(all) * Math.Min(0.5, Sigmas / Math.Sqrt(2 * all.Length));
    }

    private static int Walsh(int row, int column) => 1 - (2 * (BitOperations.PopCount((uint)(row & column)) & 1));
}
