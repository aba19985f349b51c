using VecComp.Common;
using VecComp.Radio;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Air.Server;

public sealed class StagedFaultsTests : IDisposable
{
    // The receive gain brings eight nodes at −18 dBFS to −18 dBFS.
    private const double OneNodeDb = -18.06 - 9.03;

    private readonly RadioBench bench = new();
    private readonly IRadio cp;

    public StagedFaultsTests() => cp = bench.Open(RadioRole.ComputationPoint, "channels = 2");

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Lost_samples_show_as_a_jump()
    {
        long present = Present(cp);
        bench.Air.Faults.LoseSamples("cp", 777);
        Assert.Equal(present + 777, Next(cp, new SampleBlock(2, ReadSamples)).StartSample);
        Assert.Equal(1, cp.TakeFaults().Overflows);
    }

    [Fact]
    public void A_stalled_node_gets_nothing_while_the_world_goes_on()
    {
        IRadio node = bench.Open(RadioRole.Node(0));
        bench.Air.Faults.Stall("node1", TimeSpan.FromHours(1));
        Capture(cp, 10 * Millisecond, 100);
        var block = new SampleBlock(2, ReadSamples);
        Assert.Equal(0, node.Read(new SampleBlock(1, 10), 0, 10, ReadTimeout).Count);

        bench.Air.Faults.Stall("node1", TimeSpan.Zero);
        node.Read(new SampleBlock(1, 10), 0, 10, ReadTimeout);
        Next(cp, block, count: 10);
        Assert.Equal((10 * Millisecond) + 100, Next(node, new SampleBlock(1, 10), count: 10).StartSample);
    }

    [Fact]
    public void An_unplugged_radio_ends_the_run()
    {
        bench.Air.Faults.Unplug("cp");
        Assert.Contains("has gone", Assert.Throws<RunException>(() => Present(cp)).Message);
    }

    [Fact]
    public void A_tone_reaches_every_antenna_but_a_dead_one()
    {
        bench.Air.Faults.SendTone(1e6, powerDb: 6, TimeSpan.FromMilliseconds(3));
        bench.Air.Faults.SetAntenna("cp", 1, dead: true);
        SampleBlock heard = Capture(cp, Millisecond, Millisecond);
        Assert.Equal(OneNodeDb + 6, PowerDb(heard[0]), tolerance: 0.2);
        Assert.Equal(OneNodeDb - 40, PowerDb(heard[1]), tolerance: 1.5);
    }

    [Fact]
    public void Extra_gain_clips_a_burst_of_noise_that_then_ends()
    {
        bench.Air.Faults.SendNoise(powerDb: 0, TimeSpan.FromMilliseconds(2));
        bench.Air.Faults.SetExtraGain("cp", 30);
        Assert.Contains(Capture(cp, Millisecond, 1000)[0].ToArray(), sample => sample.I == short.MaxValue);
        Assert.Equal(OneNodeDb - 40 + 30, PowerDb(Capture(cp, 3 * Millisecond, 1000)[0]), tolerance: 1.5);
    }
}
