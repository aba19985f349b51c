using VecComp.Protocol.Control;
using VecComp.Tests.Radio.Soapy;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Link.Mac;

public class NodeTableTests
{
    [Fact]
    public void A_node_that_has_lagged_is_waited_for_again_once_it_has_every_earlier_row()
    {
        var nodes = new Counters();
        var roster = new NodeTable(Jobs.Plan("nodes=2 mode=mmse patience=120").Job, nodes) { Row = 5 };
        roster.Nodes[1].Lagging = true;
        Assert.Equal(1, roster.AwaitRows(1, TestContext.Current.CancellationToken));
        Assert.True(roster.Nodes[1] is { Lagging: false, LastReply.RowsRead: 6 });
    }

    /// <summary>The second node gets the sixth row a little after the first.</summary>
    private sealed class Counters : IControlPlane
    {
        public IReadOnlyList<Reply?> Exchange(IReadOnlyList<Order> orders, CancellationToken cancel) =>
            [new Reply { RowsRead = 6 }, new Reply { RowsRead = orders[1].Round < 4 ? 5 : 6 }];
    }
}
