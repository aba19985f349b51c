using VecComp.Common;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Radio.Soapy;

/// <summary>The virtual device must punish a careless program as real ones do, or it proves little.</summary>
public sealed class VirtualDeviceTests : IDisposable
{
    private const StreamMarks Whole = StreamMarks.HasTime | StreamMarks.EndBurst;
    private const long MillisecondNs = 1_000_000;

    private static readonly TimeSpan Long = TimeSpan.FromMinutes(1);

    private readonly RadioBench bench = new();
    private readonly Stack<IDisposable> opened = [];
    private readonly SampleBlock block = new(2, 20_000);
    private SoapyDevice device = null!;

    public void Dispose()
    {
        while (opened.TryPop(out IDisposable? part))
            part.Dispose();
        bench.Dispose();
    }

    [Fact]
    public void A_usrp_refuses_an_immediate_start_of_two_channels_and_fails_a_late_one()
    {
        SoapyStream rx = Open("uhd", Direction.Rx, channels: 2);
        Assert.Throws<RunException>(() => rx.Activate());
        rx.Activate(-MillisecondNs);
        Assert.Equal(StreamCode.StreamError, rx.Read(block, 100, Long, out _));
    }

    [Fact]
    public void A_b210_refuses_two_channels_one_way_and_one_the_other()
    {
        Open("uhd", Direction.Rx, channels: 2);
        Assert.Contains("B210", Assert.Throws<RunException>(() => Stream(Direction.Tx)).Message);
    }

    [Fact]
    public void A_b210_ignores_a_source_among_its_arguments_and_loses_its_time_when_a_stream_opens()
    {
        SoapyStream rx = Open("uhd,clock_source=external", Direction.Rx);
        Assert.Equal("internal", device.ClockSource);
        rx.Activate(MillisecondNs);
        rx.Read(block, 100, Long, out _);
        Assert.True(device.TimeNs > MillisecondNs);
        Stream(Direction.Tx);
        Assert.Equal(0, device.TimeNs);
    }

    [Fact]
    public void A_stale_calibration_leaves_a_large_dc_offset()
    {
        SoapyStream rx = Open("uhd,dc=stale", Direction.Rx);
        rx.Activate();
        Assert.InRange(PowerDb(block[0][..rx.Read(block, 1000, Long, out _)]), -6, -3);
    }

    [Fact]
    public void Boards_that_were_not_all_given_the_reference_do_not_align()
    {
        SoapyStream rx = Open("uhd,type=n3xx,addr0=a,addr1=b", Direction.Rx);
        device.TimeSource = "external";
        device.ZeroTime(atPps: true);
        rx.Activate();
        Assert.Equal(StreamCode.Corruption, rx.Read(block, 100, Long, out _));
    }

    [Fact]
    public void A_usrp_takes_a_late_burst_then_reports_each_packet_and_acknowledges_it()
    {
        SoapyStream tx = Open("uhd", Direction.Tx);
        Assert.Equal(5000, tx.Write(block, 0, 5000, Whole, -MillisecondNs, Long));
        Assert.Equal([-6, -6, -6, 0, -1], Enumerable.Range(0, 5).Select(_ => tx.NextStatus()).ToArray());
    }

    [Fact]
    public void A_burst_left_open_underflows()
    {
        SoapyStream rx = Open("uhd", Direction.Rx), tx = Stream(Direction.Tx);
        tx.Write(block, 0, 100, StreamMarks.HasTime, MillisecondNs, Long);
        rx.Activate();
        rx.Read(block, 20_000, Long, out _);
        Assert.Equal(StreamCode.Underflow, tx.NextStatus());
    }

    [Fact]
    public void A_usrp_reports_an_overflow_only_after_the_older_samples()
    {
        SoapyStream rx = Open("uhd", Direction.Rx);
        rx.Activate();
        rx.Read(block, 96, Long, out _);
        bench.Air.Faults.LoseSamples("soapy", 1);
        Assert.Equal(4000, rx.Read(block, 20_000, Long, out _));
        Assert.Equal(StreamCode.Overflow, rx.Read(block, 100, Long, out _));
        rx.Read(block, 100, Long, out long? timeNs);
        Assert.True(timeNs > 10 * MillisecondNs);
    }

    [Fact]
    public void A_limesdr_jumps_at_start_up_inside_one_buffer_and_reports_a_burst_that_never_was()
    {
        SoapyStream rx = Open("lime", Direction.Rx), tx = Stream(Direction.Tx);
        Assert.Equal(StreamCode.TimeError, tx.NextStatus());
        Assert.Throws<RunException>(() => device.ZeroTime(atPps: true));
        rx.Activate();
        Assert.Equal(Millisecond, rx.Read(block, Millisecond, Long, out long? first));
        rx.Read(block, 100, Long, out long? second);
        Assert.InRange(second!.Value - first!.Value, 2.5 * MillisecondNs, 2.7 * MillisecondNs);
    }

    [Fact]
    public void A_limesdrs_receiver_reads_unlocked_once_the_transmitter_shares_its_frequency()
    {
        Open("lime", Direction.Rx);
        Port rx = new(Direction.Rx, 0), tx = new(Direction.Tx, 0);
        Assert.True(device.IsLocked(rx));
        device.Tune(tx, device.FrequencyHz(rx));
        Assert.Equal((false, true), (device.IsLocked(rx), device.IsLocked(tx)));
    }

    [Fact]
    public void A_limesdr_loses_a_packet_to_a_poll_of_two_channels()
    {
        const int Packet = 510;
        SoapyStream rx = Open("lime", Direction.Rx, channels: 2);
        rx.Activate();
        Assert.Equal(StreamCode.Timeout, rx.Read(block, Packet, TimeSpan.Zero, out _));
        rx.Read(block, Packet, Long, out long? timeNs);
        Assert.Equal(Packet, new SampleClock(RadioProfile.DefaultSampleRateHz).SampleAt(timeNs!.Value));
    }

    [Fact]
    public void A_bladerf_gives_two_channels_no_true_timestamps_unasked()
    {
        SoapyStream rx = Open("bladerf", Direction.Rx, channels: 2);
        rx.Activate(MillisecondNs);
        Assert.Equal((100, 0, 1.0 / 16), (rx.Read(block, 100, Long, out long? timeNs), timeNs, rx.FullScaleShare));
    }

    [Fact]
    public void A_limesdr_holds_its_last_sample_as_a_carrier()
    {
        SoapyStream tx = Open("lime", Direction.Tx, role: "node");
        tx.Activate();
        tx.Write(Burst(1, 100, 1), 0, 100, Whole, MillisecondNs, Long);
        Assert.InRange(PowerDb(HeardUntil(3 * Millisecond).AsSpan(^1000)), -28, -26);
    }

    [Theory]
    [InlineData("uhd", -MillisecondNs)]
    [InlineData("lime", 100 * MillisecondNs)]
    public void An_untimed_continuation_of_a_late_or_partial_packet_leaves_at_once(string personality, long timeNs)
    {
        SoapyStream tx = Open(personality, Direction.Tx, role: "node");
        tx.Activate();
        SampleBlock burst = Burst(1, 600, 1);
        tx.Write(burst, 0, 100, StreamMarks.HasTime, timeNs, Long);
        tx.Write(burst, 100, 500, StreamMarks.EndBurst, 0, Long);
        Assert.InRange(Find(burst[0][100..], HeardUntil(Millisecond)).Match, 0.999, 1);
    }

    [Fact]
    public void Soapyremote_takes_one_datagram_a_write_and_stamps_only_the_start_of_one()
    {
        SoapyStream rx = Open("remote", Direction.Rx, channels: 2), tx = Stream(Direction.Tx, channels: 2);
        rx.Activate(MillisecondNs);
        Assert.Equal((100, MillisecondNs), (rx.Read(block, 100, Long, out long? timeNs), timeNs));
        Assert.Equal((78, null), (rx.Read(block, 100, Long, out timeNs), timeNs));
        Assert.Equal(178, tx.Write(block, 0, 5000, Whole, 5 * MillisecondNs, Long));
    }

    [Theory]
    [InlineData("personality=hackrf", "uhd, lime, remote")]
    [InlineData("channels=many", "from 1 to 256")]
    public void A_wrong_argument_is_named(string argument, string words) => Assert.Contains(
        words, Assert.Throws<RunException>(() => new SoapyDevice(Arguments(argument))).Message);

    private DeviceArguments Arguments(string more) => new($"driver=veccomp,air={bench.Air.Address},{more}");

    private SoapyStream Open(string personality, Direction direction, int channels = 1, string role = "cp")
    {
        opened.Push(device = new SoapyDevice(Arguments($"role={role},personality={personality}")));
        return Stream(direction, channels);
    }

    private SoapyStream Stream(Direction direction, int channels = 1)
    {
        var stream = new SoapyStream(device, direction, [.. Enumerable.Range(0, channels)]);
        opened.Push(stream);
        return stream;
    }

    /// <summary>What a computation point hears from the start, while the device reads along.</summary>
    private Iq16[] HeardUntil(int end)
    {
        IRadio cp = bench.Open(RadioRole.ComputationPoint);
        SoapyStream rx = Stream(Direction.Rx);
        rx.Activate();
        var heard = new SampleBlock(1, end);
        using var stop = new CancellationTokenSource();
        var reader = new Thread(() =>
        {
            while (!stop.IsCancellationRequested)
                rx.Read(block, 1000, ReadTimeout, out _);
        });
        reader.Start();
        for (int done = 0; done < end;)
            done += Next(cp, heard, done, end - done).Count;
        stop.Cancel();
        reader.Join();
        return heard[0].ToArray();
    }
}
