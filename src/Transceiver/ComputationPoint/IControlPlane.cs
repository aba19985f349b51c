using VecComp.Link.Mac;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>How grants reach the nodes, and their status reports come back.</summary>
internal interface IControlPlane
{
    /// <summary>Gives each node its grant and waits for the reports: null for a node that is gone or too slow.</summary>
    IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel);
}
