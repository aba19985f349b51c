using System.Text.Json.Nodes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Node;

/// <summary>The real node of release 0.1.0, from scripts/build-released-node, against today's programs.</summary>
public class ReleasedNodeTests
{
    private const int Rows = 3000;

    private static readonly string Released = Repository.PathOf("artifacts/releases/0.1.0/veccomp-node");

    [Theory]
    [InlineData("mmse", 2)]
    [InlineData("mmse", 1)]
    [InlineData("aligned", 2)]
    [InlineData("aligned", 1)]
    public void Released_nodes_alone_or_beside_todays_give_every_row_exact(string mode, int releasedNodes)
    {
        Assert.SkipUnless(File.Exists(Released), "This checkout has no history to build the released node from.");
        using var testbed = new Testbed();
        testbed.WriteReadings(Rows);
        Running cp = testbed.Cp($"--mode {mode} --frame-symbols 2 --run-id 1 --report report.json");
        string flags = $"run --cp {Testbed.AddressOf(cp)} --profile loopback --air {testbed.Air.Address}";
        Running[] nodes = [.. ((string[])["east", "west"]).Select((name, node) => testbed.Start(
            node < releasedNodes ? Released : "veccomp-node", $"{flags} --input readings.csv --name {name}"))];

        cp.AwaitEnd().AssertCompleted();
        Assert.Equal(Testbed.Results(Rows), cp.Output);
        Assert.All(nodes, node => Assert.Contains("The job is done.", node.AwaitEnd().AssertCompleted().Error));
        Assert.Equal(mode, (string?)JsonNode.Parse(File.ReadAllText(testbed.Folder.PathOf("report.json")))!["mode"]);
    }
}
