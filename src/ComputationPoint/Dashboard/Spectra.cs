using MathNet.Numerics;
using VecComp.Dsp.Kernels;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>Levels and averaged periodograms. A complex tone that just fills the converter is 0 dBFS.</summary>
internal static class Spectra
{
    private const double FloorDbfs = -120;
    private const int WaveformSamples = 160;

    private static readonly double[] Taper = Window.HannPeriodic(Fft.Size);

    /// <summary>Large arrays get fewer points, each the mean of neighbouring bins.</summary>
    public static AntennaView[] Of(AntennaSnapshot[] antennas) =>
        [.. antennas.Select(antenna => Of(antenna, antennas.Length <= 16 ? Fft.Size / 2 : Fft.Size / 8))];

    public static float[] Waveform(AntennaSnapshot antenna)
    {
        var samples = new ComplexPlanes(1, WaveformSamples);
        Samples.ToFloat(antenna.Samples.AsSpan(0, WaveformSamples), samples[0]);
        float[] inPhase = samples[0].Re[..WaveformSamples].ToArray();
        float largest = inPhase.Max(Math.Abs);
        return largest > 0 ? [.. inPhase.Select(value => value / largest)] : inPhase;
    }

    private static AntennaView Of(AntennaSnapshot antenna, int points)
    {
        var fft = new Fft();
        ComplexSpan block = new ComplexPlanes(1, Fft.Size)[0];
        int blocks = antenna.Samples.Length / Fft.Size, binsPerPoint = Fft.Size / points;
        double[] powers = new double[points];
        double energy = 0;
        for (int index = 0; index < blocks; index++)
        {
            Samples.ToFloat(antenna.Samples.AsSpan(index * Fft.Size, Fft.Size), block);
            for (int sample = 0; sample < Fft.Size; sample++)
            {
                energy += block[sample].Power();
                block.Set(sample, block[sample] * Taper[sample]);
            }
            fft.Forward(block, block);
            for (int bin = 0; bin < Fft.Size; bin++)
                powers[(bin + (Fft.Size / 2)) % Fft.Size / binsPerPoint] += block[bin].Power();
        }

        // Scaled so that all bins together hold the signal's power.
        double scale = 1 / (Taper.Sum(weight => weight * weight) * Fft.Size * blocks * binsPerPoint);
        return new AntennaView(
            Dbfs(energy / (blocks * Fft.Size)),
            Dbfs(antenna.Peak * antenna.Peak),
            antenna.ClippedShare,
            [.. powers.Select(power => (float)Math.Round(Dbfs(power * scale), 1))]);
    }

    private static double Dbfs(double power) => Math.Max(FloorDbfs, Decibels.FromPower(power));
}
