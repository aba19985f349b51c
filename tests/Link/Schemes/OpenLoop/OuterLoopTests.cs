using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Schemes;
using VecComp.Link.Schemes.OpenLoop;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.OpenLoop;

public class OuterLoopTests
{
    [Theory]
    [InlineData("x.x.", 0, 0, 64)]
    [InlineData("xx", 0, 3, 32)]
    [InlineData("xxxx", 0, 6, 16)]
    [InlineData("xxxxxxxxxxxx", 0, 12, 16)]
    [InlineData("xxxx", 31, 6, 16)]
    [InlineData("xxxx", 32, 3, 32)]
    [InlineData("xxxx", 100, 0, 64)]
    public void Failures_at_a_good_snr_raise_the_offset_and_shorten_frames_until_a_run_of_good_ones(
        string outcomes, int goodFrames, double offsetDb, int dataSymbols)
    {
        OuterLoop loop = Loop("");
        foreach (char outcome in outcomes + new string('.', goodFrames))
            Frame(loop, outcome, 25);
        Assert.Equal((offsetDb, dataSymbols), (loop.OffsetDb, loop.DataSymbols));
    }

    [Theory]
    [InlineData("", 'x', 10, -1, "MoreRobust")]
    [InlineData("", 'x', 24, 0, "Unchanged")]
    [InlineData("", '.', 10, 0, "Unchanged")]
    [InlineData("snr=10", '.', 25, 1, "Unchanged")]
    [InlineData("snr=10", 'x', 25, 0, "Unchanged")]
    [InlineData("spread=2", 'x', 10, 0, "Unchanged")]
    public void The_rate_falls_with_the_snr_when_frames_fail_and_rises_with_it_when_they_do_not(
        string keys, char outcome, double snrDb, int rateChange, string verdict)
    {
        OuterLoop loop = Loop(keys);
        int before = loop.Format.PerSymbol;
        Assert.Equal(verdict, $"{Frame(loop, outcome, snrDb)}");
        Assert.Equal(rateChange, Math.Sign(loop.Format.PerSymbol - before));
    }

    private static OuterLoop Loop(string keys)
    {
        Plan plan = Jobs.Plan($"nodes=4 mode=mmse streams=1 {keys}");
        return new OuterLoop(plan, new PowerControl(plan, []));
    }

    private static Verdict Frame(OuterLoop loop, char outcome, double snrDb) =>
        loop.Review(Reports.Of(Reports.RoundOf(loop.Format), outcome, snrDb), outcome == 'x', backedOff: false);
}
