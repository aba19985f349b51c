using System.Diagnostics;
using System.Net.Sockets;
using VecComp.Air;
using VecComp.Common;
using VecComp.Radio;
using VecComp.Radio.Loopback;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Air.Server;

public class AirServerTests
{
    private static readonly RadioRole Cp = RadioRole.ComputationPoint;

    [Fact]
    public async Task Slow_nodes_are_on_time_and_the_sum_is_what_the_world_alone_gives()
    {
        const int Nodes = 3, Length = 20_000, QueueAt = 3 * Millisecond, Start = 5 * Millisecond;
        var settings = new WorldSettings { Seed = 7 };
        var world = new World(settings);
        Station alone = world.Attach(Cp.Name, 2, isNode: false);
        using var bench = new RadioBench(settings);
        using var stop = new CancellationTokenSource();
        IRadio cp = bench.Open(Cp, "channels = 2");
        Task[] nodes = [.. Enumerable.Range(0, Nodes).Select(node =>
        {
            SampleBlock burst = Burst(2, Length, (ulong)node);
            Station twin = world.Attach(World.NodeName(node), 2, isNode: true);
            twin.Transmit(burst, 0, Length, twin.SampleAt(Start));
            IRadio radio = bench.Open(RadioRole.Node(node), "channels = 2");
            return Listen(radio, (_, read) =>
            {
                if (read.StartSample > twin.SampleAt(QueueAt) || read.EndSample <= twin.SampleAt(QueueAt))
                    return;
                Thread.Sleep(150 * node);
                radio.Transmit(burst, Length, twin.SampleAt(Start));
            }, stop.Token);
        })];

        SampleBlock heard = Capture(cp, alone.SampleAt(Start), Length), expected = new(2, Length);
        stop.Cancel();
        await Task.WhenAll(nodes);

        alone.Receive(expected, 0, Length, alone.SampleAt(Start));
        Assert.InRange(PowerDb(heard[0]), -35, -15);
        Assert.Equal(expected[0], heard[0]);
        Assert.Equal(expected[1], heard[1]);
    }

    [Fact]
    public void Time_stands_still_unless_a_computation_point_reads()
    {
        using var bench = new RadioBench();
        IRadio node = bench.Open(RadioRole.Node(0));
        var block = new SampleBlock(1, ReadSamples);
        Assert.Equal(0, node.Read(block, 0, ReadSamples, ReadTimeout).Count);

        IRadio cp = bench.Open(Cp);
        Assert.Equal(0, cp.Read(block, 0, ReadSamples, TimeSpan.Zero).Count);
        Assert.Equal(0, node.Read(block, 0, ReadSamples, ReadTimeout).Count);

        Received read = Next(cp, block);
        Assert.Equal(read, node.Read(block, 0, ReadSamples, TimeSpan.Zero));
        Assert.Equal(0, node.Read(block, 0, 1, ReadTimeout).Count);
    }

    [Theory]
    [InlineData(World.LeadSamples - 1, 1)]
    [InlineData(World.LeadSamples, 0)]
    public void A_burst_is_late_inside_the_lead(int ahead, int late)
    {
        using var bench = new RadioBench();
        IRadio cp = bench.Open(Cp);
        cp.Transmit(Burst(1, 100, 1), 100, Present(cp) + ahead);
        Assert.Equal(new RadioFaults(late, 0, 0), cp.TakeFaults());
    }

    [Fact]
    public void A_frozen_node_is_left_behind_and_then_finds_a_gap()
    {
        using var bench = new RadioBench(patience: TimeSpan.FromMilliseconds(200));
        IRadio node = bench.Open(RadioRole.Node(0)), cp = bench.Open(Cp);
        Capture(cp, 10 * Millisecond, 100);

        var block = new SampleBlock(1, ReadSamples);
        node.Read(block, 0, 100, ReadTimeout);
        Next(cp, block, count: 100);
        Assert.Equal(new Received((10 * Millisecond) + 100, 100), Next(node, block, count: 100));
        Assert.Equal(1, node.TakeFaults().Overflows);
    }

    [Fact]
    public void A_node_that_leaves_holds_nobody_up_and_takes_its_queued_burst_along()
    {
        using var bench = new RadioBench();
        IRadio node = bench.Open(RadioRole.Node(0)), cp = bench.Open(Cp);
        node.Transmit(Burst(1, 1000, 1), 1000, Millisecond);
        node.Dispose();
        Assert.InRange(PowerDb(Capture(cp, Millisecond, 1000)[0]), -80, -60);
    }

    [Fact]
    public void A_name_can_be_held_by_one_radio_at_a_time()
    {
        using var bench = new RadioBench();
        IRadio first = bench.Open(RadioRole.Node(0));
        Assert.Contains(
            "'node1' is already attached", Assert.Throws<RunException>(() => bench.Open(RadioRole.Node(0))).Message);
        first.Dispose();
        Assert.Equal(2, bench.Open(RadioRole.Node(0), "channels = 2").Channels);
    }

    [Fact]
    public void Another_version_is_refused_and_a_request_beyond_the_limits_ends_only_its_own_connection()
    {
        using var bench = new RadioBench();
        AirWire Greet(int version)
        {
            var socket = new Socket(bench.Air.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Connect(bench.Air.Address);
            var wire = new AirWire(socket);
            wire.Send(new Hello(AirProtocol.Magic, version, 1, 1, 1), "x"u8);
            return wire;
        }

        using AirWire newer = Greet(2), greedy = Greet(1);
        Assert.Contains("version 2", newer.ReceiveText(newer.Receive<Welcome>().RefusalBytes));
        greedy.Receive<Welcome>();
        greedy.Send(new Request(RequestKind.Transmit, int.MaxValue, 0, 0));
        Assert.ThrowsAny<IOException>(() => greedy.Receive<Reply>());
        Assert.True(Present(bench.Open(Cp)) > 0);
    }

    [Fact]
    public void The_command_prints_its_address_and_serves_the_world_of_its_flags()
    {
        using var folder = new Scratch();
        using Process air =
            Programs.Start(folder, Programs.PathOf("veccomp"), "air", "--port", "0", "--frequency", "915MHz");
        try
        {
            using var radio = new LoopbackRadio(System.Net.IPEndPoint.Parse(air.StandardOutput.ReadLine()!), Cp, 1);
            Assert.Equal(915e6, radio.FrequencyHz);
            air.Kill();
            air.WaitForExit();
            Assert.Contains("has gone", Assert.Throws<RunException>(() => Present(radio)).Message);
        }
        finally
        {
            air.Kill();
        }
    }
}
