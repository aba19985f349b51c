using System.Runtime;

namespace VecComp.Transceiver;

/// <summary>
/// Scheduled garbage collection. A radio's thread collects the youngest generation just after it has handed a burst
/// over, when nothing is due for most of a round, and long before the runtime would choose a moment of its own.
/// </summary>
internal static class GcSchedule
{
    /// <summary>A quarter of the budget that the programs' runtime options give that generation.</summary>
    private const long BytesBetween = 4 << 20;

    private static long dueAtBytes;

    /// <summary>Only the programs set this: the library leaves its caller's collector alone.</summary>
    public static bool IsEnabled { get; set; }

    /// <summary>Moves what start-up left to the oldest generation, where later collections do not look.</summary>
    public static void Settle()
    {
        if (!IsEnabled)
            return;
        GC.Collect();
        GC.Collect(1);
        GCSettings.LatencyMode = GCLatencyMode.SustainedLowLatency;
        dueAtBytes = 0;
        CollectIfDue();
    }

    public static void CollectIfDue()
    {
        long allocated = GC.GetTotalAllocatedBytes();
        if (!IsEnabled || allocated < dueAtBytes)
            return;
        dueAtBytes = allocated + BytesBetween;
        GC.Collect(0);
    }
}
