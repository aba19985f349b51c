using VecComp.Common;
using VecComp.Dsp.Sync;
using VecComp.Files.Readings;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Schemes;
using VecComp.Link.Transmitter;
using VecComp.Simd;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.Node;

namespace VecComp.Tests.Transceiver.Node;

public class NodeTests
{
    [Theory]
    [InlineData("functions=mean coding=pam", 15, 1.4)]
    [InlineData("coding=histogram", 3, 2)]
    [InlineData("coding=histogram levels=256", 3, 2)]
    public void A_burst_keeps_its_power_and_peak_limits_even_if_all_readings_are_alike(
        string keys, int level, double amplitude)
    {
        LinkPlan link = Jobs.Plan($"nodes=2 tx=1 mode=mmse {keys}").Link;
        var format = new FrameFormat(SchemeList.Mmse, 1, 1);
        var grant = new Grant(1, GrantKind.Data, 0) { Format = format, Rows = link.RowsPerFrame(format) };
        ITransmitter transmitter = format.Scheme.CreateTransmitter(link, 0);
        Assert.True(transmitter.Prepare(grant));
        ComplexPlanes burst =
            new ResourceMapper(link, 0).Frame(grant, [.. Enumerable.Repeat(level, grant.Rows)], transmitter);
        var modulator = new OfdmModulator(1);
        double[] powers = [.. modulator.Modulate(burst, modulator.Limit(burst, amplitude), default)[0].ToArray()
            .Select(sample => ((sample.I * sample.I) + (sample.Q * sample.Q)) / (32768.0 * 32768))];
        Assert.InRange(Math.Sqrt(powers.Max()), 0.3, 0.801);
        Assert.InRange(Decibels.FromPower(powers.Average() / (0.125 * 0.125)), 0, 6.1);
    }

    [Fact]
    public void A_node_transmits_only_on_the_beacon_of_the_round_that_it_was_granted()
    {
        var plan = Jobs.Plan("nodes=1 mode=mmse");
        var testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), new ReadingsTable(["a"], [[1]]));
        SensorNode node = testbed.Nodes[0].Node;
        var block = new SampleBlock(plan.Link.ReceiveAntennas, 60_000);
        long? Answered(long beacon)
        {
            long now = testbed.Radio.Read(block, 0, block.Capacity, TimeSpan.MaxValue).EndSample;
            new Beacon(plan.Link.Seed).Write(beacon, block);
            testbed.Radio.Transmit(block, Beacon.Samples, now + 5000);
            testbed.Radio.Read(block, 0, block.Capacity, TimeSpan.MaxValue);
            return node.LastBurst?.Round;
        }

        Assert.Null(Answered(1));
        Assert.True(node.Accept(new Grant(3, GrantKind.Ranging, 0)).Ready);
        Assert.Null(Answered(2));
        Assert.Equal(3, Answered(3));
        node.Accept(new Grant(4, GrantKind.Ranging, 0));
        node.CancelGrants();
        Assert.Equal(3, Answered(4));
    }

    [Fact]
    public void A_restarted_node_drops_the_rows_that_have_passed_and_keeps_the_others_for_a_repeat()
    {
        var queue = new ReadingQueue(4);
        queue.ForgetBefore(100);
        for (int row = 0; row < 104; row++)
            queue.Add(row, default);
        double[] rows = new double[3];
        Assert.True(queue.TryCopy(100, rows) && queue.TryCopy(100, rows));
        Assert.Equal([100, 101, 102], rows);
        Assert.False(queue.TryCopy(99, rows) || queue.TryCopy(102, rows) || queue.TryCopy(long.MaxValue, rows));
        Assert.Throws<OperationCanceledException>(() => queue.Add(104, new CancellationToken(canceled: true)));
    }
}
