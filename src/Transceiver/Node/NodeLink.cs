using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.InBand.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Transceiver.Node;

/// <summary>One node's ends: its name, its radio, its readings and its copy of the results.</summary>
/// <param name="Name">Null leaves it to the input's heading, or to the computation point.</param>
internal sealed record NodeEnds(string? Name, int Antennas, Func<RadioRole, IRadio> OpenRadio, IFeed Feed)
{
    /// <summary>Whether the radio's clock runs with the host's.</summary>
    public bool RealTime { get; init; }

    /// <summary>Null unless the node wants them.</summary>
    public ResultInbox? Results { get; init; }

    /// <summary>Of its column, if it has no name. On a live input this waits for the first row.</summary>
    public string Heading(CancellationToken cancel) =>
        Name is null ? Spelling.OneLine(Feed.Heading(cancel), ControlProtocol.LongestName) : "";
}

/// <summary>How a node reaches its computation point: at an address, or without one, over the air.</summary>
internal sealed record NodeLink(ControlAddress? Address, AccessToken? Token)
{
    /// <summary>Returns when the job is done, and the node has been handed all its results.</summary>
    public void Run(NodeEnds node, CancellationToken cancel)
    {
        using (node.Results)
        {
            if (Address is null)
                new InBandClient(AccessToken.ForAir(Token), node).Run(cancel);
            else
                new ControlClient(Address, node).Run(cancel);
        }
        node.Results?.ThrowIfFailed();
    }
}
