using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Link.Mac;

public class FallbackTests
{
    [Theory]
    [InlineData(0, 128)]
    [InlineData(32, 64)]
    [InlineData(500, 16)]
    public void A_fallback_doubles_each_time_and_halves_again_after_good_frames(int goodFrames, int nextLength)
    {
        var formats = new FormatChooser(Jobs.Plan("nodes=12 streams=1 spread=2"));
        int FallBack()
        {
            while (formats.Format.IsAligned)
                formats.JudgeAlignment(holds: false);
            int frames = 0;
            for (; !formats.Format.IsAligned; frames++)
                formats.JudgeBlind(25, good: true);
            return frames;
        }
        Assert.Equal([16, 32, 64], [FallBack(), FallBack(), FallBack()]);
        for (int frame = 0; frame < goodFrames; frame++)
            formats.CountGoodAlignedFrame();
        Assert.Equal(nextLength, FallBack());
    }
}
