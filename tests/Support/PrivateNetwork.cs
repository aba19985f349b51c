using System.Diagnostics;
using System.Net.NetworkInformation;

namespace VecComp.Tests.Support;

/// <summary>
/// A network namespace with only loopback and a D-Bus of its own, for what may broadcast: discovery and SoapyRemote.
/// </summary>
internal static class PrivateNetwork
{
    private const string Marker = "VECCOMP_PRIVATE_NETWORK";

    private static bool IsInside => Environment.GetEnvironmentVariable(Marker) is not null
        && NetworkInterface.GetAllNetworkInterfaces().All(link =>
            link.NetworkInterfaceType == NetworkInterfaceType.Loopback
            || link.OperationalStatus == OperationalStatus.Down);

    /// <summary>
    /// Makes this the whole body of a <c>[Fact]</c>. The test starts itself again inside a new namespace, where the
    /// scenario runs, with every server and program that it starts.
    /// </summary>
    public static void Run(Action scenario)
    {
        if (Environment.GetEnvironmentVariable(Marker) is not null)
        {
            Assert.True(IsInside, "The namespace has more than loopback.");
            scenario();
            return;
        }

        using var folder = new Scratch();
        string[] unshare = Environment.IsPrivilegedProcess ? ["--net"] : ["--net", "--map-root-user"];
        Outcome trial = Programs.Run(folder, "unshare", [.. unshare, "true"]);
        Assert.SkipUnless(trial.Status == 0, $"This system allows no network namespace: {trial.Error}");

        // SoapySDRServer will not run without a system bus, and through the host's it would have Avahi announce it.
        const string Script = $"""
            PATH=$PATH:/usr/sbin:/sbin ip link set lo up || exit
            {Marker}=1 DBUS_SYSTEM_BUS_ADDRESS=$DBUS_SESSION_BUS_ADDRESS exec "$@"
            """;
        string test = $"{TestContext.Current.TestClass!.TestClassName}.{TestContext.Current.TestMethod!.MethodName}";
        string[] runner = [Programs.PathOf("VecComp.Tests"), "-noLogo", "-noColor", "-method", test];
        string[] isolated = [.. unshare, "dbus-run-session", "--", "sh", "-c", Script, "sh"];
        Outcome outcome = Programs.Run(folder, "unshare", [.. isolated, .. runner]);
        bool passed = outcome.Status == 0 && outcome.Output.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0");
        Assert.True(passed, outcome.Output + outcome.Error);
    }

    /// <summary>Starts a program that may broadcast. It finds the virtual device, and ends on disposal.</summary>
    public static Background Start(string executable, params IEnumerable<string> arguments)
    {
        Assert.True(IsInside, $"{executable} may be started only inside {nameof(PrivateNetwork)}.{nameof(Run)}.");
        var start = new ProcessStartInfo(executable, arguments) { RedirectStandardOutput = true };
        start.Environment[VecComp.Radio.Soapy.VirtualDevice.PathVariable] =
            Path.GetDirectoryName(VecComp.Radio.Soapy.VirtualDevice.Locate());
        return new Background(Process.Start(start)!);
    }

    /// <summary>A started program. Its standard error goes to the test's.</summary>
    public sealed record Background(Process Process) : IDisposable
    {
        public void Dispose()
        {
            Process.Kill();
            Process.WaitForExit();
            Process.Dispose();
        }
    }
}
