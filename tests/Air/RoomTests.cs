using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using VecComp.Air;
using VecComp.Common;
using VecComp.Dsp.Kernels;

namespace VecComp.Tests.Air;

/// <summary>Each ingredient of the scenarios, measured from received samples with the others switched off.</summary>
public class RoomTests(ITestOutputHelper output)
{
    /// <summary>Ideal radios on a line of sight, to which a test adds one impairment.</summary>
    private const string Cable = "clocks=ideal channel=awgn";

    private static readonly int[] Tone = [16];

    [Theory]
    [InlineData(0.010, -22)]
    [InlineData(0.020, -17)]
    [InlineData(0.050, -11)]
    [InlineData(0.100, -8)]
    public void Four_people_change_the_channel_as_they_did_in_the_measured_rooms(double seconds, double changeDb) =>
        Assert.Equal(changeDb, ChangeDb("scenario=room", seconds), 1.0);

    [Theory]
    [InlineData(1, -14)]
    [InlineData(2, -11)]
    [InlineData(7, -6.4)]
    public void After_a_long_time_the_change_is_twice_the_moving_share(int people, double shareDb) =>
        Assert.Equal(shareDb + 3, ChangeDb($"people={people}", 20), 1.0);

    [Theory]
    [InlineData("")]
    [InlineData("node_correlation=0.5 doppler=2")]
    public void People_who_come_and_go_give_the_samples_of_a_world_that_always_had_so_many(string keys)
    {
        var changing = new Sounder($"{keys} people=0");
        Station node = changing.Node(0);
        Complex[][] heard = [.. ((int[])[0, 4, 7, 0]).Select(people =>
        {
            changing.World.SetPeople(people);
            var steady = new Sounder($"{keys} people={people}");
            Complex[] samples = changing.Receive(node, changing.Cp, 0.1, Tone, 900)[0];
            Assert.Equal(steady.Receive(steady.Node(0), steady.Cp, 0.1, Tone, 900)[0], samples);
            return samples;
        })];
        Assert.NotEqual(heard[0], heard[1]);
    }

    [Fact]
    public void Walking_adds_five_hertz_of_Doppler_to_every_path()
    {
        double room = Decibels.ToPower(-17) / 2, clarke = SpecialFunctions.BesselJ(0, Math.Tau * 5 * 0.02);
        Assert.Equal(Decibels.FromPower(2 * (1 - (clarke * (1 - room)))), ChangeDb("scenario=walking", 0.02), 1.0);
    }

    [Theory]
    [InlineData("scenario=room", 0.005, 2)]
    [InlineData("scenario=room", 0.020, 5)]
    [InlineData("scenario=room phase_walk=10", 0.005, 10)]
    [InlineData("scenario=lab", 0.020, 2)]
    public void An_oscillators_phase_walks_as_stated(string keys, double seconds, double degrees)
    {
        var sounder = new Sounder($"{keys} people=0 channel=awgn");
        Station node = sounder.Node(0);
        Complex[] phasors =
            [.. Enumerable.Range(0, 800).Select(step => sounder.Channel(node, sounder.Cp, step * seconds, Tone)[0][0])];

        // A second difference cancels the CFO and doubles the variance, and there are two oscillators.
        double rms =
            phasors.Skip(2).Select((last, step) => (last * phasors[step] / phasors[step + 1] / phasors[step + 1]).Phase)
            .RootMeanSquare() / 2;
        AssertNear(degrees, double.RadiansToDegrees(rms), 0.1);
    }

    [Fact]
    public void Transmitter_and_receiver_each_add_their_own_jitter_100_kHz_wide()
    {
        const int Block = 1024;
        var sounder = new Sounder("scenario=room people=0 channel=awgn clocks=shared phase_walk=0");
        Complex[] heard = sounder.Receive(sounder.Node(0), sounder.Cp, 0, Tone, 256 * Block, rms: 0.3)[0];
        double[] spectrum = new double[Block];
        foreach (Complex[] samples in heard.Chunk(Block))
        {
            Complex[] still =
                [.. samples.Select((sample, n) => sample * Vectors.Phasor(-Math.Tau * Tone[0] * n / Sounder.Period))];
            Complex mean = still.Aggregate(Complex.Add), turn = mean / mean.Magnitude;
            Complex[] phases = [.. still.Select(sample => new Complex((sample / turn).Phase / Block, 0))];
            FftSharp.FFT.Forward(phases);
            for (int bin = 0; bin < Block; bin++)
                spectrum[bin] += phases[bin].Power() / 256;
        }

        // Bins are 7.5 kHz apart. The DC offset lies at bin 64, and the lowest bins stand for the one that was removed.
        double flat = spectrum[1..4].Average(), variance = flat + (2 * spectrum[1..60].Sum());
        AssertNear(0.7, double.RadiansToDegrees(Math.Sqrt(variance / 2)), 0.1);
        AssertNear(0.5, spectrum[12..16].Average() / flat, 0.15);
    }

    [Fact]
    public void Path_losses_are_spread_evenly_over_ten_decibels_and_alike_in_both_directions()
    {
        (double Up, double Down)[] Gains(string keys)
        {
            var sounder = new Sounder($"{Cable} {keys}");
            return [.. Enumerable.Range(0, 200).Select(index => sounder.Node(index)).Select(node => (
                Decibels.FromPower(sounder.Channel(node, sounder.Cp, 0, Tone)[0][0].Power()),
                Decibels.FromPower(sounder.Channel(sounder.Cp, node, 0, Tone)[0][0].Power())))];
        }
        (double Up, double Down)[] losses =
            [.. Gains("").Zip(
                Gains("scenario=room people=0"), (lab, room) => (lab.Up - room.Up, lab.Down - room.Down))];
        Assert.All(losses, loss => Assert.Equal(loss.Up, loss.Down, 0.02));
        Assert.All(
            losses.Select(loss => loss.Up).Order().Index(), loss => Assert.Equal(loss.Index / 20.0, loss.Item, 1.0));
    }

    [Fact]
    public void Each_chain_has_its_own_ripple_and_delay()
    {
        // The ratio of two antennas' responses holds two chains' errors.
        static IEnumerable<Complex[]> Ratios(string keys)
        {
            var sounder = new Sounder($"{Cable} {keys}");
            return Enumerable.Range(0, 150).Select(index => sounder.Node(index, 2)).Select(node => sounder
                .Channel(node, sounder.Cp, 0)[0].Zip(sounder.Channel(node, sounder.Cp, 0, from: 1)[0],
                    Complex.Divide).ToArray());
        }
        double[] gainsDb =
            [.. Ratios("chain_ripple=0.5").SelectMany(ratio => ratio).Select(z => Decibels.FromPower(z.Power()))];
        AssertNear(2 * 0.5, gainsDb.Max(Math.Abs), 0.03);
        AssertNear(0.5, gainsDb.RootMeanSquare(), 0.1);

        double[] delays = [.. Ratios("chain_delay=10ns").Select(ratio => (ratio[^1] / ratio[0]).Phase
            / (Math.Tau * (Sounder.Comb[^1] - Sounder.Comb[0]) * Sounder.Rate / Sounder.Period))];
        AssertNear(10e-9 * Math.Sqrt(2.0 / 3), delays.RootMeanSquare(), 0.1);
        Assert.InRange(delays.Max(Math.Abs), 15e-9, 20.5e-9);
    }

    [Fact]
    public void An_antennas_two_chains_drift_apart_by_a_degree_in_ten_seconds()
    {
        var sounder = new Sounder($"{Cable} chain_drift=1");
        Station node = sounder.Node(0);
        Complex[] ratios = [.. Enumerable.Range(0, 400).Select(step =>
            sounder.Channel(node, sounder.Cp, 10 * step, Tone)[0][0]
            / sounder.Channel(sounder.Cp, node, 10 * step, Tone)[0][0])];

        // Uplink against downlink holds the drifts of the antennas at both ends.
        double rms = ratios.Skip(1).Zip(ratios, (after, before) => (after / before).Phase).RootMeanSquare();
        AssertNear(1, double.RadiansToDegrees(rms) / Math.Sqrt(2), 0.1);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(12)]
    [InlineData(17)]
    public void The_amplifier_follows_Rapps_curve_and_saturates_12_dB_above_nominal(double driveDb)
    {
        var sounder = new Sounder($"{Cable} saturation=12");
        double Gain(double rms) => sounder.Channel(sounder.Node(0), sounder.Cp, 0, Tone, rms: rms)[0][0].Magnitude;
        double expected = Math.Pow(1 + Math.Pow(Decibels.ToAmplitude(driveDb - 12), 4), -0.25);
        AssertNear(expected, Gain(0.125 * Decibels.ToAmplitude(driveDb)) / Gain(0.03), 0.002);
    }

    [Theory]
    [InlineData("scenario=room people=0", 0, 1e-3)]
    [InlineData("scenario=lab", 0.5, 2)]
    public void Outside_the_lab_a_line_of_sight_has_rank_one(string keys, double least, double most)
    {
        var sounder = new Sounder($"{Cable} {keys}", antennas: 2);
        double determinant = Enumerable.Range(0, 20).Select(index => sounder.Node(index, 2)).Average(node =>
        {
            var (a, b) =
                (sounder.Channel(node, sounder.Cp, 0, Tone), sounder.Channel(node, sounder.Cp, 0, Tone, from: 1));
            return (1 - (a[1][0] * b[0][0] / (a[0][0] * b[1][0]))).Magnitude;
        });
        Assert.InRange(determinant, least, most);
    }

    [Fact]
    public void The_world_seed_alone_decides_the_world_however_the_reads_are_cut()
    {
        static Complex[] Heard(string seeds, int count)
        {
            var sounder = new Sounder($"scenario=room {seeds}");
            return sounder.Receive(sounder.Node(0), sounder.Cp, 0, Tone, count)[0];
        }
        Assert.Equal(Heard("seed=7", 2000)[..900], Heard("seed=1 world_seed=7", 900));
        Assert.NotEqual(Heard("seed=7", 900), Heard("seed=7 world_seed=1", 900));
    }

    private double ChangeDb(string keys, double seconds)
    {
        var sounder = new Sounder($"{keys} clocks=ideal path_loss_spread=0", antennas: 2);
        (double change, double power) = (0, 0);
        foreach (Station node in Enumerable.Range(0, 150).Select(index => sounder.Node(index)))
        {
            Complex[] At(double time) => [.. sounder.Channel(node, sounder.Cp, time).SelectMany(antenna => antenna)];
            foreach ((Complex before, Complex after) in At(1).Zip(At(1 + seconds)))
                (change, power) = (change + (after - before).Power(), power + before.Power());
        }
        output.WriteLine($"{keys}, {seconds} s: {Decibels.FromPower(change / power):F1} dB");
        return Decibels.FromPower(change / power);
    }

    private void AssertNear(double expected, double measured, double share)
    {
        output.WriteLine($"measured {measured:G4}, stated {expected:G4}");
        Assert.Equal(expected, measured, share * expected);
    }
}
