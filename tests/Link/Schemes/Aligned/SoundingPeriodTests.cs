using VecComp.Link.Mac;
using VecComp.Link.Schemes.Aligned;

namespace VecComp.Tests.Link.Schemes.Aligned;

public class SoundingPeriodTests
{
    private const double Never = double.PositiveInfinity;

    /// <param name="frames">Each sounding's frames: a dot is good, m misses, and s is stale.</param>
    [Theory]
    [InlineData(Never, "..s ....", Never)]
    [InlineData(Never, "..s ...s", 3)]
    [InlineData(Never, "s ........................................s", Never)]
    [InlineData(4, ".s", 1)]
    [InlineData(4, ".... ....", 6)]
    [InlineData(4, ".... ...m ....", 4)]
    [InlineData(1, ". . . . . . .", 1)]
    [InlineData(1, ". . . . . . . .", 2)]
    public void The_period_falls_to_what_the_CSI_lasted_and_grows_while_it_holds(
        double planned, string frames, double after)
    {
        var period = new SoundingPeriod(new LinkTuning(), planned);
        foreach ((int index, char frame) in frames.Split(' ').SelectMany(sounding => sounding.Index()))
            period.TakeFrame(index + 1, stale: frame == 's', missing: frame != '.');
        Assert.Equal(after, period.Frames);
    }
}
