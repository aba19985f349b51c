using VecComp.Files.Readings;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Transceiver.ComputationPoint;

public class BackOffTests
{
    [Fact]
    public void A_node_that_rejoins_a_clipping_receiver_is_ranged_and_sounded_at_the_back_off()
    {
        var rig = new Rejoining();
        rig.Runner.Run([], default);
        Assert.Equal(
            [GrantKind.Ranging, GrantKind.Sounding], rig.AfterRestart.Select(sent => sent.Kind).Distinct().Order());
        Assert.All(rig.AfterRestart, sent => Assert.True(sent.BackOffDb >= 3 && sent.GainDb == -sent.BackOffDb));

        // The SNR is that at nominal power, so the back-off must not show in it.
        Assert.All(rig.Runner.Scheduler.Nodes, node => Assert.InRange(node.LatestPilots!.Value.NominalSnrDb, 20, 30));
    }

    /// <summary>The receive gain is 21 dB too high, and the first node restarts in the fourth frame.</summary>
    private sealed class Rejoining : IInstantControlPlane
    {
        private readonly MemoryTestbed testbed;
        private readonly int restartRow;

        public Rejoining()
        {
            Plan plan = Jobs.Plan("nodes=6 mode=aligned streams=1 spread=1 frame_symbols=8");
            restartRow = 3 * plan.Link.RowsPerFrame(plan.Format);
            testbed = new MemoryTestbed(
                plan.Link,
                MemoryRun.WorldFor(plan) with { LoadNodes = 0.05 },
                new ReadingsTable(plan.Job.NodeNames, Jobs.Clustered(6, 2 * restartRow)));
            Runner = new RoundRunner(plan, testbed.Radio, this);
        }

        public RoundRunner Runner { get; }

        public List<(GrantKind Kind, double GainDb, double BackOffDb)> AfterRestart { get; } = [];

        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            if (grants[0].FirstRow >= restartRow && testbed.Nodes[0].Restarts == 0)
            {
                testbed.Switch(0, on: false);
                testbed.Switch(0, on: true);
            }
            if (testbed.Nodes[0].Restarts > 0 && grants[0].Kind is GrantKind.Ranging or GrantKind.Sounding)
                AfterRestart.Add((grants[0].Kind, grants[0].GainDb, Runner.Scheduler.Power.BackOffDb));
            return testbed.Exchange(grants, cancel);
        }
    }
}
