namespace VecComp.Radio;

/// <summary>When a radio that delivers nothing is given up, at a node or at the computation point.</summary>
internal static class RadioStall
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(20);

    public static RunException Error() =>
        new($"The radio has delivered no samples for {Limit.TotalSeconds} s. Check its cable and power.");
}
