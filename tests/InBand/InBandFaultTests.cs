using VecComp.Common;
using VecComp.Dsp.Modulation;
using VecComp.Files.Results;
using VecComp.Protocol.InBand;
using VecComp.Simulator;
using VecComp.Transceiver.InBand.Node;

namespace VecComp.Tests.InBand;

/// <summary>The faults of docs/limits.md, with no network.</summary>
public class InBandFaultTests
{
    private const string Live = "nodes=4 scenario=room row_interval=100ms patience=0.3s missing=true";
    private const int Rows = 40, Third = 2;

    /// <summary>A request to join at the most robust rate is longer, but no link here needs that.</summary>
    private const int LongestRequestSamples = 4 * Ofdm.SymbolSamples;

    [Theory]
    [InlineData("mmse")]
    [InlineData("reciprocal")]
    public void A_node_that_is_killed_is_left_out_until_it_starts_again(string mode)
    {
        Field field = new Field($"{Live} mode={mode}", Rows).StartAll();
        field.AtRow(5, () => field.Testbed.Stop("node3")).AtRow(15, () => field.Testbed.Start(Third)).Run();
        field.AssertNoLie(Third);
        Assert.All(Enumerable.Range(6, 9), row => Assert.True(field.Covers(row, Third)));
        Assert.All(Enumerable.Range(30, 10), row => Assert.True(field.Covers(row)));
    }

    [Fact]
    public void A_node_that_restarts_before_it_is_missed_takes_its_place_back()
    {
        Field field = new Field($"{Live} mode=mmse patience=1000s", Rows).StartAll();
        field.AtRow(5, () => field.Testbed.Start(Third)).Run();
        field.AssertNoLie(Third);
        Assert.All(Enumerable.Range(10, 30), row => Assert.True(field.Covers(row)));
    }

    [Fact]
    public void A_late_node_joins_a_run_that_has_started_without_it()
    {
        Field field = new Field($"{Live} mode=reciprocal", Rows).StartAll(but: Third);
        field.AtRow(10, () => field.Testbed.Start(Third)).Run(waitSeconds: 0.2);
        Assert.All(Enumerable.Range(0, 10), row => Assert.True(field.Covers(row, Third)));
        Assert.All(Enumerable.Range(25, 15), row => Assert.True(field.Covers(row)));
    }

    [Theory]
    [InlineData("mmse")]
    [InlineData("reciprocal")]
    public void In_a_long_job_a_node_that_goes_out_of_range_is_left_out(string mode)
    {
        var field = new Field($"nodes=4 scenario=room mode={mode} patience=0.05s frame_symbols=16", 6000);
        MemoryRadio radio = field.StartAll(but: Third).Testbed.Start(Third).Radio;
        field.AtRow(1000, () => radio.Station.LossDb = 80).Run();
        field.AssertNoLie(Third);
        Assert.InRange(field.Rows.Count(row => row.Status != RowStatus.Ok), 0, 300);
        Assert.All(Enumerable.Range(4000, 2000), row => Assert.True(field.Covers(row, Third)));
    }

    [Fact]
    public void A_node_that_comes_back_into_range_joins_again()
    {
        var field = new Field($"{Live} mode=mmse", Rows);
        MemoryRadio radio = field.StartAll(but: Third).Testbed.Start(Third).Radio;
        field.AtRow(5, () => radio.Station.LossDb = 80).AtRow(12, () => radio.Station.LossDb = 0).Run();
        field.AssertNoLie(Third);
        Assert.True(field.Covers(10, Third));
        Assert.All(Enumerable.Range(28, 12), row => Assert.True(field.Covers(row)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Of_two_nodes_with_one_name_one_is_refused(int secondStartsAt)
    {
        Field field = new Field($"{Live} mode=mmse", 130).StartAll();
        field.AtRow(secondStartsAt, () => field.Testbed.Start(Third, "twin"));
        Assert.Contains("node3 has already joined", Assert.Throws<InputException>(() => field.Run()).Message);
        Assert.All(Enumerable.Range(0, field.Rows.Count), row => Assert.True(field.Covers(row)));
    }

    [Fact]
    public void A_node_that_is_replaced_while_it_still_hears_the_beacon_is_told()
    {
        var field = new Field($"{Live} mode=mmse patience=1000s", Rows);
        MemoryRadio first = field.StartAll(but: Third).Testbed.Start(Third).Radio;
        field.AtRow(3, () => (first.Station.LossDb, _) = (80, field.Testbed.Start(Third, "twin")));
        Assert.Contains("node3 has already joined", Assert.Throws<InputException>(() => field.Run()).Message);
    }

    [Fact]
    public void Nodes_are_silent_without_the_beacon_and_join_a_computation_point_that_restarts()
    {
        var field = new Field($"{Live} mode=reciprocal", Rows);
        InBandNode node = field.StartAll(but: 0).Testbed.Start(0).Node;
        field.Run(stop: () => field.Rows.Count >= 10);
        (double stoppedAt, NodeState before) = (field.Seconds, node.State);
        field.Rest(1.1);
        Assert.Equal((NodeState.Joined, NodeState.Searching), (before, node.State));
        Assert.InRange(field.BurstsOf("node1")[^1].Seconds, 0, stoppedAt + 0.02);

        field.Run(run: 1);
        Assert.Equal(NodeState.Finished, node.State);
        Assert.All(Enumerable.Range(0, Rows), row => Assert.True(field.Covers(row)));
    }

    [Fact]
    public void A_node_with_another_token_sends_nothing_at_all()
    {
        Field field = new Field("nodes=4 mode=mmse", 200).StartAll(but: Third);
        InBandNode stranger = field.Testbed.Start(
            Third, adjust: identity => identity with { Keys = new InBandKeys("another token"u8) }).Node;
        field.Run(waitSeconds: 0.7);
        Assert.Equal(NodeState.Searching, stranger.State);
        Assert.Empty(field.BurstsOf("node3"));
        Assert.All(Enumerable.Range(0, 200), row => Assert.True(field.Covers(row, Third)));
    }

    /// <summary>Its stamps are consistent, so only the node's nonce tells it from a live run.</summary>
    [Fact]
    public void A_recorded_run_gets_requests_to_join_and_no_data_out_of_a_node()
    {
        Field recorded = new Field("nodes=2 mode=mmse", 1500).StartAll().Run();
        Assert.Contains(recorded.BurstsOf("node1"), burst => burst.Samples > LongestRequestSamples);

        var field = new Field("nodes=2 mode=mmse", 1500);
        InBandNode node = field.Testbed.Start(0, adjust: identity => identity with { DrawNonce = () => 7 }).Node;
        recorded.Beacons.ForEach(beacon => field.Transmit(beacon.Samples, beacon.Samples.Capacity, beacon.Start));
        field.Rest(recorded.Seconds);
        Assert.Equal(NodeState.Joining, node.State);
        Assert.InRange(Assert.Single(field.BurstsOf("node1")).Samples, 1, LongestRequestSamples);
    }

    /// <summary>On time, the same samples do bring data: that shows that it is the stamp which keeps it back.</summary>
    [Theory]
    [InlineData(false, 0.05, 0)]
    [InlineData(true, 0.001, 0)]
    [InlineData(true, 0, 1)]
    public void A_grant_that_is_played_again_gets_no_answer_even_if_the_node_missed_it(
        bool missed, double laterSeconds, int answers)
    {
        Field field = new Field("nodes=2 mode=mmse row_interval=100ms", 10).StartAll();
        int? surveyed = null;
        field.AtRow(3, () => surveyed = field.Beacons.Count + 1);
        field.When(() => field.Beacons.Count == surveyed, () => field.IsMuted = missed);
        field.Run(stop: () => field.Beacons.Count > surveyed);
        (long start, Simd.SampleBlock grant) = field.Beacons[^1];
        field.Rest(missed ? 0 : 0.02);

        int before = field.BurstsOf("node1").Length;
        field.Testbed.Radio.Transmit(grant, grant.Capacity, start + (long)(laterSeconds * field.SampleRateHz));
        field.Rest(0.1);
        Assert.Equal(0, field.TakeFaults().LateBursts);
        Assert.Equal(answers, field.BurstsOf("node1").Length - before);
    }

    [Theory]
    [InlineData(1u)]
    [InlineData(16u)]
    public void A_second_testbed_with_the_same_token_is_not_followed(uint run)
    {
        Field other = new Field("nodes=4 mode=mmse row_interval=70ms", 25).StartAll().Run(run: run);
        Field field = new Field($"{Live} mode=mmse", 20).StartAll();
        MemoryRadio neighbour = field.Testbed.Attach("neighbour", 4, isNode: false);
        field.AtRow(2, () =>
        {
            long now = neighbour.Station.SampleAt((long)(field.Seconds * field.SampleRateHz));
            foreach ((long start, Simd.SampleBlock samples) in other.Beacons)
                neighbour.Transmit(samples, samples.Capacity, start - other.Beacons[0].Start + now + 100_000);
        });
        field.Run();
        field.AssertNoLie();
        Assert.InRange(field.Rows.Count(row => row.Status == RowStatus.Ok), 18, 20);
    }
}
