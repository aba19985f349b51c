using VecComp.Common;

namespace VecComp.Tests.Faults;

/// <summary>Faults that a run must outlive, one after another on the real programs.</summary>
public class RecoveryTests
{
    private const int Rows = 200;

    [Theory]
    [InlineData("mmse")]
    [InlineData("aligned")]
    [InlineData("reciprocal")]
    public void Through_every_fault_each_row_comes_once_with_a_true_status_and_service_is_soon_back(string mode)
    {
        using var job = new LiveJob("sum", mode, "--frame-symbols 16");
        var mishaps = new Mishaps(job, new SeededRandom(1), Rows);
        foreach (Mishap mishap in Enum.GetValues<Mishap>())
        {
            int before = job.Rounds;
            mishaps.Stage(mishap);
            if (mishap is Mishap.CpOverflows or Mishap.NodeOverflows)
                Assert.True(job.Rounds - before > 1, $"{mishap} has missed the frame");
            Assert.True(job.Recover() <= LiveJob.MostRounds, $"No service after {mishap}: {job.Cp}");
            job.Excused = null;
            Assert.True(job.Feed(Rows).Whole >= 0.95 * Rows, $"Poor service after {mishap}: {job.Cp}");
            Assert.True(job.Lies.Count == 0, $"{mishap}: {string.Join('\n', job.Lies)}");
        }
        job.Finish();

        // Mending and ARQ may well cure all the interference, and then there is nothing to say of it.
        Assert.All(
            ["no readings of node", "hears far less", "The receiver clips", "has left", "has not answered"],
            (string words) => Assert.Contains(words, $"{job.Cp}"));
    }

    [Fact]
    public void Rows_that_no_repeat_can_save_are_marked_and_the_log_says_why()
    {
        using var job = new LiveJob("sum", "mmse", "--frame-symbols 16 --streams 2 --spread 3");
        job.Air.Faults.SetCommonLoss(17);
        Verdicts rows = job.Feed(Rows) + job.Feed(Rows) + job.Feed(Rows);
        Assert.InRange(rows.Ok, 0, Rows);
        Assert.Empty(job.Lies);
        job.Cp.AwaitLog("their check fails, through interference, clipping or too weak a signal");
    }
}
