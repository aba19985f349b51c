namespace VecComp.ComputationPoint.Dashboard;

/// <summary>The page's controls over the simulated air and its nodes. Any thread may call it.</summary>
internal interface ISimulationControls
{
    ControlsView View { get; }

    /// <exception cref="InputException">The request is invalid, and nothing has changed.</exception>
    void Apply(ControlRequest request);
}

/// <summary>What is null stays as it is.</summary>
/// <param name="Node">Counted from 1: the node that On, Reading and Release apply to.</param>
/// <param name="Release">Gives the node back to its own sensor.</param>
internal sealed record ControlRequest(
    double? SnrDb, int? People, string? Mode, int? Node, bool? On, double? Reading, bool? Release);

/// <param name="Crowd">The range of People; null on a measured channel, which has its own motion.</param>
internal sealed record ControlsView(
    Dial Snr, double SnrDb, Dial? Crowd, int People, string Mode, Dial Reading, IReadOnlyList<NodeControl> Nodes);

internal sealed record Dial(double Least, double Most, double Step);

/// <param name="Held">The reading that stands in for its sensor's.</param>
internal sealed record NodeControl(bool On, double? Held);
