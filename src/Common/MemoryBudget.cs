namespace VecComp.Common;

/// <summary>Refuses work that would not fit in memory before it starts, rather than have it killed halfway.</summary>
internal static class MemoryBudget
{
    private const double Megabyte = 1 << 20;

    /// <summary>The host's memory, or less under a container's limit or DOTNET_GCHeapHardLimit.</summary>
    public static long AvailableBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Nine tenths of the host's or container's memory: what several processes may take together.</summary>
    public static long SharedBytes { get; } = GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes;

    /// <param name="work">The subject of the message.</param>
    /// <param name="remedy">What would need less.</param>
    public static void Require(double bytes, string work, string remedy)
    {
        if (bytes > AvailableBytes)
        {
            throw new InputException(
                $"{work} needs about {bytes / Megabyte:N0} MB of memory, and this process may use " +
                $"{AvailableBytes / Megabyte:N0} MB. {remedy}");
        }
    }
}
