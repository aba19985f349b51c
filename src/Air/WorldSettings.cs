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
        : base(conditions) => Seed = conditions.WorldSeed ?? conditions.Seed;

    /// <summary>
    /// Stands for the operator's choice of receive gain at the computation point: this many nodes' power, with the
    /// noise, comes to −18 dBFS.
    /// </summary>
    public double LoadNodes { get; init; } = 8;

    public static WorldSettings Read(SettingsFile settings) => new(ConditionKeys.Read(settings));

    /// <summary>The stated loss of the node of this name, and the one that is drawn for it.</summary>
    public double PathLossOf(string node) => PathLossOf(World.NodeIndex(node) ?? int.MaxValue)
        + SeededRandom.For(Seed, $"path loss {node}").NextUniform(0, PathLossSpreadDb);
}
