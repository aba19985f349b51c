using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Transceiver;

public class AgcRunTests
{
    /// <summary>
    /// The air's levels are right for a transmit gain of 44 dB. Far above that the virtual transmitter itself clips,
    /// which no receive gain cures, so larger errors are made at the receivers.
    /// </summary>
    [Theory]
    [InlineData("aligned", 54, 0)]
    [InlineData("mmse", 54, 0)]
    [InlineData("aligned", 44, 30)]
    [InlineData("mmse", 44, 30)]
    [InlineData("aligned", 44, -25)]
    [InlineData("mmse", 44, -25)]
    public void Both_ends_set_their_receive_gain_say_so_and_lose_no_row(string mode, int transmitDb, int levelDb)
    {
        const int Rows = 20_000;
        using var testbed = new Testbed { CpProfile = "virtual" };
        testbed.WriteReadings(Rows);
        string gains = $"--rx-gain auto --tx-gain {transmitDb} --device driver=veccomp,level={levelDb}";
        Running cp = testbed.Cp($"--mode {mode} {gains}");
        Running[] nodes = [.. ((string[])["east", "west"]).Select(name =>
            testbed.Node(AddressOf(cp), $"--input readings.csv --name {name} {gains}", "virtual"))];
        Assert.All(
            nodes.Prepend(cp), one => Assert.Contains("AGC sets rx_gain", one.AwaitEnd().AssertCompleted().Error));
        Assert.True(Results(Rows).SequenceEqual(cp.Output), $"{cp}");
    }
}
