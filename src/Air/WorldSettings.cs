using VecComp.Channels;
using VecComp.Files.Settings;

namespace VecComp.Air;

/// <summary>Everything that decides a simulated world.</summary>
internal sealed record WorldSettings : Conditions
{
    public WorldSettings()
    {
    }

    public WorldSettings(Conditions conditions)
        : base(conditions)
    {
    }

    /// <summary>
    /// Stands for the operator's choice of receive gain at the computation point: this many nodes' power, with the
    /// noise, comes to −18 dBFS.
    /// </summary>
    public double LoadNodes { get; init; } = 8;

    public static new WorldSettings Read(SettingsFile settings) => new(Conditions.Read(settings));
}
