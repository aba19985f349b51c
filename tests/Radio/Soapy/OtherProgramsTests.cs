using System.Runtime.InteropServices;
using VecComp.Radio;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Radio.Soapy;

/// <summary>The virtual device and the driver path, each against SoapySDR software that is not ours.</summary>
public class OtherProgramsTests
{
    [Fact]
    public void A_radio_behind_the_real_soapyremote_server_answers_a_beacon() => PrivateNetwork.Run(() =>
    {
        using PrivateNetwork.Background server = SoapyServer.Start();
        using var bench = new RadioBench();
        IRadio node = bench.Open(RadioRole.Node(0), SoapyServer.ProfileLines + "channels = 2");
        Exchange.AssertAnswered(bench.Open(RadioRole.ComputationPoint), node, 50_000, antenna: 1);
    });

    [Fact]
    public void The_python_binding_receives_a_burst() => PrivateNetwork.Run(() =>
    {
        using var folder = new Scratch();
        using var bench = new RadioBench();
        using PrivateNetwork.Background python = PrivateNetwork.Start(
            "/usr/bin/python3",
            Repository.PathOf("tests/Radio/Soapy/listen.py"),
            $"driver=veccomp,air={bench.Air.Address}",
            $"{3 * Millisecond}",
            folder.PathOf("heard"));
        Assert.Equal("ready", python.Process.StandardOutput.ReadLine());

        IRadio cp = bench.Open(RadioRole.ComputationPoint);
        SampleBlock burst = Burst(1, 2304, 1);
        long start = Present(cp) + Millisecond;
        cp.Transmit(burst, 2304, start);
        Capture(cp, start + (5 * Millisecond), 1);
        python.Process.WaitForExit();

        Assert.Equal(0, python.Process.ExitCode);
        byte[] heard = File.ReadAllBytes(folder.PathOf("heard"));
        (int lag, double match) = Find(burst[0], MemoryMarshal.Cast<byte, Iq16>(heard));
        Assert.Equal(ReadSamples + Millisecond, lag);
        Assert.InRange(match, 0.999, 1);
    });
}
