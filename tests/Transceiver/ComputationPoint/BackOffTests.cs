using VecComp.Files.Readings;
using VecComp.Link.Planning;
using VecComp.Protocol.Control;
using VecComp.Simulator;
using VecComp.Tests.Radio.Soapy;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Transceiver.ComputationPoint;

public class BackOffTests
{
    [Fact]
    public void A_node_that_rejoins_a_clipping_receiver_is_ranged_and_sounded_at_the_back_off()
    {
        var rig = new Rejoining();
        rig.RoundRunner.Run([], default);
        Assert.Equal([Duty.Range, Duty.Sound], rig.AfterRestart.Select(sent => sent.Duty).Distinct().Order());
        Assert.All(rig.AfterRestart, sent => Assert.True(sent.BackOffDb >= 3 && sent.GainDb == -sent.BackOffDb));

        // The SNR is that at nominal power, so the back-off must not show in it.
        Assert.All(rig.RoundRunner.NodeTable.Nodes, node => Assert.InRange(node.LatestReachDb!.Value, 25 - 5, 25 + 5));
    }

    /// <summary>The receive gain is 21 dB too high, and the first node restarts in the fourth frame.</summary>
    private sealed class Rejoining : IControlPlane
    {
        private readonly MemoryTestbed testbed;
        private readonly int restartRow;

        public Rejoining()
        {
            Plan plan = Jobs.Plan("nodes=6 mode=aligned streams=1 spread=1 frame_symbols=8");
            restartRow = 3 * plan.Link.RowsPerFrame(plan.Scheme.Format);
            testbed = new MemoryTestbed(
                plan.Link,
                MemoryRun.WorldFor(plan) with { LoadNodes = 0.05 },
                new ReadingsTable(plan.Job.NodeNames, Jobs.Clustered(6, 2 * restartRow)));
            RoundRunner = new RoundRunner(plan, testbed.Radio, this);
        }

        public RoundRunner RoundRunner { get; }

        public List<(Duty Duty, double GainDb, double BackOffDb)> AfterRestart { get; } = [];

        public IReadOnlyList<Reply?> Exchange(IReadOnlyList<Order> orders, CancellationToken cancel)
        {
            if (orders[0].FirstRow >= restartRow && testbed.Nodes[0].Restarts == 0)
            {
                testbed.Switch(0, on: false);
                testbed.Switch(0, on: true);
            }
            if (testbed.Nodes[0].Restarts > 0 && orders[0].Duty is Duty.Range or Duty.Sound)
                AfterRestart.Add((orders[0].Duty, orders[0].GainDb, RoundRunner.BackOffDb));
            return testbed.Exchange(orders, cancel);
        }
    }
}
