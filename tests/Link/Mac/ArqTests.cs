using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Schemes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Mac;

public class ArqTests
{
    private static readonly Round Round = Reports.RoundOf(new FrameFormat(SchemeList.Mmse, 1, 1));

    // Outcomes are those of Reports.Of. Remedies: - none, s a new sounding, r more robust. Then R for each repeat.
    [Theory]
    [InlineData("...", "---", "...")]
    [InlineData("x.", "--", "R.")]
    [InlineData("xxxx.x.", "-------", "R....R.")]
    [InlineData("uuuu", "----", "RR..")]
    [InlineData("xxxxxxx", "rrrrrrr", "RRRRR.R")]
    [InlineData("xxxxxxxx", "ssssssss", "RRRRR...")]
    [InlineData("xxxx", "--r-", "R.R.")]
    [InlineData("..", "rs", "..")]
    public void A_failed_frame_is_repeated_while_there_is_reason_to_expect_better(
        string outcomes, string remedies, string repeats)
    {
        var arq = new Arq(new LinkTuning(), failedMissRate: 0.01);
        RowSpan? again = null;
        string decided = string.Concat(outcomes.Zip(remedies, (outcome, remedy) =>
        {
            Round round = Round with { Rows = again ?? new RowSpan(0, 16) };
            again = arq.Repeat(Reports.Of(round, outcome), (Remedy)"-sr".IndexOf(remedy));
            return again is null ? '.' : 'R';
        }));
        Assert.Equal((repeats, repeats.Count('R')), (decided, arq.RepeatedFrames));
    }

    [Fact]
    public void The_faults_of_hosts_have_a_limit_of_their_own_and_use_up_no_attempt()
    {
        var arq = new Arq(new LinkTuning { MostHostFaults = 2 }, 0.01);
        Assert.Equal(new RowSpan(32, 16, 1, 2), arq.RepeatAfterHostFault(new RowSpan(32, 16, 1, 1)));
        Assert.Null(arq.RepeatAfterHostFault(new RowSpan(32, 16, 1, 2)));
        Assert.Equal(ArqState.Healthy, arq.State);
    }

    [Fact]
    public void A_clean_frame_still_fails_if_it_is_not_the_sum_that_was_granted()
    {
        var arq = new Arq(new LinkTuning(), 0.01);
        FrameReport good = Reports.Of(Round, '.');
        Assert.False(arq.HasFailed(good));
        Assert.True(arq.HasFailed(good with { Round = Round with { Senders = [true, false] } }));
        Assert.True(arq.HasFailed(good with { Round = Round with { Data = good.Data with { PowerLimited = true } } }));
    }
}
