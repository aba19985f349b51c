using VecComp.Common;
using VecComp.Protocol.Control;
using VecComp.Tests.Support;
using static VecComp.Tests.Support.Testbed;

namespace VecComp.Tests.Faults;

/// <summary>Faults that end one of the real programs: what it says, and what it leaves.</summary>
public class EndingTests
{
    private const int Rows = 20_000;

    [Fact]
    public void What_was_written_before_a_kill_stays_and_the_nodes_take_up_the_next_job_with_its_own_codebook()
    {
        using var testbed = new Testbed();
        using var relay = new Relay();
        testbed.WriteReadings(Rows);
        Running[] nodes = testbed.Nodes(relay.Address);
        Running cp = testbed.Cp("--frame-symbols 1 --output out.csv --record run");
        relay.Target = AddressOf(cp);
        cp.Await(() => File.ReadAllText(testbed.Folder.PathOf("out.csv")).Count('\n') > 100);
        Stop(testbed, relay, cp.Kill);

        string[] kept = File.ReadAllLines(testbed.Folder.PathOf("out.csv"));
        string[] decoded = Decode(testbed, "run");
        Assert.Equal(Results(kept.Length - 1), kept);
        Assert.Equal(Results(Math.Max(kept.Length, decoded.Length) - 1), decoded);
        testbed.Cp("--record run --output out.csv --resume").AwaitEnd().AssertRefused("exists", "--force");

        cp = testbed.Cp("--functions min --levels 32");
        using (var stranger = new ControlCall(ControlAddress.Read(AddressOf(cp), null, null)))
        {
            CancellationToken cancel = TestContext.Current.CancellationToken;
            stranger.Send(new FromNode { Join = new Join { ProtocolVersion = 99 } }, cancel);
            Assert.Throws<InputException>(() => stranger.Receive(cancel));
        }
        relay.Target = AddressOf(cp);
        Assert.Contains("speaks version 99", cp.AwaitEnd().AssertCompleted().Error);
        Assert.All(
            cp.Output.Index().Skip(1), line => Assert.StartsWith($"{line.Index},{East(line.Index)},2,", line.Item));
        Assert.Equal(Rows + 1, cp.Output.Length);
        Assert.All(nodes, node => node.AwaitEnd().AssertCompleted());
        Assert.Equal(kept, File.ReadAllLines(testbed.Folder.PathOf("out.csv")));
    }

    [Fact]
    public void A_lost_reader_or_radio_ends_the_computation_point_with_the_cause_and_it_can_be_resumed()
    {
        using var testbed = new Testbed();
        using var relay = new Relay();
        testbed.WriteReadings(Rows);
        testbed.Nodes(relay.Address);

        // The results are several times what a pipe holds, so the reader goes before the last of them.
        Running cp = testbed.CpInShell("set -o pipefail; \"$@\" | head -n 3", "");
        relay.Target = AddressOf(cp);
        Stop(testbed, relay, () => AssertFailed(cp, "standard output", "closed the pipe"));
        Assert.Equal(Results(2), cp.Output);

        string output = testbed.Folder.PathOf("out.csv");
        cp = testbed.Cp("--frame-symbols 1 --output out.csv");
        relay.Target = AddressOf(cp);
        cp.Await(() => File.ReadAllText(output).Count('\n') > 100);
        testbed.Air.Faults.Unplug("cp");
        Stop(testbed, relay, () => AssertFailed(cp, "the radio has gone"));

        cp = testbed.Cp("--output out.csv --resume");
        relay.Target = AddressOf(cp);
        cp.AwaitEnd().AssertCompleted();
        Assert.Equal(Results(Rows), File.ReadAllLines(output));
    }

    [Fact]
    public void A_full_disk_is_named_and_leaves_whole_rows_and_whole_frames()
    {
        using var testbed = new Testbed();
        using var relay = new Relay();
        Outcome trial = Programs.Run(testbed.Folder, "unshare", "-rm", "mount", "-t", "tmpfs", "none", ".");
        Assert.SkipUnless(trial.Status == 0, $"This system allows no mount namespace: {trial.Error}");
        testbed.WriteReadings(Rows);
        testbed.Nodes(relay.Address);
        void Fill(string size, string flags, string file)
        {
            string script =
                $"mkdir -p disk; mount -t tmpfs -o size={size} none disk; \"$@\"; s=$?; cp disk/* .; exit $s";
            Running cp =
                testbed.CpInShell($"exec unshare -rm sh -c '{script}' sh \"$@\"", $"--frame-symbols 8 {flags}");
            relay.Target = AddressOf(cp);
            Stop(testbed, relay, () => AssertFailed(cp, file, "the disk is full"));
        }

        Fill("16k", "--output disk/out.csv", "out.csv");
        string[] lines = File.ReadAllLines(testbed.Folder.PathOf("out.csv"));
        Assert.InRange(lines.Length, 100, Rows);
        Assert.Equal(Results(lines.Length - 1), lines);

        Fill("400k", "--record disk/run --output live.csv", "run.sigmf-");
        lines = File.ReadAllLines(testbed.Folder.PathOf("live.csv"));
        Assert.InRange(lines.Length, 100, Rows);
        Assert.Equal(lines, Decode(testbed, "run"));
    }

    [Fact]
    public void A_radio_that_stalls_for_good_ends_its_program()
    {
        using var job = new LiveJob("sum", "mmse");
        job.Feed(10);
        job.Air.Faults.Stall("node2", TimeSpan.FromHours(1));
        Assert.Equal(0, job.Feed(10).Ok);
        job.Air.Faults.Stall("cp", TimeSpan.FromHours(1));
        job.Node(0).Type("1");
        AssertFailed(job.Node(1), "no samples for 20 s");
        AssertFailed(job.Cp, "no samples for 20 s");
        Assert.Contains("node2 has left: its radio", $"{job.Cp}");
    }

    private static void AssertFailed(Running program, params string[] words)
    {
        Assert.True(program.AwaitEnd().Status == 1, $"{program}");
        Assert.All(["error: ", .. words], (string word) => Assert.Contains(word, program.Log[^1]));
    }

    /// <summary>Keeps the nodes from a port that is no longer the computation point's.</summary>
    private static void Stop(Testbed testbed, Relay relay, Action end)
    {
        end();
        relay.Target = null;
        Running.Await(() => !((string[])["cp", "node1", "node2"]).Any(testbed.Air.IsAttached), () => "a radio is on");
    }

    private static string[] Decode(Testbed testbed, string name) =>
        testbed.Start("veccomp-cp", $"decode {name}.sigmf-meta").AwaitEnd().AssertCompleted().Output.Split('\n');
}
