using VecComp.Link.Mac;

namespace VecComp.Tests.Link.Mac;

public class BufferStatusTests
{
    private readonly NodeContext[] nodes = [new(0, "east", new LinkTuning()), new(1, "west", new LinkTuning())];

    // Rows read, negative if that is the whole input. Row 5 is the next, 10 are wanted, and the patience is 2 s.
    [Theory]
    [InlineData(40, 15, 0, 10)]
    [InlineData(40, 8, 0, 3)]
    [InlineData(40, 5, 1.9, null)]
    [InlineData(40, 5, 2, 10)]
    [InlineData(40, null, 1.9, null)]
    [InlineData(40, -5, 0, 10)]
    [InlineData(5, 5, 100, null)]
    [InlineData(-5, -3, 0, 0)]
    [InlineData(-5, 5, 100, null)]
    [InlineData(-5, null, 2, 0)]
    public void Rows_wait_for_a_late_node_until_the_patience_runs_out(int east, int? west, double seconds, int? rows)
    {
        var buffers = new BufferStatus(nodes, TimeSpan.FromSeconds(2), new LinkTuning());
        Report(buffers, east, west);
        int? atOnce = buffers.RowsToSend(5, 10, TimeSpan.Zero);
        Assert.Equal(rows, atOnce ?? buffers.RowsToSend(5, 10, TimeSpan.FromSeconds(seconds)));
    }

    [Fact]
    public void A_node_that_has_lagged_is_waited_for_again_only_once_it_has_every_earlier_row()
    {
        var buffers = new BufferStatus(nodes, TimeSpan.FromSeconds(120), new LinkTuning());
        nodes[1].Lagging = true;
        Report(buffers, 6, 2);
        Assert.Equal(1, buffers.RowsToSend(4, 1, TimeSpan.Zero));
        Report(buffers, 6, 5);
        Assert.Null(buffers.RowsToSend(5, 1, TimeSpan.Zero));
        Report(buffers, 6, 6);
        Assert.Equal((1, false), (buffers.RowsToSend(5, 1, TimeSpan.Zero), nodes[1].Lagging));
    }

    [Theory]
    [InlineData(true, "...")]
    [InlineData(false, "P.P")]
    public void Only_nodes_that_do_not_announce_their_readings_are_polled(bool announce, string polls)
    {
        var buffers = new BufferStatus(nodes, TimeSpan.FromSeconds(2), new LinkTuning());
        StatusReport[] reports = [new(5) { Announces = true }, new(5) { Announces = announce }];
        Array.ForEach(nodes, node => node.Take(reports[node.Index], round: 1));
        buffers.TakeLatest(reports);
        int[] milliseconds = [0, 4, 5];
        Assert.Equal(
            polls, string.Concat(milliseconds.Select(at => buffers.TakePoll(5, 9, new(0, 0, 0, 0, at)) ? 'P' : '.')));
    }

    private void Report(BufferStatus buffers, params int?[] rowsRead)
    {
        StatusReport?[] reports = [.. rowsRead.Select(rows =>
            rows is int read ? new StatusReport(Math.Abs(read), InputEnded: read < 0) { Announces = true } : null)];
        Array.ForEach(nodes, node => node.Take(reports[node.Index], round: 1));
        buffers.TakeLatest(reports);
    }
}
