using System.Numerics;
using VecComp.Air;
using VecComp.Air.Physics;
using VecComp.Channels;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Simd;

namespace VecComp.Tests.Air;

public sealed class CorrelationTests
{
    private const int Worlds = 1500;

    [Theory]
    [InlineData("cp", 0)]
    [InlineData("tower", 300)]
    public void Spatial_correlation_follows_the_kronecker_model_with_or_without_doppler(string hub, double dopplerHz)
    {
        var settings = WorldSettings.Read(SettingsFile.Parse(
            $"channel = 'flat'\nnode_correlation = 0.5\ntx_correlation = 0.3\nrx_correlation = 0.8\ndoppler = " +
            $"{dopplerHz}", "the job"));
        (int Node, int From, int To)[] places = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 3), (1, 1, 2)];
        Complex[][] gains = [.. Enumerable.Range(0, Worlds).Select(seed =>
        {
            var world = new World(settings with { Seed = (ulong)seed });
            Station receiver = world.Attach(hub, 4, isNode: false);
            Station[] nodes = [world.Attach("node1", 2, isNode: true), world.Attach("node2", 2, isNode: true)];
            return places.Select(place => Gain(world, nodes[place.Node], place.From, receiver, place.To)).ToArray();
        })];

        foreach ((int i, (int Node, int From, int To) a) in places.Index())
        {
            foreach ((int j, (int Node, int From, int To) b) in places.Index())
            {
                double expected = (a.Node == b.Node ? 1 : 0.5) * Math.Pow(0.3, Math.Abs(a.From - b.From))
                    * Math.Pow(0.8, Math.Abs(a.To - b.To));
                Complex measured =
                    gains.Aggregate(Complex.Zero, (sum, gain) => sum + (gain[i] * Complex.Conjugate(gain[j]))) / Worlds;
                Assert.InRange((measured - expected).Magnitude, 0, 3.5 / Math.Sqrt(Worlds));
            }
        }
    }

    [Fact]
    public void A_correlated_channel_is_reciprocal_and_independent_of_the_order_of_first_use()
    {
        var settings = new WorldSettings { Correlation = new(0.4, 0.5, 0.6) };
        (World first, World second) = (new(settings), new(settings));
        Gain(second, second.Attach("node1", 2, true), 0, second.Attach("cp", 8, false), 0);

        Assert.Equal(
            Gain(first, first.Attach("node1", 2, true), 1, first.Attach("cp", 8, false), 7),
            Gain(second, second.Attach("cp", 8, false), 7, second.Attach("node1", 2, true), 1));
    }

    [Fact]
    public void Without_correlation_a_channel_comes_from_its_own_seed_alone()
    {
        var world = new World(new WorldSettings { Channel = ChannelModel.Flat, Seed = 5 });
        var random = SeededRandom.For(5, "fading cp node1", 2, 1);
        Complex expected = 0;
        for (int wave = 0; wave < 8; wave++, random.NextPhase())
            expected += random.NextComplexGaussian() / Math.Sqrt(8);

        Assert.InRange((Gain(world, world.Attach("node1", 2, true), 1, world.Attach("cp", 4, false),
            2) - expected).Magnitude, 0, 1e-5);
    }

    private static Complex Gain(World world, Station sender, int from, Station receiver, int to)
    {
        var taps = new ComplexPlanes(1, world.Multipath.Taps);
        world.LinkBetween(sender, receiver).Between(sender, from, to).TapsAt(world.Settings.SampleRateHz, taps[0]);
        return Multipath.Response(taps[0], world.Multipath.LatestDelay, 0);
    }
}
