using VecComp.ComputationPoint.Control;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Radio.Splitting;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Radio.Soapy;

/// <summary>
/// The real LimeSuite, over a pretend board. The board sends nothing, so bursts are set far ahead and are never late.
/// </summary>
public class LimeSuiteTests
{
    private const int PacketSamples = 510;
    private const int BurstSamples = 2304;
    private const int RampSamples = 250_000;
    private const long FarAhead = 1L << 30;

    private static readonly RadioRole Cp = RadioRole.ComputationPoint;

    [Fact]
    public void The_shipped_profiles_open_tune_lock_and_stream_without_a_gap() => PretendLime.Run(lime =>
    {
        foreach ((string name, string model) in (ReadOnlySpan<(string, string)>)
            [("limesdr-usb", "LimeSDR-USB"), ("limesdr-mini", "LimeSDR-Mini"), ("limesdr-mini2", "LimeSDR-Mini_v2")])
        {
            using var radio = (SoapyRadio)Radios.Open(lime.Profile(name, model), Cp);
            Assert.Equal(model, radio.Device.Hardware);
            Assert.All(radio.Ports, port => Assert.Equal(2.45e9, radio.Device.FrequencyHz(port), 10.0));
            Assert.All(radio.Ports, port => Assert.Equal(port.Direction == Direction.Tx, radio.Device.IsLocked(port)));
            AssertReceivesTheRamp(radio);
            Assert.Equal(default, radio.TakeFaults());
        }
    });

    [Fact]
    public void Every_packet_of_a_two_channel_burst_has_its_time_and_samples_after_a_pause() => PretendLime.Run(lime =>
    {
        using IRadio radio = Radios.Open(lime.Profile(), Cp);
        foreach ((int number, int pauseMilliseconds) in ((int[])[0, 150, 0, 120, 350]).Index())
        {
            Thread.Sleep(pauseMilliseconds);
            radio.Transmit(Numbered(number), BurstSamples, FarAhead * (number + 1));
            AssertSent(lime, number);
        }
        Assert.All(lime.Sent().Where(packet => packet.StartSample is null), AssertSilent);
        Assert.Equal(default, radio.TakeFaults() with { Overflows = 0 });
    });

    [Fact]
    public void A_pause_skews_the_channels_until_the_stream_is_restarted() => PretendLime.Run(lime =>
    {
        RadioProfile profile = lime.Profile();
        using var device = new SoapyDevice(profile.Device!);
        var setup = new DeviceSetup(device, profile);
        foreach (Port port in (Port[])[new(Direction.Rx, 0), new(Direction.Tx, 0), new(Direction.Tx, 1)])
            setup.SetChannel(port, profile.FrequencyHz!.Value, profile.SampleRateHz!.Value);
        using var stream = new SoapyStream(device, Direction.Tx, [0, 1], setup.StreamArguments);
        stream.Activate();
        var keepAlive = new LimeKeepAlive(stream);
        var clock = new SampleClock(profile.SampleRateHz!.Value);

        // A host that is busy may oversleep channel B's turn.
        Running.Await(
            () =>
            {
                Thread.Sleep(140);
                Write(0);
                return lime.Sent().Any(packet => packet.StartSample is null && packet.Samples[1] != default);
            },
            () => "Channel B never left alone.");

        keepAlive.BeforeBurst();
        Write(1);
        AssertSent(lime, 1);

        void Write(int number) => stream.Write(
            Numbered(number), 0, BurstSamples, StreamMarks.HasTime | StreamMarks.EndBurst,
            clock.TimeNsOf(FarAhead * (number + 1)), TimeSpan.FromMinutes(1));
    });

    [Fact]
    public void The_parts_of_a_split_radio_receive_in_real_time_and_send_as_one() => PretendLime.Run(lime =>
    {
        var splitter = new RadioSplitter(() => Radios.Open(lime.Profile(), Cp), parts: 2);
        using IRadio east = splitter.Open(0), west = splitter.Open(1);
        var block = new SampleBlock(1, BurstSamples);
        IRadio[] parts = [east, west];
        Array.ForEach(parts, part => part.Read(block, 0, 1, TimeSpan.Zero));
        Task.WaitAll(parts.Select((part, channel) => Task.Run(() => AssertReceivesTheRamp(part, channel))));

        foreach ((int channel, IRadio part) in parts.Index())
        {
            Numbered(0)[channel].CopyTo(block[0]);
            part.Transmit(block, BurstSamples, FarAhead);
        }
        AssertSent(lime, 0);
    });

    [Fact]
    public void The_computation_point_passes_its_check_and_starts() => PretendLime.Run(lime =>
    {
        string[] radio =
        [
            "--profile", "limesdr-usb",
            .. lime.Flags().Select(flag => $"--{flag.Key.Replace('_', '-')}={flag.Value}"),
        ];
        string[] cp = [PretendLime.Variable, Programs.PathOf("veccomp-cp")];
        Outcome check = Programs.Run(lime.Folder, "env", [.. cp, "check", "--duration", "20ms", .. radio]);
        Assert.Contains("oscillator of RX channel 1: yes", check.Output);
        Assert.True(check.Status == 0, check.Output);

        string[] job = ["run", "--nodes", "2", "--rx", "2", "--functions", "sum", "--listen", "0"];
        using var run = new Running(Programs.Start(lime.Folder, "env", [.. cp, .. job, .. radio]));
        Assert.Contains("127.0.0.1", run.AwaitLog(ControlServer.Announcement));
    });

    /// <summary>Reads as the computation point does: what the radio holds, then one read that waits.</summary>
    private static void AssertReceivesTheRamp(IRadio radio, int firstChannel = 0)
    {
        var block = new SampleBlock(radio.Channels, 700);
        long next = RadioBench.Next(radio, block, count: 1).EndSample;
        while (next < RampSamples)
        {
            int count = (int)Math.Min(block.Capacity, RampSamples - next);
            Received read = radio.Read(block, 0, count, TimeSpan.Zero);
            if (read.Count == 0)
                read = RadioBench.Next(radio, block, count: count);
            Assert.Equal(next, read.StartSample);
            for (int channel = 0; channel < radio.Channels; channel++)
            {
                Iq16[] ramp = [.. Enumerable.Range((int)next, read.Count).Select(n => Ramp(n, channel))];
                Assert.True(block[channel][..read.Count].SequenceEqual(ramp), $"Channel {channel}, sample {next}");
            }
            next = read.EndSample;
        }

        Iq16 Ramp(int sample, int channel) => new((short)((sample % 251) - 125), (short)(firstChannel + channel));
    }

    /// <summary>A burst in which each sample tells its place, its channel and its burst.</summary>
    private static SampleBlock Numbered(int number)
    {
        var burst = new SampleBlock(2, BurstSamples);
        for (int n = 0; n < 2 * BurstSamples; n++)
            burst[n % 2][n / 2] = new Iq16((short)(n + 1), (short)number);
        return burst;
    }

    private static void AssertSent(PretendLime lime, int number)
    {
        const int Packets = (BurstSamples / PacketSamples) + 1;
        long start = FarAhead * (number + 1);
        LimePacket[] Sent() => [.. lime.Sent().Where(packet => packet.StartSample / FarAhead == number + 1)];
        Running.Await(() => Sent().Length >= Packets, () => $"{Sent().Length} packets of burst {number}");

        Assert.Equal(
            Enumerable.Range(0, Packets).Select(packet => (long?)start + (packet * PacketSamples)),
            Sent().Select(packet => packet.StartSample));
        Iq16[] samples = [.. Sent().SelectMany(packet => packet.Samples)];
        Assert.Equal(
            Enumerable.Range(0, samples.Length)
                .Select(n => n < 2 * BurstSamples ? new Iq16((short)(n + 1), (short)number) : default),
            samples);
    }

    private static void AssertSilent(LimePacket packet) =>
        Assert.All(packet.Samples, sample => Assert.Equal(default, sample));
}
