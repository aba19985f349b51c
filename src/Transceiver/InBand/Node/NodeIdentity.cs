using Serilog;
using VecComp.Protocol.Access;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>All that a node is given beside its radio and its readings.</summary>
/// <param name="Name">A name from the job, or a number from 1. Null leaves it to the heading.</param>
/// <param name="DrawNonce">Gives numbers that this node has never used before.</param>
internal sealed record NodeIdentity(string? Name, InBandKeys Keys, Func<ulong> DrawNonce)
{
    /// <summary>Of its column of readings. If that is no name in the job either, any vacant place will do.</summary>
    public string Heading { get; init; } = "";

    /// <summary>Gives a keyed check its key.</summary>
    public AccessToken? Token { get; init; }

    public ILogger Log { get; init; } = Serilog.Log.Logger;
}
