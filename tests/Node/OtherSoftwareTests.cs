using System.Runtime.InteropServices;
using VecComp.Dsp.Sync;
using VecComp.Simd;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Node;

/// <summary>Whole runs with SoapySDR software that is not ours in the path.</summary>
public class OtherSoftwareTests
{
    private const int Rows = 200;

    [Fact]
    public void A_node_works_through_the_real_soapyremote_server() => PrivateNetwork.Run(() =>
    {
        using PrivateNetwork.Background server = SoapyServer.Start();
        using var testbed = new Testbed();
        testbed.WriteReadings(Rows);
        testbed.Folder.Write("remote.toml", SoapyServer.ProfileLines + "channels = 2");
        Running cp = testbed.Cp("--turnaround 10ms");
        Running remote = testbed.Node(AddressOf(cp), "--input readings.csv --name east", profile: "remote.toml");
        testbed.Node(AddressOf(cp), "--input readings.csv --name west");

        cp.AwaitEnd().AssertCompleted();
        Assert.True(Results(Rows).SequenceEqual(cp.Output), $"{cp}\n{remote}");
        remote.AwaitEnd().AssertCompleted();
    });

    [Fact]
    public void The_python_binding_receives_the_beacon_of_a_running_job() => PrivateNetwork.Run(() =>
    {
        using var testbed = new Testbed();
        testbed.WriteReadings(Rows);
        using PrivateNetwork.Background python = PrivateNetwork.Start(
            "/usr/bin/python3",
            Repository.PathOf("tests/Radio/Soapy/listen.py"),
            $"driver=veccomp,air={testbed.Air.Address}",
            $"{40 * RadioBench.Millisecond}",
            testbed.Folder.PathOf("heard"));
        Assert.Equal("ready", python.Process.StandardOutput.ReadLine());
        Running cp = testbed.Cp("--frame-symbols 1 --run-id 0");
        testbed.Nodes(AddressOf(cp));
        cp.AwaitEnd().AssertCompleted();
        Running.Await(() => python.Process.HasExited, () => "Python has not heard enough");

        Span<Iq16> heard = MemoryMarshal.Cast<byte, Iq16>(File.ReadAllBytes(testbed.Folder.PathOf("heard")).AsSpan());
        Assert.NotEmpty(Beacons(heard, seed: 1));
        Assert.Empty(Beacons(heard, seed: 2));
    });

    private static List<BeaconMeasurement> Beacons(ReadOnlySpan<Iq16> heard, ulong seed)
    {
        List<BeaconMeasurement> found = [];
        var detector = new BeaconDetector(new Beacon(seed), 1);
        var block = new SampleBlock(1, BeaconDetector.MostSamplesPerPush);
        for (int at = 0; at + block.Capacity <= heard.Length; at += block.Capacity)
        {
            heard.Slice(at, block.Capacity).CopyTo(block[0]);
            if (detector.Push(block, block.Capacity, at) is { } beacon)
                found.Add(beacon);
        }
        return found;
    }
}
