using System.Numerics;
using VecComp.Air;
using VecComp.Channels.Traces;
using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Tests.Support;

namespace VecComp.Tests.Air;

/// <summary>Measured channels, on traces that are made from a formula.</summary>
public sealed class TraceTests : IDisposable
{
    private readonly Scratch folder = new();

    private string Channel => $"clocks=ideal channel={folder.PathOf("a.npz")}";

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_nodes_own_trace_is_replayed_as_it_is_and_then_backwards()
    {
        Save("h = np.stack([h, 0.5 * h])");
        var sounder = new Sounder(Channel, antennas: 2);
        Station near = sounder.Node(0, 2), far = sounder.Node(1, 2);
        Complex[] At(Station node, double seconds) => sounder.Channel(node, sounder.Cp, seconds, from: 1)[1];

        // Half a turn later, the sum holds the fixed path alone and the difference the moving one.
        Complex[] first = At(near, 0.5), later = At(near, 0.5 + (0.5 / 6));
        Complex[] ratios = [.. first.Zip(later, (a, b) => (a - b) / (a + b))];
        Complex step = Vectors.Phasor(-Math.Tau * 8 * Sounder.Rate / Sounder.Period * 150e-9);
        Assert.All(ratios, ratio => Assert.Equal(Math.Sqrt(0.1), ratio.Magnitude, 0.01));
        Assert.All(ratios.Skip(1).Zip(ratios), pair => Assert.Equal(0, (pair.First / pair.Second / step).Phase, 0.02));
        Assert.Equal(0.25, At(far, 0.5).Sum(Vectors.Power) / first.Sum(Vectors.Power), 0.01);
        Assert.All(first.Zip(At(near, (2 * 1.995) - 0.5)), pair =>
            Assert.Equal(0, (1 - (pair.First / pair.Second)).Magnitude, 0.02));
    }

    [Fact]
    public void One_link_gives_each_node_another_channel_of_the_same_statistics()
    {
        Save("");
        var sounder = new Sounder(Channel);
        var cable = new Sounder("clocks=ideal channel=awgn");
        double unit = cable.Channel(cable.Node(0), cable.Cp, 0)[0].Average(Vectors.Power);
        double[][] powers = [.. Enumerable.Range(0, 40).Select(node =>
            sounder.Channel(sounder.Node(node), sounder.Cp, 0)[0].Select(gain => gain.Power() / unit).ToArray())];
        Assert.Equal(1, powers.Average(node => node.Average()), 0.05);

        // Two paths 10 dB apart add to between (1 − √0.1)² and (1 + √0.1)², of 1.1 on average.
        Assert.Equal(0.425, powers.Min(node => node[0]), 0.06);
        Assert.Equal(1.575, powers.Max(node => node[0]), 0.06);
    }

    [Fact]
    public void Measurement_noise_is_removed_and_motion_is_kept()
    {
        double ChangeDb(string moving, double seconds)
        {
            Save($"h = path(200e-9, 0) + {moving} * path(350e-9, 40) + r.normal(0, 0.028, (*h.shape, 2)) @ [1, 1j]");
            var sounder = new Sounder(Channel);
            Station node = sounder.Node(0);
            var pairs = Enumerable.Range(0, 40).SelectMany(step => sounder.Channel(node, sounder.Cp, step * 0.04)[0]
                .Zip(sounder.Channel(node, sounder.Cp, (step * 0.04) + seconds)[0])).ToArray();
            return Decibels.FromPower(
                pairs.Sum(pair => (pair.First - pair.Second).Power()) / pairs.Sum(pair => pair.First.Power()));
        }

        // Noise at −28 dB would change the channel by −25 dB. A path at −20 dB changes it by −14 dB in half a turn.
        Assert.InRange(ChangeDb("0", 0.0125), -200, -38);
        Assert.Equal(-14, ChangeDb("0.1", 0.0125), 1.0);
    }

    [Fact]
    public void The_planner_is_told_the_traces_delay_spread_and_motion()
    {
        Save("");
        var told = Jobs.Plan($"nodes=2 rx=2 mode=mmse {Channel}").Job.Conditions;
        Assert.Equal(150e-9 * Math.Sqrt(0.1) / 1.1, told.DelaySpreadSeconds, 3e-9);
        Assert.Equal(Decibels.FromPower(0.1 / 1.1 * 4 * Math.Pow(Math.Sin(Math.PI * 6 * 0.005), 2)),
            Decibels.FromPower(told.ChannelChange(0.005)), 1.0);
    }

    [Theory]
    [InlineData("", "rx=4", "2 receive antennas, not 4")]
    [InlineData("", "tx=3", "2 transmit antennas, not 3")]
    [InlineData("", "sample_rate=30.72e6", "covers 17.5 MHz")]
    [InlineData("", "doppler=5", "its own fading and motion")]
    [InlineData("h = np.stack([h, h])", "", "2 nodes, not 3")]
    [InlineData("h = h.real", "", "must be complex")]
    [InlineData("h = h[:, :, 0]", "", "shape (400, 56, 2)")]
    [InlineData("h[7, 7] = np.nan", "", "NaN")]
    [InlineData("h *= 0", "", "all zeros")]
    [InlineData("t = t[1:]", "", "'t' must be 400 real numbers")]
    [InlineData("t[9] = 0", "", "index 9")]
    [InlineData("f /= 1e6", "", "in hertz")]
    public void A_trace_that_cannot_serve_the_job_is_refused_with_the_cause(string script, string keys, string cause)
    {
        Save(script);
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Jobs.Plan($"nodes=3 rx=2 {Channel} {keys}")).Message);
    }

    [Theory]
    [InlineData("savez")]
    [InlineData("savez_compressed")]
    public void A_mutated_trace_is_replayed_or_refused(string save)
    {
        Numpy.Run(folder, $"{Numpy.Trace}np.{save}('a', h=h[:3, ::14], t=t[:3], f=f[::14])");
        string path = folder.PathOf("a.npz");
        int version = 0;
        Mutations.Check(path, () =>
        {
            File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch.AddSeconds(++version));
            Assert.Equal(3, ChannelTrace.Load(path).Steps);
        });
    }

    [Fact]
    public void Six_nodes_are_exact_on_a_measured_home()
    {
        string path = Repository.OutsideFile("data/channels/home-walking.npz");
        Assert.InRange(Jobs.Run($"nodes=6 rx=2 scenario=room channel={path}", 2000).ExactAndOk, 0.99, 1);
    }

    private void Save(string change) => Numpy.Run(folder, $"{Numpy.Trace}{change}\nnp.savez('a', h=h, t=t, f=f)");
}
