using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Node;

/// <summary>Two radios make a sum: one is the computation point, and each channel of the other is a node.</summary>
public sealed class SharedRadioTests : IDisposable
{
    private const int Rows = 3000;

    private readonly Testbed testbed = new();

    public SharedRadioTests() => testbed.WriteReadings(Rows);

    public void Dispose() => testbed.Dispose();

    [Theory]
    [InlineData("--mode mmse --tx 1", "loopback", "--name east,west")]
    [InlineData("--mode aligned --tx 1", "virtual", "--name west,east --device driver=veccomp,mixer=4396")]
    [InlineData("--tx 1", "virtual", "--name 1,2 --column east,west --device driver=veccomp,personality=lime")]
    [InlineData("--mode aligned --tx 2", "loopback", "--name east,west --channels 4")]
    public void The_channels_of_one_radio_are_two_nodes(string job, string profile, string flags)
    {
        Running cp = testbed.Cp(job);
        AssertSummed(cp, testbed.Node(AddressOf(cp), $"--input readings.csv {flags}", profile));
    }

    [Fact]
    public void Two_nodes_share_one_pipe()
    {
        Running cp = testbed.Cp("--tx 1");
        Running nodes = testbed.Node(AddressOf(cp), "--input - --name east,west");
        Array.ForEach(File.ReadAllLines(testbed.Folder.PathOf("readings.csv")), nodes.Type);
        nodes.Process.StandardInput.Close();
        AssertSummed(cp, nodes);
    }

    [Theory]
    [InlineData("own.csv", "reading\n3\n")]
    [InlineData("own.csv", "\"a,b\",other\n3,9\n")]
    [InlineData("-", "3\n")]
    public void One_node_may_still_have_a_comma_in_its_name(string input, string readings)
    {
        testbed.Folder.Write("job.toml", "nodes = ['a,b']\nfunctions = ['sum']\npatience = '120 s'");
        testbed.Folder.Write("own.csv", readings);
        Running cp = testbed.Cp();
        Running node = testbed.Node(AddressOf(cp), $"--input {input} --name a,b");
        node.Process.StandardInput.Write(readings);
        node.Process.StandardInput.Close();
        Assert.EndsWith("\n1,3,1,ok", cp.AwaitEnd().AssertCompleted().Output);
    }

    [Theory]
    [InlineData("--name east,west --channels 1", "2 nodes cannot share a radio with channels = 1")]
    [InlineData("--name east,East", "two nodes are called 'east'")]
    [InlineData("--name east,", "from 1 to")]
    [InlineData("--name east,north", "readings.csv has no column 'north'")]
    public void A_list_that_cannot_be_run_is_refused(string flags, string words) =>
        testbed.Node("127.0.0.1:1", $"--input readings.csv {flags}").AwaitEnd().AssertRefused(words);

    [Fact]
    public void A_fault_in_a_shared_pipe_is_told_by_its_own_name_and_stops_both_nodes()
    {
        Running nodes = testbed.Node(AddressOf(testbed.Cp("--tx 1")), "--input - --name east,west");
        nodes.Type("east,west\n1,8\n2,oops");
        Outcome outcome = nodes.AwaitEnd();
        Assert.Equal(2, outcome.Status);
        Assert.Contains("standard input line 3", outcome.Error);
    }

    private static void AssertSummed(Running cp, Running nodes)
    {
        cp.AwaitEnd().AssertCompleted();
        Assert.True(Results(Rows).SequenceEqual(cp.Output), $"{cp}\n{nodes}");
        Assert.Equal(2, nodes.AwaitEnd().AssertCompleted().Error.Split("late bursts: 0;").Length - 1);
    }
}
