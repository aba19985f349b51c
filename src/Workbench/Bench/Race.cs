using System.Diagnostics;

namespace VecComp.Workbench.Bench;

/// <summary>Times pieces of work in turn, so that other load on the host affects them all alike.</summary>
internal static class Race
{
    /// <summary>Each runs so long before the next has its turn, which lets it warm the caches.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(10);

    /// <summary>For each piece of work, the seconds of its quickest run: the one that was least disturbed.</summary>
    public static double[] BestSeconds(TimeSpan duration, CancellationToken cancel, params Action[] works)
    {
        double[] best = [.. works.Select(_ => double.PositiveInfinity)];
        var clock = Stopwatch.StartNew();
        for (int lap = 0; lap < 3 || clock.Elapsed < duration; lap++)
        {
            for (int index = 0; index < works.Length; index++)
            {
                cancel.ThrowIfCancellationRequested();
                TimeSpan end = clock.Elapsed + Turn;
                do
                {
                    long start = Stopwatch.GetTimestamp();
                    works[index]();
                    double seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
                    best[index] = Math.Min(best[index], seconds);
                }
                while (clock.Elapsed < end);
            }
        }
        return best;
    }
}
