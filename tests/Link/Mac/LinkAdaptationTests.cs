using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Schemes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Mac;

public class LinkAdaptationTests
{
    private readonly Scripted planned = new(SchemeList.Aligned), fallback = new(SchemeList.Mmse);

    // Verdicts: . unchanged, h holds, r more robust, s stale CSI, F failing. Remedies as in ArqTests, and o
    // for another scheme.
    [Theory]
    [InlineData("auto", ".hrs", "--rs", "Planned")]
    [InlineData("auto", "FhF", "r-r", "Planned")]
    [InlineData("auto", "FrsF", "rrso", "Fallback")]
    [InlineData("aligned", "FFF", "---", "Planned")]
    public void Two_failures_with_fresh_csi_start_a_fallback_if_the_mode_is_open(
        string mode, string verdicts, string remedies, string state)
    {
        var adaptation = new LinkAdaptation(Jobs.Plan($"nodes=12 mode={mode}"), planned, new Ladder(fallback));
        string given = string.Concat(verdicts.Select(verdict => "-sro"[(int)Frame(adaptation, verdict)]));
        Assert.Equal((remedies, state), (given, $"{adaptation.State}"));
    }

    [Fact]
    public void A_job_too_large_for_the_fallback_stays_in_its_scheme()
    {
        var adaptation = new LinkAdaptation(Jobs.Plan("nodes=12"), planned, new Ladder(null));
        Assert.Equal([Remedy.MoreRobust, Remedy.None], [Frame(adaptation, 'F'), Frame(adaptation, 'F')]);
        Assert.Same(planned, adaptation.Controller);
    }

    [Theory]
    [InlineData(0, 128)]
    [InlineData(32, 64)]
    [InlineData(500, 16)]
    public void A_fallback_doubles_each_time_and_halves_again_after_good_frames(int goodFrames, int nextLength)
    {
        var adaptation = new LinkAdaptation(Jobs.Plan("nodes=12"), planned, new Ladder(fallback));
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

    [Theory]
    [InlineData(0.01, "aligned")]
    [InlineData(5, "mmse")]
    public void A_scheme_that_measures_the_motion_tries_a_cheaper_one_only_in_a_still_room(double doppler, string mode)
    {
        fallback.DopplerHz = doppler;
        var adaptation = new LinkAdaptation(Jobs.Plan("nodes=12"), fallback, new Ladder(null, inStillAir: planned));
        for (int frame = 0; frame < 16; frame++)
            Frame(adaptation, 'h');
        Assert.Equal(mode, adaptation.Controller.Format.Scheme.Name);
    }

    private static Remedy Frame(LinkAdaptation adaptation, char verdict)
    {
        var controller = (Scripted)adaptation.Controller;
        controller.Next = (Verdict)".hrsF".IndexOf(verdict);
        bool failed = verdict is not ('.' or 'h');
        return adaptation.Review(Reports.Of(Reports.RoundOf(controller.Format), failed ? 'x' : '.'), failed, false);
    }

    private sealed class Ladder(Scripted? below, Scripted? inStillAir = null) : ISchemeLadder
    {
        public ISchemeController? Below(IScheme scheme) => below;

        public bool IsDearerThanBelow(FrameFormat format, double framesPerSounding) => false;

        public ISchemeController? Above(FrameFormat format, double dopplerHz) => dopplerHz < 0.1 ? inStillAir : null;
    }

    private sealed class Scripted(IScheme scheme) : ISchemeController
    {
        public Verdict Next { get; set; }

        public double? DopplerHz { get; set; }

        public FrameFormat Format => new(scheme, 1, 1);

        public int DataSymbols => 64;

        public double[] GainsDb() => [];

        public Verdict Review(FrameReport frame, bool failed, bool backedOff) => Next;
    }
}
