using VecComp.Protocol.Control;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>The computation point's way to its nodes, other than the air.</summary>
internal interface IControlPlane
{
    /// <summary>
    /// Gives each node its order and waits for the replies: null for a node that is gone or too slow.
    /// </summary>
    IReadOnlyList<Reply?> Exchange(IReadOnlyList<Order> orders, CancellationToken cancel);
}
