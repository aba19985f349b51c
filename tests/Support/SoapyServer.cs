using System.Net.NetworkInformation;

namespace VecComp.Tests.Support;

/// <summary>SoapyRemote's own server in front of the virtual device, inside <see cref="PrivateNetwork.Run"/>.</summary>
internal static class SoapyServer
{
    /// <summary>
    /// A profile's lines for a radio behind it. The server reads ahead of its client and writes behind it, so the
    /// window is small and virtual time is slowed: 5 ms is then long enough for a burst to arrive on a busy host.
    /// </summary>
    public const string ProfileLines = """
        device = "driver=remote,remote=127.0.0.1:55132,remote:driver=veccomp,personality=uhd,slowdown=100"
        stream_args = "remote:window=32768"

        """;

    private const int Port = 55132;

    public static PrivateNetwork.Background Start()
    {
        string unpacked = Repository.PathOf("artifacts/soapy-server/usr/bin/SoapySDRServer");
        PrivateNetwork.Background server =
            PrivateNetwork.Start(File.Exists(unpacked) ? unpacked : "SoapySDRServer", $"--bind=127.0.0.1:{Port}");
        server.Process.BeginOutputReadLine();
        while (!IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(address => address.Port == Port))
            Assert.False(server.Process.WaitForExit(20), "SoapySDRServer ended at once.");
        return server;
    }
}
