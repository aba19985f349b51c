using VecComp.Coding;
using VecComp.Link.Frames;
using VecComp.Link.Planning;
using VecComp.Link.Schemes.Aligned;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.Aligned;

public class RankAdaptationTests
{
    [Theory]
    [InlineData("", "2×1 1×1 1×2")]
    [InlineData("streams=2", "2×1 2×2")]
    [InlineData("spread=1", "2×1 1×1")]
    [InlineData("streams=1 spread=1", "1×1")]
    public void The_rank_falls_before_signalling_turns_real_and_both_return_after_256_good_frames(
        string keys, string formats)
    {
        Plan plan = Jobs.Plan($"nodes=12 mode=aligned {keys}");
        var rank = new RankAdaptation(plan);
        List<FrameFormat> steps = [rank.Format];
        while (rank.StepDown())
            steps.Add(rank.Format);
        Assert.Equal(formats, string.Join(' ', steps.Select(step => $"{step.Streams}×{step.Spread}")));

        for (int frame = 0; frame < 256; frame++)
        {
            Assert.Equal(steps[^1], rank.Format);
            rank.TakeGoodFrame();
        }
        Assert.Equal(steps[0], rank.Format);
    }

    // One level in 64 raises the alarm, so its codeword has 63 times the mean energy: 18 dB, against a limit of 5 dB,
    // or with one antenna 20·log(0.8/0.125) − 12 = 4.1 dB.
    [Theory]
    [InlineData("coding=histogram", 0)]
    [InlineData("functions=count(>62) coding=pam missing=false", 13)]
    [InlineData("functions=count(>62) coding=pam missing=false tx=1", 13.9)]
    public void Headroom_starts_from_the_loudest_codeword_rises_by_6_dB_at_most_and_decays(string keys, double db)
    {
        var rank = new RankAdaptation(Jobs.Plan($"nodes=4 mode=aligned levels=64 {keys}"));
        Assert.Equal(db, rank.HeadroomDb, 0.05);
        Assert.Equal(6, Enumerable.Range(0, 9).Count(_ => rank.RaiseHeadroom()));
        for (int frame = 0; frame < 64; frame++)
            rank.TakeGoodFrame();
        Assert.Equal(db + 4, rank.HeadroomDb, 0.05);
    }

    [Theory]
    [InlineData("coding=histogram levels=5")]
    [InlineData("coding=histogram missing=false")]
    [InlineData("functions=mean,variance coding=qam levels=100")]
    [InlineData("functions=count(>13),sum coding=pam missing=false")]
    [InlineData("functions=max coding=designed levels=3")]
    public void No_codeword_is_louder_than_the_codes_peak_and_the_loudest_is_near_it(string keys)
    {
        Code code = Jobs.Plan($"nodes=3 mode=mmse {keys}").Link.Code;
        double loudest = Enumerable.Range(0, 3 * code.Quantiser.Levels).Max(index => Enumerable.Range(0, code.Slots)
            .Average(slot => Math.Pow(code.Point(index % 3, index / 3, slot).Magnitude, 2)));
        Assert.InRange(loudest / code.PeakEnergy, 0.6, 1 + 1e-9);
    }
}
