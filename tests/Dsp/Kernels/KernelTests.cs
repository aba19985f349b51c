using System.Numerics;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Dsp.Kernels;

public class KernelTests
{
    public static TheoryData<string> Sets => Signals.InstructionSets;

    [Theory]
    [MemberData(nameof(Sets))]
    public void The_fft_agrees_with_FftSharp_and_inverts(string set)
    {
        using var forced = Signals.Force(set);
        ComplexPlanes x = Signals.Gaussian(2, Fft.Size, 1);
        Complex[] input = x[0].ToArray(Fft.Size), expected = [.. input];
        FftSharp.FFT.Forward(expected);

        var fft = new Fft();
        fft.Forward(x[0], x[1]);
        Signals.AssertClose(expected, x[1], 1e-4);
        fft.Inverse(x[1], x[1]);
        Signals.AssertClose(input.Select(value => value * Fft.Size), x[1], 1e-3);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void The_fft_of_integers_agrees_with_FftSharp(string set)
    {
        using var forced = Signals.Force(set);
        var random = new VecComp.Common.SeededRandom(2);
        var samples = new SampleBlock(3, Fft.Size + 5);
        for (int i = 0; i < samples.Channels * samples.Capacity; i++)
        {
            samples[i % samples.Channels][i / samples.Channels] =
                new Iq16((short)random.NextBits(), (short)random.NextBits());
        }

        var subcarriers = new ComplexPlanes(samples.Channels, Ofdm.Subcarriers);
        new OfdmModem().Demodulate(samples, 5, subcarriers);

        double scale = Math.Sqrt(208) / (0.125 * 256 * 32768);
        for (int channel = 0; channel < samples.Channels; channel++)
        {
            Complex[] bins = [.. samples[channel][5..].ToArray().Select(sample => new Complex(sample.I, sample.Q))];
            FftSharp.FFT.Forward(bins);
            Signals.AssertClose(
                bins[151..255].Concat(bins[2..106]).Select(bin => bin * scale), subcarriers[channel], 0.5 * scale);
        }
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Elementwise_kernels_match_scalar_arithmetic_at_every_length(string set)
    {
        using var forced = Signals.Force(set);
        Complex p = new(0.3, -2), q = new(1.5, 0.25);
        for (int length = 1; length <= 70; length++)
        {
            ComplexPlanes x = Signals.Gaussian(3, length, (ulong)length);
            ComplexSpan first = x[0].Slice(0, length), second = x[1], result = x[2];
            Complex[] a = first.ToArray(length), b = second.ToArray(length), old = result.ToArray(length);

            Vectors.MultiplyAdd(first, second, result);
            Signals.AssertClose(a.Select((_, i) => old[i] + (a[i] * b[i])), result, 1e-5);
            Vectors.Multiply(first, second, result);
            Signals.AssertClose(a.Zip(b, (u, v) => u * v), result, 1e-5);
            Vectors.MultiplyConjugate(first, second, result);
            Signals.AssertClose(a.Zip(b, (u, v) => Complex.Conjugate(u) * v), result, 1e-5);
            Vectors.Mix(first, p, second, q, result);
            Signals.AssertClose(a.Zip(b, (u, v) => (p * u) + (q * v)), result, 1e-5);
            Rotator.Apply(first, p, 0.37, result);
            Signals.AssertClose(a.Select((u, n) => u * p * Complex.FromPolarCoordinates(1, 0.37 * n)), result, 1e-5);
            float[] powers = [.. b.Select(v => (float)v.Real)];
            Vectors.AddPower(first, powers);
            Assert.All(powers, (power, i) => Assert.Equal(b[i].Real + a[i].Power(), power, 1e-5));
            Assert.True(
                (a.Zip(b, (u, v) => Complex.Conjugate(u) * v).Sum() - Vectors.Dot(first, second)).Magnitude < 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void The_sliding_product_matches_its_definition(string set)
    {
        using var forced = Signals.Force(set);
        ComplexPlanes x = Signals.Gaussian(3, 200, 3);
        Complex[] source = x[0].ToArray(200), taps = x[1].ToArray(13), old = x[2].ToArray(150);
        SlidingProduct.Accumulate(x[0], x[1].Slice(0, 13), x[2].Slice(0, 150));
        Signals.AssertClose(old.Select((y, n) => y + taps.Select((tap, k) => tap * source[n + k]).Sum()), x[2], 1e-4);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Correlation_through_the_fft_matches_its_definition_at_awkward_lengths(string set)
    {
        using var forced = Signals.Force(set);
        foreach ((int length, int lags) in ((int, int)[])[(1, 1), (127, 130), (128, 128), (288, 128), (577, 385)])
        {
            ComplexPlanes x = Signals.Gaussian(2, length + lags - 1, 6);
            Complex[] source = x[0].ToArray(x.Length), template = x[1].ToArray(length);
            float[] powers = [.. Enumerable.Repeat(1f, lags)];
            var correlation = new BlockCorrelation(length, lags);
            correlation.SetTemplate(x[1].Slice(0, length));
            correlation.AddPowers(x[0].Slice(0, x.Length), powers);
            for (int lag = 0; lag < lags; lag++)
            {
                Assert.Equal(1 + template.Select((tap, k) => Complex.Conjugate(tap) * source[lag + k]).Sum().Power(),
                    powers[lag], 1e-4 * length);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Conversion_rounds_and_clips(string set)
    {
        using var forced = Signals.Force(set);
        ComplexPlanes x = Signals.Gaussian(2, 53, 4);
        var integers = new Iq16[53];
        Samples.ToIq16(x[0].Slice(0, 53), integers);
        Samples.ToFloat(integers, x[1]);

        static double Convert(double value) => Math.Clamp(Math.Round(value * 32768), -32768, 32767) / 32768;
        Signals.AssertClose(x[0].ToArray(53).Select(z => new Complex(Convert(z.Real), Convert(z.Imaginary))), x[1], 0);
        Assert.Contains(integers, sample => sample.I == short.MinValue);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void An_ofdm_symbol_is_the_sum_of_its_subcarriers_and_demodulates_to_them(string set)
    {
        using var forced = Signals.Force(set);
        ComplexPlanes subcarriers = Signals.Gaussian(2, Ofdm.Subcarriers, 5);
        Complex[] sent = subcarriers[0].ToArray(Ofdm.Subcarriers);
        int[] bins = [.. Enumerable.Range(-105, 211).Where(k => Math.Abs(k) >= 2)];
        var symbol = new ComplexPlanes(1, Ofdm.SymbolSamples);
        var modem = new OfdmModem();

        modem.Modulate(subcarriers[0], symbol[0]);
        Signals.AssertClose(
            Enumerable.Range(-32, 288).Select(n => 0.125 / Math.Sqrt(208)
                * sent.Zip(bins, (x, k) => x * Complex.FromPolarCoordinates(1, Math.Tau * k * n / 256)).Sum()),
            symbol[0],
            1e-6);
        modem.Demodulate(symbol[0].Slice(32, 256), subcarriers[1]);
        Signals.AssertClose(sent, subcarriers[1], 1e-5);
    }
}
