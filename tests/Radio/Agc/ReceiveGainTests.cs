using VecComp.Radio;
using VecComp.Radio.Agc;
using VecComp.Radio.Profiles;
using VecComp.Simd;
using VecComp.Tests.Radio.Soapy;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Radio.Agc;

/// <summary>Gains on the virtual device, whose air is set right for the middle of each range.</summary>
public sealed class ReceiveGainTests : IDisposable
{
    private const int Length = 2000;

    private static readonly RadioRole Cp = RadioRole.ComputationPoint;

    private readonly RadioBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void A_level_is_that_of_the_reads_that_hold_the_burst()
    {
        var detector = new PeakDetector();
        var block = new SampleBlock(2, 101);
        block[1][100] = new Iq16(0, -16384);
        detector.Add(block, 1, new Received(1000, 100));
        block[0][1..21].Fill(new Iq16(short.MinValue, 0));
        detector.Add(block, 1, new Received(1100, 100));

        Assert.Equal(-6.02, detector.Level(1050, 1100)!.Value.PeakDbfs, 0.01);
        Assert.Equal(new BurstLevel(0, 0.1), detector.Level(1100, 1150));
        Assert.Equal(new BurstLevel(0, 0.05), detector.Level(1099, 1101));
        Assert.Null(detector.Level(1200, 1300));
    }

    [Fact]
    public void Both_gains_take_effect()
    {
        using var twin = new RadioBench();
        const string Device = "device = 'driver=veccomp'\n";
        double usualDb = Exchange.AssertAnswered(twin.Open(Cp, Device), twin.Open(RadioRole.Node(0), Device), 1000);
        double changedDb = Exchange.AssertAnswered(
            bench.Open(Cp, Device + "rx_gain = 36"), bench.Open(RadioRole.Node(0), Device + "tx_gain = 49"), 1000);
        Assert.Equal((36 - 38) + (49 - 44), changedDb - usualDb, 0.1);
    }

    /// <summary>Noise that fills the band has the peaks of OFDM. Unclipped, it arrives at about −18 dBFS.</summary>
    [Theory]
    [InlineData("uhd,level=30", "rx_gain = 'auto'", 2)]
    [InlineData("lime,level=-30", "rx_gain = 'auto'", 2)]
    [InlineData("bladerf,level=12", "rx_gain = 'auto'", 1)]
    [InlineData("uhd", "rx_gain = 'auto'", 0)]
    [InlineData("uhd,level=30", "rx_gain = 38", null)]
    [InlineData("uhd,level=30", "", null)]
    public void The_agc_brings_a_level_into_range_and_a_fixed_gain_stays(string device, string gain, int? steps)
    {
        using var noisy = new RadioBench(Clean with { SnrDb = -40 });
        IRadio radio = noisy.Open(Cp, $"device = 'driver=veccomp,personality={device}'\nchannels = 2\n{gain}");
        (int changes, double powerDb) = (0, 0);
        for (int round = 0; round < 6; round++)
        {
            long start = Present(radio) + (5 * Millisecond);
            powerDb = PowerDb(Capture(radio, start, Length)[1]);
            changes += radio.AdjustGain(start, Length) ? 1 : 0;
            Assert.False(radio.AdjustGain(start, Length), "A burst counts once.");
        }
        Assert.Equal(steps ?? 0, changes);
        Assert.InRange(powerDb, steps is null ? 0 : -30, steps is null ? 3.1 : -12);
    }

    [Theory]
    [InlineData("b210", null, true)]
    [InlineData("b210", "35 dB", false)]
    [InlineData("virtual", null, false)]
    [InlineData("virtual", "Auto", true)]
    public void A_real_radio_sets_its_own_gain_unless_it_is_given_one(string name, string? gain, bool automatic)
    {
        var settings = ProfileFiles.Load(name);
        if (gain is not null)
            settings.Override("rx_gain", gain, "--rx-gain");
        Assert.Equal(automatic, RadioProfile.Read(settings).UsesAgc);
    }
}
