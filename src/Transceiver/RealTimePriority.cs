using System.Diagnostics;
using System.Runtime.InteropServices;
using Serilog;

namespace VecComp.Transceiver;

/// <summary>
/// SCHED_FIFO for a radio's thread, and for no other. The runtime's own threads spin before they sleep, so under a
/// real-time policy they would starve whatever they wait for, and can freeze the host.
/// </summary>
internal sealed partial class RealTimePriority
{
    private const int Ordinary = 0, Fifo = 1, RoundRobin = 2, ResetOnFork = 0x40000000, ThreadCpuClock = 3;

    /// <summary>Above every ordinary thread, and below the kernel's interrupt threads at 50.</summary>
    private const int UsualPriority = 10;

    /// <summary>A radio's thread that hardly sleeps has fallen behind for good, and must not hold a core.</summary>
    private const double MostBusyShare = 0.9;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(500);

    private static int priority = UsualPriority;

    private (long Timestamp, double CpuSeconds)? watchedSince;

    /// <summary>Takes the priority for the calling thread, where the system allows it.</summary>
    public RealTimePriority()
    {
        if (OperatingSystem.IsLinux() && SetScheduler(0, Fifo | ResetOnFork, in priority) == 0)
            watchedSince = (Stopwatch.GetTimestamp(), CpuSeconds());
        else
            Log.Information("The radio's thread has no real-time priority. 'ulimit -r {Least}' allows one.", priority);
    }

    /// <summary>
    /// If the program was started under <c>chrt</c>, keeps that priority for the radio's thread alone.
    /// </summary>
    public static void ReserveForRadio()
    {
        if (!OperatingSystem.IsLinux() || (GetScheduler(0) & ~ResetOnFork) is not (Fifo or RoundRobin))
            return;
        priority = GetParameter(0, out int given) == 0 ? given : priority;

        // Twice, for a thread that was started by one that the first pass had not reached.
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (string thread in Directory.GetDirectories("/proc/self/task"))
                _ = SetScheduler(int.Parse(Path.GetFileName(thread), provider: null), Ordinary, 0);
        }
    }

    /// <summary>The watchdog, which the thread calls in every pass of its loop.</summary>
    public void Watch()
    {
        if (watchedSince is not var (timestamp, cpuSeconds) || Stopwatch.GetElapsedTime(timestamp) < WatchInterval)
            return;
        bool busy = CpuSeconds() - cpuSeconds > MostBusyShare * Stopwatch.GetElapsedTime(timestamp).TotalSeconds;
        watchedSince = busy ? null : (Stopwatch.GetTimestamp(), CpuSeconds());
        if (busy && SetScheduler(0, Ordinary | ResetOnFork, 0) == 0)
        {
            Log.Warning(
                "The radio's thread takes a whole core, and gives up its real-time priority. Lower the sample rate.");
        }
    }

    private static double CpuSeconds()
    {
        Span<nint> time = stackalloc nint[2];
        return GetTime(ThreadCpuClock, time) == 0 ? time[0] + (1e-9 * time[1]) : 0;
    }

    [LibraryImport("libc", EntryPoint = "sched_setscheduler")]
    private static partial int SetScheduler(int thread, int policy, in int priority);

    [LibraryImport("libc", EntryPoint = "sched_getscheduler")]
    private static partial int GetScheduler(int thread);

    [LibraryImport("libc", EntryPoint = "sched_getparam")]
    private static partial int GetParameter(int thread, out int priority);

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int GetTime(int clock, Span<nint> time);
}
