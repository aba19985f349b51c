namespace VecComp.Transceiver.ComputationPoint;

/// <summary>How grants reach the nodes, and their status reports come back.</summary>
internal interface IControlPlane
{
    /// <summary>Gives each node its grant and waits for the reports: null if a node is gone or too slow.</summary>
    IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel);
}
