using System.Numerics;
using MathNet.Numerics.Statistics;
using VecComp.Air;
using VecComp.Common;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Link.Receiver;
using VecComp.Simd;

namespace VecComp.Tests.ComputationPoint.Dashboard;

/// <summary>The operator's measurements, against what the simulation knows.</summary>
public sealed class LinkQualityTests
{
    private static readonly int[] Levels = [1, 3, 3, 2];

    [Theory]
    [InlineData("mode=mmse coding=histogram")]
    [InlineData("mode=aligned coding=histogram")]
    [InlineData("mode=reciprocal functions=sum coding=pam missing=false")]
    public void EVM_is_the_rms_distance_from_the_sum_of_what_was_sent(string keys)
    {
        Watched run = Run($"{keys} snr=30", rows: 100);
        List<double> expected = [];
        void Measure(Reception reception)
        {
            SymbolEstimates estimates = reception.Estimates!;
            Complex Error(int row, int slot) => estimates.Sums[estimates.Frame.Layout.IndexOf(row, slot)]
                - Levels.Select((level, node) => run.Plan.Link.Code.Point(node, level, slot)).Aggregate(Complex.Add);
            expected.Add(Math.Sqrt(Enumerable.Range(0, reception.Round.Rows).Average(row =>
                Enumerable.Range(0, run.Plan.Link.Code.Slots).Average(slot => Error(row, slot).Power()))));
        }
        QualityView quality = run.Follow(Measure)[^1].Quality!;
        Assert.Equal(expected.Count, quality.Points.Count);
        Assert.All(expected.Zip(quality.Points), pair => Assert.Equal(1, pair.Second.Evm!.Value / pair.First, 0.01));
        Assert.InRange(quality.EvmLimit, expected.Max(), 1);
    }

    [Fact]
    public void More_noise_shows_in_the_SNR_of_both_directions_and_in_the_EVM()
    {
        const string Job = "mode=mmse streams=1 spread=13 frame_symbols=16 snr=25 clocks=ideal channel=awgn";
        Watched run = Run(Job, rows: 2000);
        run.BeforeRound = row => run.Testbed.World.NoiseRiseDb = row < 1000 ? 0 : 6;
        IReadOnlyList<QualityPoint> points = run.Follow()[^1].Quality!.Points;
        (QualityPoint before, QualityPoint after) = (points[2], points[^2]);
        Assert.Equal(6, before.BeaconSnrDb!.Value - after.BeaconSnrDb!.Value, 1.5);
        Assert.True(after.Evm > 1.3 * before.Evm);
        Assert.Equal(25, before.UplinkSnrDb!.Value, 1.0);
        Assert.Equal(19, after.UplinkSnrDb!.Value, 1.0);
        Assert.All(points.Zip(points.Skip(1)), pair => Assert.True(pair.Second.Seconds > pair.First.Seconds));
    }

    [Theory]
    [InlineData("mmse", nameof(ChannelSource.Pilots))]
    [InlineData("aligned", nameof(ChannelSource.Sounding))]
    [InlineData("reciprocal", nameof(ChannelSource.Sounding))]
    public void The_estimated_channels_have_the_shape_of_the_true_ones(string mode, string source)
    {
        Watched run = Run($"mode={mode} snr=35", rows: 100);
        ChannelsView channels = run.Follow()[^1].Channels!;
        Assert.Equal((source, 4), ($"{channels.Source}", channels.SnrDb.Count));
        List<double> ripplesDb = [];
        foreach ((int node, int[][]? shown) in channels.SnrDb.Index())
        {
            for (int antenna = 0; antenna < 4; antenna++)
            {
                // The two differ by the node's power over this antenna's noise. Whole decibels add 0.3 dB rms.
                double[] truth = [.. TrueGainsDb(run, node, antenna)];
                Assert.InRange(shown![antenna].Zip(truth, (a, b) => a - b).StandardDeviation(), 0, 0.5);
                ripplesDb.Add(truth.StandardDeviation());
            }
        }
        Assert.True(ripplesDb.Average() > 1.5);
    }

    [Fact]
    public void A_sounding_is_shown_with_its_own_time_and_gives_one_point_of_uplink_SNR()
    {
        Snapshot snapshot = Run("mode=aligned frame_symbols=2 snr=35", rows: 1000).Follow()[^1];
        Assert.True(snapshot.History.Count > 2);
        Assert.Equal(snapshot.History[0].Seconds, snapshot.Channels!.Seconds);
        Assert.Equal(
            [snapshot.History[0].Seconds],
            snapshot.Quality!.Points.Where(point => point.UplinkSnrDb is not null).Select(point => point.Seconds));
    }

    [Fact]
    public void Energy_detection_has_no_channels_and_no_EVM()
    {
        Snapshot snapshot = Run("mode=noncoherent functions=min,max", rows: 32).Follow()[^1];
        Assert.Equal((ChannelSource.None, 0), (snapshot.Channels!.Source, snapshot.Channels.SnrDb.Count));
        Assert.All(snapshot.Quality!.Points, point => Assert.Null(point.Evm));
    }

    private static Watched Run(string keys, int rows) =>
        new($"nodes=4 levels=4 {keys}", [.. Enumerable.Repeat(Array.ConvertAll(Levels, level => (double)level), rows)]);

    private static IEnumerable<double> TrueGainsDb(Watched run, int node, int antenna)
    {
        Station sender = run.Testbed.Nodes[node].Radio.Station;
        var gains = new ComplexPlanes(sender.Channels, Ofdm.Subcarriers);
        for (int from = 0; from < sender.Channels; from++)
            run.Testbed.Radio.Station.TrueChannel(sender, from, antenna, 0, gains[from]);
        return Enumerable.Range(0, Ofdm.Subcarriers).Chunk(ChannelsView.SubcarriersPerPoint).Select(group =>
            Decibels.FromPower(Enumerable.Range(0, sender.Channels).Sum(from => gains[from, group[4]].Power())));
    }
}
