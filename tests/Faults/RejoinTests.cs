using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Receiver;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Faults;

public class RejoinTests
{
    private const int FramesPerLife = 4;

    /// <summary>
    /// Pilots cannot show a whole turn between their blocks, and one turn over a histogram's slots makes a level into
    /// another. A frame here is one tile, so a node that is off in frequency by one turn a frame does just that.
    /// </summary>
    [Theory]
    [InlineData(28, 0.9)]
    [InlineData(30, 0.05)]
    public void A_node_that_has_heard_only_a_few_faint_beacons_spoils_no_ok_row(double lossDb, double okShare)
    {
        var plan = Jobs.Plan("nodes=3 mode=mmse streams=1 spread=104");
        double[][] readings = Jobs.Clustered(3, 30 * FramesPerLife * plan.Link.RowsPerFrame(plan.Format));
        var testbed =
            new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), new ReadingsTable(plan.Job.NodeNames, readings));
        testbed.World.CommonLossDb = lossDb;
        var restarter = new Restarter(testbed, readings);
        new RoundRunner(plan, testbed.Radio, testbed).Run([restarter], TestContext.Current.CancellationToken);
        Assert.Equal(0, restarter.WrongAndOk);
        Assert.InRange(restarter.Ok, okShare * readings.Length, readings.Length);
    }

    private sealed class Restarter(MemoryTestbed testbed, double[][] readings) : IResultSink
    {
        private readonly double[] values = new double[4];
        private int frames;

        public int Ok { get; private set; }

        public int WrongAndOk { get; private set; }

        public void Accept(Reception reception)
        {
            for (int row = 0; row < reception.Round.Rows; row++)
            {
                if (reception.StatusOf(row) != RowStatus.Ok)
                    continue;
                reception.CopyValues(row, values);
                Ok++;
                bool exact = Jobs.IsExact(readings[reception.Round.FirstRow + row], values, reception.Rows.Nodes[row]);
                WrongAndOk += exact ? 0 : 1;
            }
            if (++frames % FramesPerLife == 0)
            {
                testbed.Switch(2, on: false);
                testbed.Switch(2, on: true);
            }
        }
    }
}
