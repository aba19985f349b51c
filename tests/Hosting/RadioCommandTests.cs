using VecComp.Hosting;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;
using VecComp.Tests.Support;

namespace VecComp.Tests.Hosting;

public sealed class RadioCommandTests : IDisposable
{
    private static readonly string Node = Programs.PathOf("veccomp-node");

    private readonly Scratch folder = new();
    private readonly RadioBench bench = new(new VecComp.Air.WorldSettings());

    public void Dispose()
    {
        bench.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("veccomp-cp", "virtual", "B210 (simulated), 2 channels at 2450 MHz")]
    [InlineData("veccomp-node", "loopback", "loopback (simulated)")]
    public void Check_passes_a_healthy_radio(string program, string profile, string words)
    {
        string[] arguments = ["check", "--profile", profile, "--air", $"{bench.Air.Address}", "--duration", "20ms"];
        string output = Programs.Run(folder, Programs.PathOf(program), arguments).AssertCompleted().Output;
        Assert.All([words, "no sample lost", "is ready"], expected => Assert.Contains(expected, output));
    }

    [Fact]
    public void Check_names_clipping_and_a_dead_antenna()
    {
        string report = Check(_ =>
        {
            bench.Air.Faults.SendTone(1e5, powerDb: 30, TimeSpan.FromMilliseconds(20));
            bench.Air.Faults.SetAntenna("cp", 1, dead: true);
        });
        Assert.Matches("(?s)channel 0.*Lower rx_gain.*channel 1.*Check its antenna", report);
    }

    [Fact]
    public void Check_names_lost_samples() => Assert.Matches("(?s)1 gaps.*Lower sample_rate", Check(radio =>
    {
        radio.Read(new(2, 1), 0, 1, TimeSpan.FromMinutes(1));
        bench.Air.Faults.LoseSamples("cp", 1000);
    }));

    [Theory]
    [InlineData(61, -79, 0)]
    [InlineData(76, -94, 1)]
    public void Check_passes_a_quiet_receiver_but_not_a_dead_one(double snrDb, double noiseDbfs, int problems)
    {
        using var quiet = new RadioBench(RadioBench.Clean with { SnrDb = snrDb, LoadNodes = 1 });
        IRadio radio = quiet.Open(RadioRole.ComputationPoint);
        RadioSurvey survey = RadioSurvey.Take(radio, TimeSpan.FromMilliseconds(1), default);
        Assert.Equal(noiseDbfs, survey.Levels[0].PowerDbfs, 2.0);
        var check = new RadioCheck(RadioProfile.Read(ProfileFiles.Load("b200")), TextWriter.Null);
        check.Run(radio, TimeSpan.FromMilliseconds(1), default);
        Assert.Equal(problems, check.Problems);
    }

    [Theory]
    [InlineData("", "23.04 MHz", 212_992, "edges of the band droop. Use 5.76 MS/s")]
    [InlineData(",type=x300,addr=a", "184.32 MHz", 212_992, "7 ms of samples\n.*net.core.rmem_max")]
    [InlineData(",type=x300,addr=a", "184.32 MHz", 50_000_000, null)]
    public void Check_names_an_odd_decimation_and_a_small_socket_buffer(
        string device, string masterClock, int socketBytes, string? finding)
    {
        RadioProfile profile = bench.Profile($"device = 'driver=veccomp{device}'\nmaster_clock_rate = '{masterClock}'");
        using IRadio radio = Radios.OpenToListen(profile, RadioRole.ComputationPoint);
        using var report = new StringWriter();
        folder.Write("limit", $"{socketBytes}\n");
        var check = new RadioCheck(profile, report) { SocketLimitFile = folder.PathOf("limit") };
        check.Run(radio, TimeSpan.FromMilliseconds(1), default);
        Assert.Equal(finding is null ? 0 : 1, check.Problems);
        Assert.Matches(finding ?? "network", report.ToString());
    }

    [Fact]
    public void Check_asks_for_a_frequency_before_it_opens_a_real_radio() =>
        Programs.Run(folder, Node, "check", "--profile", "b210", "--device", "driver=absent")
            .AssertRefused("--frequency");

    [Fact]
    public void Devices_prints_a_line_for_a_profile_or_says_what_to_install() => PrivateNetwork.Run(() =>
    {
        Outcome found = Programs.Run(folder, Node, "devices", "--device", "driver=veccomp").AssertCompleted();
        Assert.Equal("VecComp virtual radio\n    device = \"driver=veccomp\"\n", found.Output);
        Outcome none = Programs.Run(folder, Node, "devices", "--device", "driver=absent").AssertCompleted();
        Assert.Contains("soapysdr-module-uhd", none.Error);
    });

    [Fact]
    public void Without_the_library_only_a_soapysdr_radio_fails_and_it_says_what_to_install()
    {
        Outcome Check(string profile) => Programs.Run(
            folder, "env", $"{SoapyLibrary.PathVariable}={folder.PathOf("absent.so")}", Node, "check",
            "--profile", profile, "--air", $"{bench.Air.Address}", "--duration", "1ms");

        Check("loopback").AssertCompleted();
        Outcome outcome = Check("virtual");
        Assert.Equal(1, outcome.Status);
        Assert.Contains("apt install libsoapysdr0.8", outcome.Error);
    }

    private string Check(Action<IRadio> stage)
    {
        RadioProfile profile = bench.Profile("device = 'driver=veccomp,personality=lime'\nchannels = 2");
        using IRadio radio = Radios.OpenToListen(profile, RadioRole.ComputationPoint);
        stage(radio);
        using var report = new StringWriter();
        var check = new RadioCheck(profile, report);
        check.Run(radio, TimeSpan.FromMilliseconds(5), default);
        Assert.NotEqual(0, check.Problems);
        return report.ToString();
    }
}
