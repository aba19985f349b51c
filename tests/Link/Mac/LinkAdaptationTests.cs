using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Schemes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Mac;

public class LinkAdaptationTests
{
    private readonly Scripted planned = new(SchemeList.Aligned), fallback = new(SchemeList.Mmse);

    // Verdicts: . unchanged, h holds, r more robust, s stale CSI, F failing. Remedies as in ArqTests.
    [Theory]
    [InlineData("auto", ".hrs", "--rs", "Planned")]
    [InlineData("auto", "FhF", "r-r", "Planned")]
    [InlineData("auto", "FrsF", "rrsr", "Fallback")]
    [InlineData("aligned", "FFF", "---", "Planned")]
    public void Two_failures_with_fresh_csi_start_a_fallback_if_the_mode_is_open(
        string mode, string verdicts, string remedies, string state)
    {
        var adaptation = new LinkAdaptation(Jobs.Plan($"nodes=12 mode={mode}"), planned, () => fallback);
        string given = string.Concat(verdicts.Select(verdict => "-sr"[(int)Frame(adaptation, verdict)]));
        Assert.Equal((remedies, state), (given, $"{adaptation.State}"));
    }

    [Fact]
    public void A_job_too_large_for_the_fallback_stays_in_its_scheme()
    {
        var adaptation = new LinkAdaptation(Jobs.Plan("nodes=12"), planned, () => null);
        Assert.Equal([Remedy.MoreRobust, Remedy.None], [Frame(adaptation, 'F'), Frame(adaptation, 'F')]);
        Assert.Same(planned, adaptation.Controller);
    }

    [Theory]
    [InlineData(0, 128)]
    [InlineData(32, 64)]
    [InlineData(500, 16)]
    public void A_fallback_doubles_each_time_and_halves_again_after_good_frames(int goodFrames, int nextLength)
    {
        var adaptation = new LinkAdaptation(Jobs.Plan("nodes=12"), planned, () => fallback);
        int FallBack()
        {
            while (adaptation.Controller == planned)
                Frame(adaptation, 'F');
            int frames = 0;
            for (; adaptation.Controller == fallback; frames++)
                Frame(adaptation, '.');
            return frames;
        }
        Assert.Equal([16, 32, 64], [FallBack(), FallBack(), FallBack()]);
        for (int frame = 0; frame < goodFrames; frame++)
            Frame(adaptation, 'h');
        Assert.Equal(nextLength, FallBack());
    }

    private static Remedy Frame(LinkAdaptation adaptation, char verdict)
    {
        var controller = (Scripted)adaptation.Controller;
        controller.Next = (Verdict)".hrsF".IndexOf(verdict);
        bool failed = verdict is not ('.' or 'h');
        return adaptation.Review(Reports.Of(Reports.RoundOf(controller.Format), failed ? 'x' : '.'), failed, false);
    }

    private sealed class Scripted(IScheme scheme) : ISchemeController
    {
        public Verdict Next { get; set; }

        public FrameFormat Format => new(scheme, 1, 1);

        public int DataSymbols => 64;

        public double[] GainsDb() => [];

        public Verdict Review(FrameReport frame, bool failed, bool backedOff) => Next;
    }
}
