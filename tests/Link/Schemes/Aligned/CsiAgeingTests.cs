using VecComp.Link.Mac;
using VecComp.Link.Schemes.Aligned;

namespace VecComp.Tests.Link.Schemes.Aligned;

public class CsiAgeingTests
{
    // A digit is a frame with that error, which misses from 4 up; | is a sounding. Then S where the CSI is stale.
    [Theory]
    [InlineData("1213", "....", "Holding")]
    [InlineData("2234", "...S", "Missing")]
    [InlineData("3444", "....", "Missing")]
    [InlineData("14|4", ".S|.", "Missing")]
    [InlineData("47|4|4", ".S|S|S", "Fleeting")]
    [InlineData("47|1|4", ".S|.|.", "Missing")]
    public void Csi_is_stale_when_frames_miss_and_the_error_has_grown_by_half(string frames, string stale, string state)
    {
        var ageing = new CsiAgeing(new LinkTuning());
        string found = string.Concat(frames.Select(frame =>
        {
            if (frame != '|')
                return ageing.TakeFrame(frame - '0', missing: frame >= '4') ? 'S' : '.';
            ageing.TakeSounding();
            return '|';
        }));
        Assert.Equal((stale, state), (found, $"{ageing.State}"));
    }
}
