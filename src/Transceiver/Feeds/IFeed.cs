using VecComp.Transceiver.Node;

namespace VecComp.Transceiver.Feeds;

/// <summary>Brings a node's readings into its queue, through any number of joins.</summary>
internal interface IFeed : IDisposable
{
    /// <summary>Cancelled when reading in the background has failed.</summary>
    CancellationToken Failed { get; }

    /// <summary>Whether readings come by themselves, and not only when <see cref="Prepare"/> reads them.</summary>
    bool IsLive { get; }

    /// <summary>Its rows will count from the first one that <see cref="Prepare"/> is given.</summary>
    bool AwaitsFirstRow => false;

    /// <summary>How many rows there are in all; null if they are live.</summary>
    long? TotalRows => null;

    /// <summary>The name of the column. On a live input this waits for the first row.</summary>
    string Heading(CancellationToken cancel);

    /// <summary>Called at each join.</summary>
    ReadingQueue Open(LinkPlan link);

    /// <summary>Called before each grant, with the first row that is still wanted and how far to read ahead.</summary>
    void Prepare(long firstRow, long rowsWanted);

    void ThrowIfFailed();
}
