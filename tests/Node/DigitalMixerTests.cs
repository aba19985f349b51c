using System.Text.Json.Nodes;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Node;

/// <summary>A short form of scripts/measure-mixer.</summary>
public class DigitalMixerTests
{
    private const int Rows = 4000;

    [Fact]
    public void Mixers_that_restart_cost_aligned_mode_no_airtime() =>
        Assert.InRange(Airtime(cpHz: 4396, eastHz: -1.19, westHz: 4396) / Airtime(0, 0, 0), 0.9, 1.1);

    private static double Airtime(double cpHz, double eastHz, double westHz)
    {
        using var testbed = new Testbed();
        testbed.WriteReadings(Rows);
        Running cp = testbed.Cp($"--mode aligned --frame-symbols 8 --run-id 0 --report report.json {Device(cpHz)}");
        testbed.Node(AddressOf(cp), $"--input readings.csv --name east {Device(eastHz)}");
        testbed.Node(AddressOf(cp), $"--input readings.csv --name west {Device(westHz)}");
        cp.AwaitEnd().AssertCompleted();
        Assert.Equal(Results(Rows), cp.Output);
        return (double)JsonNode.Parse(File.ReadAllText(testbed.Folder.PathOf("report.json")))!["resource_elements"]!;

        static string Device(double mixerHz) => $"--device driver=veccomp,mixer={mixerHz}";
    }
}
