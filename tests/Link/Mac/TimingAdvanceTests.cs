using VecComp.Link.Mac;

namespace VecComp.Tests.Link.Mac;

public class TimingAdvanceTests
{
    // R a ranging that is heard, r one that is not, B and b the same for a burst, ! the node restarts.
    [Theory]
    [InlineData("", "Acquiring")]
    [InlineData("R", "Tracking")]
    [InlineData("rr", "Acquiring")]
    [InlineData("rrr", "Unreachable")]
    [InlineData("rrrrR", "Tracking")]
    [InlineData("rrr!", "Acquiring")]
    [InlineData("RbBb", "Tracking")]
    [InlineData("Rbb", "Acquiring")]
    [InlineData("RbbRb", "Tracking")]
    [InlineData("RB!", "Acquiring")]
    public void Rangings_and_bursts_decide_the_state(string events, string state)
    {
        var timing = new TimingAdvance(new LinkTuning());
        foreach (char happened in events)
        {
            if (happened is 'R' or 'r')
                timing.TakeRanging(happened == 'R' ? 100 : null);
            else if (happened is 'B' or 'b')
                timing.TakeBurst(happened == 'B');
            else
                timing.Reset();
        }
        Assert.Equal(state, $"{timing.State}");
    }

    [Theory]
    [InlineData(0.9, 100, 100)]
    [InlineData(6, 100, 103)]
    [InlineData(-6, 100, 97)]
    [InlineData(6, 94, 100)]
    [InlineData(4000, 100, 960)]
    [InlineData(-4000, 100, -64)]
    public void Half_of_an_offset_is_corrected_unless_that_was_done_since_the_grant(
        double offset, double granted, double advance)
    {
        var timing = new TimingAdvance(new LinkTuning());
        timing.TakeRanging(100);
        timing.Correct(offset, granted);
        Assert.Equal(advance, timing.Samples);
    }
}
