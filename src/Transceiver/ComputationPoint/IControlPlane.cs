namespace VecComp.Transceiver.ComputationPoint;

/// <summary>How grants reach the nodes, and their status reports come back.</summary>
internal interface IControlPlane
{
    /// <summary>
    /// The newest that each node has reported or announced: null for one that is not connected. Null as a whole if the
    /// nodes must be polled to find out.
    /// </summary>
    IReadOnlyList<StatusReport?>? Latest => null;

    /// <summary>The gRPC messages so far, both ways, each with its length prefix.</summary>
    long ControlBytes => 0;

    /// <summary>The same for the results that were published.</summary>
    long ResultBytes => 0;

    /// <summary>Whether some node has asked for a copy of the results.</summary>
    bool WantsResults => false;

    /// <summary>Sends those nodes a batch.</summary>
    void Publish(byte[] results)
    {
    }

    /// <summary>In a simulation of live readings, lets the time until the next one pass. Otherwise false.</summary>
    bool SkipToNextReading() => false;

    /// <summary>Has any thread call this whenever <see cref="Latest"/> changes or an exchange completes.</summary>
    void OnChange(Action wake)
    {
    }

    /// <summary>
    /// Gives each node its grant, and completes with the reports: null for a node that is gone or too slow.
    /// </summary>
    Task<IReadOnlyList<StatusReport?>> ExchangeAsync(IReadOnlyList<Grant> grants, CancellationToken cancel);
}

/// <summary>A control plane whose nodes answer within the call.</summary>
internal interface IInstantControlPlane : IControlPlane
{
    IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel);

    Task<IReadOnlyList<StatusReport?>> IControlPlane.ExchangeAsync(
        IReadOnlyList<Grant> grants, CancellationToken cancel) =>
        Task.FromResult(Exchange(grants, cancel));
}
