using System.Globalization;
using System.Numerics;
using MathNet.Numerics;
using VecComp.Air;
using VecComp.Air.Physics;
using VecComp.Channels;
using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Air;

public class WorldTests
{
    private static readonly WorldSettings Quiet = new() { Clocks = ClockModel.Ideal, SnrDb = 100, LoadNodes = 1 };

    [Theory]
    [InlineData(0, 0)]
    [InlineData(12, 0)]
    [InlineData(20, 8)]
    public void A_node_arrives_at_the_stated_snr_less_its_path_loss(double snrDb, double lossDb)
    {
        var world = new World(Quiet with { SnrDb = snrDb, Channel = ChannelModel.Awgn, PathLossDb = [lossDb] });
        Station cp = world.Attach("cp", 1, isNode: false), node = world.Attach("node1", 1, isNode: true);
        const int Symbols = 100;
        SampleBlock burst = Noise(Symbols);
        node.Transmit(burst, 0, burst.Capacity, 0);

        // Noise fills all 256 bins, and the signal only 208.
        double both = Vectors.Energy(Receive(cp, 200, 28_000)[0]),
            noise = Vectors.Energy(Receive(cp, 50_000, 28_000)[0]);
        Assert.Equal(snrDb - lossDb, Decibels.FromPower((both - noise) / noise * 256 / 208), 0.3);
    }

    [Fact]
    public void The_air_adds_bursts_and_reads_do_not_depend_on_how_they_are_cut()
    {
        Complex[] Heard(int step, params string[] senders)
        {
            var world = new World(Quiet);
            Station cp = world.Attach("cp", 1, isNode: false);
            foreach (string name in senders)
                world.Attach(name, 1, isNode: true).Transmit(Noise(4), 0, 4 * Ofdm.SymbolSamples, 100);
            return [.. Enumerable.Range(0, 1500 / step).SelectMany(i => Receive(cp, i * step, step)[0].ToArray(step))];
        }

        Complex[] sum = [.. Heard(1500, "node1").Zip(Heard(300, "node2"), (a, b) => a + b)];
        Assert.All(
            Heard(25, "node2", "node1").Zip(sum), pair => Assert.True((pair.First - pair.Second).Magnitude < 1e-4));
        Assert.True(sum.Max(sample => sample.Magnitude) > 0.05);
    }

    [Fact]
    public void The_delay_profiles_are_those_of_the_standard()
    {
        string[][] table = [.. File.ReadLines(Repository.OutsideFile("data/tdl-profiles.csv")).Skip(1)
            .Select(line => line.Split(','))];
        Assert.Equal(5, table.DistinctBy(row => row[0]).Count());
        foreach (IGrouping<string, string[]> profile in table.GroupBy(row => row[0]))
        {
            Assert.Equal(
                profile.Select(row => new ProfilePath(
                    double.Parse(row[1], CultureInfo.InvariantCulture),
                    double.Parse(row[2], CultureInfo.InvariantCulture), row[3] != "rayleigh")),
                DelayProfile.Of(Choices.Find<ChannelModel>(profile.Key)!.Value));
        }
    }

    [Fact]
    public void Fading_has_unit_power_and_follows_the_Bessel_function_in_time()
    {
        const double CyclesPerSample = 1e-5, Apart = 25_000;
        var multipath = Multipath.Of(Quiet);
        var taps = new ComplexPlanes(1, multipath.Taps);
        Complex power = 0, correlation = 0;
        for (int draw = 0; draw < 4000; draw++)
        {
            var fading = new Fading(
                multipath, 1,
                    Waves.Draw(multipath, Quiet with { DopplerHz = CyclesPerSample }, SeededRandom.For(1, "", draw)));
            fading.TapsAt(0, taps[0]);
            Complex before = Multipath.Response(taps[0], multipath.LatestDelay, 1.5);
            fading.TapsAt(Apart, taps[0]);
            power += before.Power() / 4000;
            correlation += Complex.Conjugate(before) * Multipath.Response(taps[0], multipath.LatestDelay, 1.5) / 4000;
        }
        Assert.Equal(1, power.Real, 0.05);
        Assert.Equal(SpecialFunctions.BesselJ(0, Math.Tau * CyclesPerSample * Apart), correlation.Real, 0.05);
    }

    [Theory]
    [InlineData("shared", 0.5, 10e-3)]
    [InlineData("free", 1, 5e-3)]
    public void Phase_noise_has_the_stated_variance(string clocks, double degrees, double seconds)
    {
        var oscillator =
            new Oscillator(Quiet with { Clocks = Choices.Find<ClockModel>(clocks)!.Value }, new SeededRandom(3));
        double step = seconds * Quiet.SampleRateHz;

        // A second difference cancels the frequency and doubles the walk's variance.
        double variance = Enumerable.Range(1, 2000).Average(i =>
            Math.Pow(oscillator.Phase((2 * i) * step) - (2 * oscillator.Phase(((2 * i) + 1) * step))
                + oscillator.Phase(((2 * i) + 2) * step), 2));
        Assert.Equal(degrees, double.RadiansToDegrees(Math.Sqrt(variance / 2)), 0.08 * degrees);
    }

    [Fact]
    public void One_free_oscillator_drives_both_carrier_and_sample_clock()
    {
        double[] errors = [.. Enumerable.Range(0, 200).Select(seed =>
        {
            var oscillator = new Oscillator(Quiet with { Clocks = ClockModel.Free }, new SeededRandom((ulong)seed));
            double clock = ((oscillator.Local(7.68e6) - oscillator.Local(0)) / 7.68e6) - 1;
            Assert.Equal(clock * 2.45e9, oscillator.Phase(7.68e6) / Math.Tau, 0.5);
            return Math.Abs(clock);
        })];
        Assert.InRange(errors.Max(), 1.9e-6, 2.001e-6);
    }

    [Fact]
    public void A_real_front_end_has_its_image_and_offset_and_clips()
    {
        var chain = new AnalogChain(ClockModel.Free, 1, 0.5, new SeededRandom(1));
        Complex[] Spectrum(double amplitude)
        {
            var tone = new ComplexPlanes(1, 256);
            for (int n = 0; n < 256; n++)
                tone[0, n] = Complex.FromPolarCoordinates(amplitude, Math.Tau * 11 * n / 256);
            chain.Transmit(tone[0]);
            Complex[] bins = tone[0].ToArray(256);
            FftSharp.FFT.Forward(bins);
            return bins;
        }

        Complex[] clean = Spectrum(0.5);
        Assert.Equal(-45, Decibels.FromPower((clean[256 - 11] / clean[11]).Power()), 0.3);
        Assert.Equal(-30, Decibels.FromPower((clean[0] / clean[11]).Power()), 0.3);
        Assert.InRange(Spectrum(4)[11].Magnitude / 256, 1, 4 / Math.PI);
    }

    private static SampleBlock Noise(int symbols)
    {
        var block = new SampleBlock(1, symbols * Ofdm.SymbolSamples);
        Samples.ToIq16(Signatures.Waveform(Signatures.Draw(new SeededRandom(1), symbols))[0], block[0]);
        return block;
    }

    private static ComplexPlanes Receive(Station station, long start, int count)
    {
        var block = new SampleBlock(1, count);
        var samples = new ComplexPlanes(1, count);
        station.Receive(block, 0, count, start);
        Samples.ToFloat(block[0], samples[0]);
        return samples;
    }
}
