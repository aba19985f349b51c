using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using Serilog;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.Results;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>Runs an <see cref="InBandNode"/> on a radio until its job is done.</summary>
/// <param name="name">Null leaves it to the input's heading.</param>
/// <param name="realTime">Whether the radio's clock runs with the host's.</param>
internal sealed class InBandClient(
    AccessToken token, string? name, Func<RadioRole, IRadio> openRadio, bool realTime, IFeed feed, ResultInbox? results)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100), HintAfter = TimeSpan.FromSeconds(8);

    public void Run(CancellationToken cancel)
    {
        string heading = name is null ? Spelling.OneLine(feed.Heading(cancel), ControlProtocol.LongestName) : "";
        var identity = new NodeIdentity(name, token.InBandKeys, DrawNonce) { Heading = heading, Token = token };
        using IRadio radio = openRadio(RoleOf(name ?? heading));
        var node = new InBandNode(radio, identity, feed, results, realTime);
        Log.Information("Listening for the computation point at {Frequency} MHz.", radio.FrequencyHz / 1e6);
        RealTimePriority? priority = realTime ? new RealTimePriority() : null;
        (Stopwatch stalled, Stopwatch searching) = (new(), Stopwatch.StartNew());
        for (; node.State != NodeState.Finished; priority?.Watch())
        {
            cancel.ThrowIfCancellationRequested();
            feed.ThrowIfFailed();
            results?.ThrowIfFailed();

            // A simulated radio rests while there is no computation point.
            if (node.Listen(ReadTimeout) || !realTime)
                stalled.Restart();
            else if (stalled.Elapsed >= RadioStall.Limit)
                throw RadioStall.Error();
            else
                stalled.Start();

            if (node.State == NodeState.Searching && searching.Elapsed >= HintAfter)
            {
                Log.Information(
                    "No beacon yet. Check the frequency, the sample rate and the token, and that the computation " +
                    "point runs with --control air.");
            }
            if (node.State != NodeState.Searching || searching.Elapsed >= HintAfter)
                searching.Reset();
        }
    }

    private static ulong DrawNonce() => BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));

    /// <summary>The radio is open before the node has a place, so a simulated one goes by the node's name.</summary>
    private static RadioRole RoleOf(string name) =>
        int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number > 0 ? RadioRole.Node(number - 1)
        : RadioRole.Shared([name.Length > 0 ? name.Replace(',', '+') : $"{DrawNonce():x}"]);
}
