using System.Diagnostics;

namespace VecComp.Benchmarks;

internal static class Timing
{
    /// <summary>The wall time of the quickest of several runs, which is the least disturbed by other work.</summary>
    public static double BestSeconds(int runs, Action work) => Enumerable.Range(0, runs).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });
}
