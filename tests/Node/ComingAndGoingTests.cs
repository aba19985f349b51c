using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Node;

/// <summary>The real programs, started, stopped and cut off in the middle of a job.</summary>
public class ComingAndGoingTests
{
    [Fact]
    public void Live_nodes_get_a_result_per_row_through_a_cut_link_and_a_resumed_computation_point()
    {
        using var testbed = new Testbed();
        using var relay = new Relay();
        Running east = testbed.Node(relay.Address, "--input -");
        Running west = testbed.Node(relay.Address, "--input - --name 2");
        east.Type("east");
        int row = 0;
        string output = testbed.Folder.PathOf("out.csv");
        void Step(Running cp)
        {
            east.Type($"{East(++row)}");
            west.Type($"{West(row)}");
            cp.Await(() => File.ReadAllText(output).Count('\n') == row + 1);
        }

        west.AwaitLog("Waiting for the computation point");
        Running cp = testbed.Cp("--output out.csv");
        relay.Target = AddressOf(cp);
        Step(cp);
        Step(cp);

        relay.Cut();
        cp.AwaitLog("has joined", times: 4);
        Step(cp);

        cp.Kill();
        relay.Target = null;
        Running.Await(
            () => !((string[])["cp", "node1", "node2"]).Any(testbed.Air.IsAttached), () => "a radio is still on");
        File.AppendAllText(output, "4,1");
        cp = testbed.Cp("--output out.csv --resume");
        relay.Target = AddressOf(cp);
        Step(cp);

        east.Process.StandardInput.Close();
        west.Process.StandardInput.Close();
        Assert.All([cp, east, west], program => program.AwaitEnd().AssertCompleted());
        Assert.Equal(Results(row), File.ReadAllLines(output));
    }

    [Fact]
    public void A_late_node_comes_in_step_and_an_unplugged_one_is_left_out()
    {
        using var testbed = new Testbed(airPatience: TimeSpan.FromSeconds(1));
        Running cp = testbed.Cp("--patience 1s --wait 0");
        string address = AddressOf(cp);
        Running east = testbed.Node(address, "--input - --name east");
        Running? west = null;
        int row = 0;

        // A loaded machine may miss so short a patience at any time, so each state is awaited rather than demanded.
        void Reach(Func<long, string> expected, bool westReads)
        {
            do
            {
                Assert.InRange(row, 0, 500);
                east.Type($"{East(++row)}");
                if (westReads)
                    west!.Type($"{West(row)}");
                cp.Await(() => cp.Output.Length > row);
            }
            while (cp.Output[row] != expected(row));
        }

        Reach(EastAlone, westReads: false);
        west = testbed.Node(address, "--input - --name west");
        for (int past = 1; past <= row; past++)
            west.Type($"{West(past)}");
        cp.AwaitLog("west has joined");
        Reach(Both, westReads: true);
        testbed.Air.Faults.Unplug("node2");
        Assert.Contains("the radio has gone", west.AwaitEnd().Error);
        Reach(EastAlone, westReads: false);

        east.Process.StandardInput.Close();
        Assert.All(
            ["Starting without west", "west has left: its radio"],
            (string words) => Assert.Contains(words, cp.AwaitEnd().AssertCompleted().Error));
        Assert.Equal(row + 1, cp.Output.Length);
        foreach ((int number, string line) in cp.Output.Index().Skip(1))
        {
            string[] truths = [Both(number), EastAlone(number), $"{number},{West(number)},{West(number)},1,ok"];
            Assert.StartsWith($"{number},", line);
            Assert.True(!line.EndsWith("ok", StringComparison.Ordinal) || truths.Contains(line), line);
        }
    }

    [Fact]
    public void A_restarted_computation_point_begins_again_and_a_node_with_a_file_follows()
    {
        using var testbed = new Testbed();
        testbed.WriteReadings(5000);
        Running cp = testbed.Cp("--frame-symbols 8 --report report.json");
        using var relay = new Relay { Target = AddressOf(cp) };
        Running east = testbed.Node(relay.Address, "--input readings.csv --column east");
        Running west = testbed.Node(relay.Address, "--input - --name west");

        // The live node holds the run at a row by which the other has forgotten the first ones.
        const int Typed = 1500;
        for (int row = 1; row <= Typed; row++)
            west.Type($"{West(row)}");
        cp.Await(() => cp.Output.Length > Typed);
        Outcome twin = testbed.Node(relay.Address, "--input readings.csv --name east").AwaitEnd();
        twin.AssertRefused("east has already joined");
        cp.AwaitLog("east has already joined");

        relay.Target = null;
        cp.Signal("TERM");
        Assert.Contains("Stopped after 1,500 rows", cp.AwaitEnd().Error);
        Assert.Contains("\"finished\": false", File.ReadAllText(testbed.Folder.PathOf("report.json")));
        Running.Await(() => !testbed.Air.IsAttached("cp"), () => "the radio is still on");
        cp = testbed.Cp("--frame-symbols 8");
        relay.Target = AddressOf(cp);
        cp.Await(() => cp.Output.Length > Typed);
        Assert.Equal(Results(Typed), cp.Output);

        east.Signal("TERM");
        Assert.Equal(1, east.AwaitEnd().Status);
        cp.AwaitLog("east has left: it was stopped");
        Running.Await(() => !testbed.Air.IsAttached("node1"), () => "the radio is still on");
    }
}
