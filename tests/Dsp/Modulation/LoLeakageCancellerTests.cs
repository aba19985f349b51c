using System.Numerics;
using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Tests.Dsp.Modulation;

public class LoLeakageCancellerTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void Tones_within_a_third_of_a_bin_of_dc_leave_a_tenth_of_their_energy(int nodes)
    {
        var random = SeededRandom.For(1, "leakage", nodes);
        (Complex Gain, double Bins)[] tones = [.. Enumerable.Range(0, nodes)
            .Select(_ => (0.01 * random.NextPhase(), random.NextUniform(-1 / 3.0, 1 / 3.0)))];
        var wave = new ComplexPlanes(1, Fft.Size);
        for (int index = 0; index < Fft.Size; index++)
        {
            foreach ((Complex gain, double bins) in tones)
                wave[0, index] += gain * Complex.FromPolarCoordinates(1, Math.Tau * bins * index / Fft.Size);
        }
        var samples = new SampleBlock(1, Fft.Size);
        Samples.ToIq16(wave[0], samples[0]);
        var subcarriers = new ComplexPlanes(1, Ofdm.Subcarriers);
        new OfdmModem().Demodulate(samples, 0, subcarriers);

        double before = Vectors.Energy(subcarriers[0]);
        new LoLeakageCanceller().Cancel(samples[0], subcarriers[0]);
        Assert.InRange(Vectors.Energy(subcarriers[0]) / before, 0, 0.1);
    }
}
