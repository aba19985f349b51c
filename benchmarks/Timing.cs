using System.Diagnostics;
using System.Runtime.InteropServices;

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

    /// <summary>The least processor time of several runs, with that of the programs that they ran.</summary>
    public static double BestCpuSeconds(int runs, Action work) => Enumerable.Range(0, runs).Min(_ =>
    {
        double before = CpuSeconds();
        work();
        return CpuSeconds() - before;
    });

    private static double CpuSeconds()
    {
        // struct rusage starts with user and system time, each in seconds and microseconds.
        const int Children = -1;
        long[] usage = new long[18];
        return GetUsage(Children, usage) == 0
            ? Environment.CpuUsage.TotalTime.TotalSeconds + usage[0] + usage[2] + ((usage[1] + usage[3]) / 1e6)
            : throw new InvalidOperationException("getrusage failed.");
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetUsage(int who, [Out] long[] usage);
}
