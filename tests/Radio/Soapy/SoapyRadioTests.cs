using System.Runtime;
using VecComp.Common;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Radio.Soapy;

/// <summary>The path to real radios, against the virtual device. docs/field-reports.md names these tests.</summary>
public sealed class SoapyRadioTests : IDisposable
{
    private static readonly RadioRole Cp = RadioRole.ComputationPoint;

    private readonly RadioBench bench = new();

    public static TheoryData<string> Personalities => ["uhd", "lime", "remote", "limesuiteng", "bladerf"];

    public void Dispose() => bench.Dispose();

    [Theory]
    [MemberData(nameof(Personalities))]
    public void A_long_burst_answers_a_beacon_on_time_and_ends_in_silence(string personality) =>
        Exchange.AssertAnswered(Open(Cp, personality), Open(RadioRole.Node(0), personality), 150_000);

    [Theory]
    [MemberData(nameof(Personalities))]
    public void The_second_channel_is_as_punctual_as_the_first(string personality) =>
        Exchange.AssertAnswered(bench.Open(Cp), Open(RadioRole.Node(0), personality), 1001, antenna: 1);

    [Theory]
    [MemberData(nameof(Personalities))]
    public void A_burst_larger_than_the_devices_buffer_is_fed_while_reading_goes_on(string personality) =>
        Exchange.AssertAnswered(bench.Open(Cp), Open(RadioRole.Node(0), personality + ",fifo=16384"), 100_000);

    [Fact]
    public void Other_ports_can_stand_for_an_antenna() => Exchange.AssertAnswered(
        bench.Open(Cp), bench.Open(RadioRole.Node(0), "device = 'driver=veccomp'\nrx_ports = [1]"), 1000);

    [Theory]
    [MemberData(nameof(Personalities))]
    public void Samples_keep_their_true_numbers_across_a_gap(string personality)
    {
        // Noise depends on the seed and the sample's number alone, so a twin shows what belongs where.
        using var twin = new RadioBench();
        IRadio witness = twin.Open(Cp, "channels = 2");
        var block = new SampleBlock(2, 3000);
        long origin = Next(witness, block, count: 1).StartSample;
        SoapyRadio radio = Open(Cp, personality);
        Next(radio, block, count: 3000);

        bench.Air.Faults.LoseSamples("cp", 777);
        for (int reads = 0; reads < 30; reads++)
        {
            Received read = Next(radio, block, count: 3000);

            // A bladeRF's samples have 12 bits.
            double step = personality == "bladerf" ? 16 : 1;
            Iq16[] expected = Capture(witness, origin + read.StartSample, read.Count)[1].ToArray();
            Assert.Equal(expected.Select(s => new Iq16(Round(s.I), Round(s.Q))), block[1][..read.Count].ToArray());

            short Round(short value) => (short)(step * Math.Round(value / step));
        }
        Assert.Equal(new RadioFaults(0, 0, 1), radio.TakeFaults());
    }

    [Theory]
    [InlineData("uhd")]
    [InlineData("lime")]
    [InlineData("remote")]
    [InlineData("bladerf")]
    public void A_fresh_radio_reports_no_fault_and_a_late_burst_is_counted_once(string personality)
    {
        SoapyRadio radio = Open(Cp, personality);
        SampleBlock burst = Burst(2, 900, 1);
        radio.Transmit(burst, 900, Present(radio) + Millisecond);
        Capture(radio, Present(radio), 3 * Millisecond);
        Assert.Equal(default, radio.TakeFaults());

        // The device takes the first without complaint; the second is plainly past.
        foreach (int ahead in (int[])[1, -Millisecond])
        {
            radio.Transmit(burst, 900, Present(radio) + ahead);
            Present(radio);
            Assert.Equal(new RadioFaults(1, 0, 0), radio.TakeFaults());
        }
    }

    [Fact]
    public void Limesuitengs_uncleared_counter_is_counted_once()
    {
        SoapyRadio radio = Open(Cp, "limesuiteng");
        radio.Transmit(Burst(2, 900, 1), 900, Present(radio) + 1);
        Present(radio);
        Assert.Equal([new(0, 1, 0), default], (RadioFaults[])[radio.TakeFaults(), radio.TakeFaults()]);
    }

    [Theory]
    [InlineData("lime")]
    [InlineData("bladerf")]
    public void A_poll_neither_loses_samples_nor_waits_for_more(string personality)
    {
        SoapyRadio radio = Open(Cp, personality);
        var block = new SampleBlock(2, ReadSamples);
        long present = Present(radio);
        Assert.Equal(0, radio.Read(block, 0, ReadSamples, TimeSpan.Zero).Count);
        Assert.Equal(present, Next(radio, block).StartSample);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_limesdr_answers_on_time_after_a_pause_and_reports_no_underflow(int channels)
    {
        string lines = $"device = 'driver=veccomp,personality=lime'\nchannels = {channels}";
        IRadio node = bench.Open(RadioRole.Node(0), lines);
        Thread.Sleep(120);
        Exchange.AssertAnswered(bench.Open(Cp), node, 1001, antenna: channels - 1);
    }

    [Fact]
    public void A_bladerf_sends_at_our_scale_with_its_own_agc_off()
    {
        SoapyRadio node = Open(RadioRole.Node(0), "bladerf");
        using var twin = new RadioBench();
        double usualDb =
            Exchange.AssertAnswered(twin.Open(Cp), twin.Open(RadioRole.Node(0), "channels = 2"), 1000);
        Assert.Equal(usualDb, Exchange.AssertAnswered(bench.Open(Cp), node, 1000), 0.1);
        Assert.Contains("setGainMode rx1 manual", Calls(node));
    }

    [Fact]
    public void A_blocking_read_takes_one_packet_from_a_usrp()
    {
        const int PacketSamples = 2040;
        SoapyRadio radio = Open(Cp, "uhd");
        long start = Next(radio, new SampleBlock(2, 1), count: 1).StartSample;
        Assert.Equal(start + PacketSamples, radio.Newest);
    }

    [Theory]
    [InlineData("uhd")]
    [InlineData("uhd,fifo=16384")]
    [InlineData("bladerf")]
    public void Not_even_the_first_bursts_allocate_or_compile(string personality)
    {
        // A collection that another thread sets off can add to this thread's count.
        Assert.Contains(0, Enumerable.Range(0, 3).Select(_ => Cost()));

        long Cost()
        {
            using SoapyRadio radio = Open(Cp, personality);
            SampleBlock burst = Burst(2, 100_000, 1);
            long start = Present(radio) + Millisecond;
            (long bytes, long methods) = (GC.GetAllocatedBytesForCurrentThread(), JitInfo.GetCompiledMethodCount(true));
            radio.Transmit(burst, 100_000, start);
            radio.Transmit(burst, 100_000, start + 200_000);
            radio.TakeFaults();
            methods = JitInfo.GetCompiledMethodCount(true) - methods;
            radio.Read(burst, 0, ReadSamples, ReadTimeout);
            bytes = GC.GetAllocatedBytesForCurrentThread() - bytes;
            Assert.Equal(0, methods);
            return bytes;
        }
    }

    [Theory]
    [InlineData("type=b200", "", 0)]
    [InlineData("serial=1", "model = 'b210'", 0)]
    [InlineData("type=b200,num_recv_frames=16", "", 1)]
    public void A_b210_is_given_enough_usb_frames_for_a_hiccup_of_the_host(string device, string lines, int overflows)
    {
        SoapyRadio radio = Open(Cp, $"uhd,hiccup=20,{device}", lines);
        Assert.Equal(overflows, RadioSurvey.Take(radio, TimeSpan.FromMilliseconds(5), default).Gaps);
    }

    [Fact]
    public void A_stream_that_stops_after_an_overflow_is_restarted()
    {
        SoapyRadio radio = Open(Cp, "uhd,overflow=stall");
        long before = Present(radio);
        bench.Air.Faults.LoseSamples("cp", 100);
        Assert.True(Present(radio) > before + (100 * Millisecond));
        Assert.Equal(2, Calls(radio).Count(call => call == "activateStream rx"));
        Assert.Equal(1, radio.TakeFaults().Overflows);
    }

    [Fact]
    public void Time_that_stands_still_is_no_stall()
    {
        SoapyRadio node = Open(RadioRole.Node(0), "uhd");
        Assert.Equal(0, node.Read(new SampleBlock(2, 10), 0, 10, TimeSpan.FromSeconds(1.1)).Count);
        Assert.Single(Calls(node), "activateStream rx");
    }

    [Theory]
    [MemberData(nameof(Personalities))]
    public void A_radio_that_disappears_ends_the_run(string personality)
    {
        SoapyRadio radio = Open(Cp, personality);
        Present(radio);
        bench.Air.Faults.Unplug("cp");
        Assert.Contains("has gone", Assert.Throws<RunException>(() => Capture(radio, Present(radio), 1)).Message);
    }

    [Fact]
    public void Sources_are_set_and_the_time_is_set_last_with_no_timed_command()
    {
        SoapyRadio radio = Open(Cp, "uhd", "clock_source = 'external'\ntime_source = 'external'");
        Assert.Equal(("external", "external"), (radio.Device.ClockSource, radio.Device.TimeSource));
        string[] calls = Calls(radio);
        Assert.Equal(["setHardwareTime UNKNOWN_PPS", "activateStream tx", "activateStream rx"], calls[^3..]);
        Assert.Single(calls, call => call.StartsWith("setHardwareTime", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("clock_source = 'external'", "10 MHz cable")]
    [InlineData("time_source = 'external'", "PPS cable")]
    public void A_missing_reference_is_named(string lines, string cure) =>
        Assert.Contains(cure, Assert.Throws<RunException>(() => Open(Cp, "uhd,reference=missing", lines)).Message);

    [Theory]
    [InlineData("uhd,type=n3xx", "clock_source = 'external'\ntime_source = 'gpsdo'", "clock_source is gpsdo")]
    [InlineData("uhd,product=B200mini", "clock_source = 'external'\ntime_source = 'external'", "one reference input")]
    [InlineData("limesuiteng", "time_source = 'external'", "no PPS")]
    [InlineData("lime", "clock_source = 'external'", "clock_source is internal")]
    [InlineData("lime", "time_source = 'external'", "no PPS")]
    [InlineData("lime", "master_clock_rate = '61.44 MHz'", "master_clock_rate")]
    [InlineData("uhd", "sample_rate = '5 MS/s'", "makes 7.68 MHz of a sample_rate of 5")]
    [InlineData("uhd", "frequency = '7 GHz'", "from 70 to 6000 MHz")]
    [InlineData("uhd", "rx_gain = 80", "from 0 to 76 dB")]
    [InlineData("uhd", "rx_antenna = 'LNAH'", "TX/RX, RX2")]
    [InlineData("uhd,channels=1", "", "no RX channel 1")]
    public void A_setting_that_the_device_ignores_or_changes_is_refused(string device, string lines, string words)
    {
        Assert.Contains(words, Assert.Throws<InputException>(() => Open(Cp, device, lines)).Message);
        Assert.True(Present(Open(Cp, "uhd")) > 0, "The refused radio must have been closed.");
    }

    [Fact]
    public void A_b210_is_tuned_away_and_back_to_renew_its_dc_calibration()
    {
        RadioSurvey survey = RadioSurvey.Take(Open(Cp, "uhd,dc=stale"), TimeSpan.FromMilliseconds(1), default);
        Assert.Equal(2, survey.Levels.Count);
        Assert.All(survey.Levels, level => Assert.InRange(level.DcDbfs, -121, -70));
    }

    [Theory]
    [InlineData("b200", "uhd")]
    [InlineData("b205mini", "uhd,product=B205mini")]
    [InlineData("b210", "uhd")]
    [InlineData("x410", "uhd,type=x4xx")]
    [InlineData("bladerf2", "bladerf")]
    [InlineData("limesdr-mini2", "lime")]
    [InlineData("limesdr-usb", "limesuiteng")]
    [InlineData("x310", "uhd,type=x300")]
    [InlineData("n310", "uhd,type=n3xx")]
    [InlineData("n310x2", "uhd,type=n3xx,addr0=a,addr1=b")]
    [InlineData("limesdr-usb", "lime")]
    [InlineData("limesdr-mini", "lime")]
    [InlineData("remote", "remote")]
    public void Each_shipped_profile_runs_on_a_device_of_its_kind(string name, string device)
    {
        RadioProfile profile = RadioProfile.Read(ProfileFiles.Load(name)
            .Override("device", $"driver=veccomp,personality={device}", "--device")
            .Override("air", $"{bench.Air.Address}", "--air"));
        using IRadio node = Radios.Open(profile, RadioRole.Node(0));
        Exchange.AssertAnswered(bench.Open(Cp), node, 1000, antenna: node.Channels - 1);
    }

    [Theory]
    [InlineData("uhd", "setGain tx1 0")]
    [InlineData("lime", "setAntenna tx1 NONE")]
    public void Closing_silences_the_transmitter(string personality, string last)
    {
        RadioProfile profile = bench.Profile(Lines(personality, "tx_gain = 40"));
        using var sameDevice = new SoapyDevice(DeviceSetup.Arguments(profile, Cp));
        Radios.Open(profile, Cp).Dispose();

        // A busy host may have a LimeSDR's stream restarted at any time.
        string calls = sameDevice.Setting("calls").Replace("activateStream tx\n", "");
        Assert.EndsWith($"{last}\ncloseStream tx\ncloseStream rx\n", calls);
    }

    [Fact]
    public void Listening_leaves_the_transmitter_untouched()
    {
        using var radio = (SoapyRadio)Radios.OpenToListen(bench.Profile(Lines("uhd", "tx_gain = 40")), Cp);
        Assert.Contains("activateStream rx", Calls(radio));
        Assert.DoesNotContain(Calls(radio), call => call.Contains(" tx", StringComparison.Ordinal));
    }

    private static string[] Calls(SoapyRadio radio) => radio.Device.Setting("calls").TrimEnd('\n').Split('\n');

    private static string Lines(string personality, string more) =>
        $"device = 'driver=veccomp,personality={personality}'\nchannels = 2\n{more}";

    private SoapyRadio Open(RadioRole role, string personality, string lines = "") =>
        (SoapyRadio)bench.Open(role, Lines(personality, lines));
}
