namespace VecComp.Common;

internal static class Times
{
    /// <summary>Null stands for never.</summary>
    public static TimeSpan? Earliest(params TimeSpan?[] times) => times.Min();
}
