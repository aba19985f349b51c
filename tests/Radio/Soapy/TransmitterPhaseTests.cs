using System.Numerics;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Radio.Soapy;

/// <summary>Aligned mode needs each burst to leave with the phase of the one before, from its first sample.</summary>
public sealed class TransmitterPhaseTests : IDisposable
{
    private const int Length = 200;
    private const int Apart = 100_001;
    private const double RateHz = RadioProfile.DefaultSampleRateHz;

    private readonly RadioBench bench = new();
    private readonly SampleBlock burst = Burst(1, Length, 1);

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(4396)]
    [InlineData(-1.19)]
    public void The_virtual_usrp_restarts_its_mixer_with_each_burst(double mixerHz)
    {
        RadioProfile profile = bench.Profile($"device = 'driver=veccomp,mixer={mixerHz}'");
        using var device = new SoapyDevice(DeviceSetup.Arguments(profile, RadioRole.ComputationPoint));
        using var stream = new SoapyStream(device, Direction.Tx, [0]);
        var clock = new SampleClock(RateHz);
        IRadio listener = bench.Open(RadioRole.Node(0));
        foreach (long start in (long[])[Millisecond, Millisecond + Apart])
            stream.Write(burst, 0, Length, StreamMarks.HasTime | StreamMarks.EndBurst, clock.TimeNsOf(start), default);

        using var rx = new SoapyStream(device, Direction.Rx, [0]);
        rx.Activate();
        var unwanted = new SampleBlock(1, ReadSamples);
        Complex[] gains = Hear(listener, () => rx.Read(unwanted, ReadSamples, ReadTimeout, out _));
        double missed = Math.Tau * mixerHz * Apart / RateHz;
        Assert.Equal(Math.IEEERemainder(-missed, Math.Tau), (gains[1] / gains[0]).Phase, 0.01);
    }

    [Theory]
    [InlineData("mixer=4396", "")]
    [InlineData("mixer=-1.19", "")]
    [InlineData("mixer=4396,personality=remote", "")]
    [InlineData("mixer=4396,transient=30", "tx_settling = '100 us'")]
    public void Bursts_keep_their_phase(string device, string lines) =>
        Assert.Equal(0, PhaseBetweenBursts(device, lines, Apart), 0.01);

    [Fact]
    public void Leading_zeros_are_cut_short_after_a_burst_that_has_just_ended() =>
        Assert.Equal(0, PhaseBetweenBursts("mixer=4396", "tx_settling = '100 us'", Length + 100), 0.01);

    [Theory]
    [InlineData("", 0.9, 0.997)]
    [InlineData("tx_settling = '100 us'", 0.9995, 1)]
    public void Leading_zeros_take_the_amplifiers_transient(string lines, double least, double most)
    {
        IRadio cp = bench.Open(RadioRole.ComputationPoint, $"device = 'driver=veccomp,transient=30'\n{lines}");
        IRadio listener = bench.Open(RadioRole.Node(0));
        cp.Transmit(burst, Length, 110 * Millisecond);
        Iq16[] heard = Capture(listener, ReaderOf(cp), 111 * Millisecond);
        Assert.InRange(Find(burst[0], heard.AsSpan(109 * Millisecond)).Match, least, most);
    }

    private static Action ReaderOf(IRadio radio)
    {
        var unwanted = new SampleBlock(1, ReadSamples);
        return () => radio.Read(unwanted, 0, ReadSamples, ReadTimeout);
    }

    /// <summary>The listener's first samples, while the sender reads along so that time passes.</summary>
    private static Iq16[] Capture(IRadio listener, Action readAlong, int count)
    {
        Task<Iq16[]> capture = Task.Factory.StartNew(
            () =>
            {
                var heard = new SampleBlock(1, count);
                for (int done = 0; done < count;)
                    done += Next(listener, heard, done, count - done).Count;
                listener.Dispose();
                return heard[0].ToArray();
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        while (!capture.IsCompleted)
            readAlong();
        return capture.GetAwaiter().GetResult();
    }

    private double PhaseBetweenBursts(string device, string lines, int apart)
    {
        IRadio cp = bench.Open(RadioRole.ComputationPoint, $"device = 'driver=veccomp,{device}'\n{lines}");
        IRadio listener = bench.Open(RadioRole.Node(0));
        cp.Transmit(burst, Length, Millisecond);
        cp.Transmit(burst, Length, Millisecond + apart);
        Complex[] gains = Hear(listener, ReaderOf(cp), apart);
        Assert.Equal(0, cp.TakeFaults().LateBursts);
        return (gains[1] / gains[0]).Phase;
    }

    /// <summary>The complex gain with which each of the two bursts arrives.</summary>
    private Complex[] Hear(IRadio listener, Action readAlong, int apart = Apart)
    {
        Iq16[] heard = Capture(listener, readAlong, (2 * Millisecond) + apart);
        return [Gain(Millisecond), Gain(Millisecond + apart)];

        Complex Gain(int start)
        {
            Assert.InRange(Find(burst[0], heard.AsSpan(start, Length)).Match, 0.99, 1);
            return Correlate(burst[0], heard.AsSpan(start));
        }
    }
}
