using VecComp.Common;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Mac;

public class PowerControlTests
{
    private static readonly Plan Plan = Jobs.Plan("nodes=3 mode=mmse");

    [Theory]
    [InlineData(new[] { 20.0, 22, 30 }, 0, new[] { 2.0, 0, -8 })]
    [InlineData(new[] { 10.0, 22, 30 }, 0, new[] { 3.0, -9, -17 })]
    [InlineData(new[] { 10.0, 22, 30 }, 6, new[] { 3.0, -3, -11 })]
    [InlineData(new[] { 0.0, 0, 60 }, 0, new[] { 0.0, 0, -40 })]
    public void Nodes_are_brought_to_the_median_or_as_near_as_the_weakest_allows(
        double[] snrsDb, double toleranceDb, double[] gainsDb)
    {
        NodeContext[] nodes = [.. snrsDb.Select((snrDb, index) =>
        {
            var node = new NodeContext(index, "", Plan.Tuning);
            node.Timing.TakeRanging(0);
            node.Take(new(true, Decibels.ToPower(snrDb - 5), 0), new Grant(1, GrantKind.Data, 0) { GainDb = -5 });
            return node;
        })];
        double[] given = new PowerControl(Plan, nodes).GainsDb(toleranceDb);
        Assert.Equal(gainsDb, given.Select(gain => Math.Round(gain, 9) + 0));
    }

    // c clips, . has peaks at 0.6 of full scale, q at 0.3; o clips, but was granted before any back-off.
    [Theory]
    [InlineData("..q", 0, "Nominal", false)]
    [InlineData("c", 3, "BackedOff", true)]
    [InlineData("cc..", 6, "BackedOff", false)]
    [InlineData("ccq", 3, "BackedOff", false)]
    [InlineData("coo", 3, "BackedOff", true)]
    [InlineData("cccccc", 18, "AtLimit", true)]
    [InlineData("ccccccc", 18, "AtLimit", false)]
    public void Clipping_backs_all_nodes_off_once_a_frame_and_low_peaks_release_them(
        string frames, double backOffDb, string state, bool lastIsCured)
    {
        var power = new PowerControl(Plan, []);
        bool[] cured = [.. frames.Select(frame => power.TakeLevel(
            frame switch { '.' => Reports.Clean, 'q' => new ReceiveLevel(0.3, 0), _ => Reports.Clipped },
            frame == 'o' ? 0 : power.BackOffDb))];
        Assert.Equal((backOffDb, state, lastIsCured), (power.BackOffDb, $"{power.State}", cured[^1]));
    }
}
