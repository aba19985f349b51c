using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using Serilog;
using VecComp.Protocol.Access;
using VecComp.Radio;
using VecComp.Transceiver.Node;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>Runs an <see cref="InBandNode"/> on a radio until its job is done.</summary>
internal sealed class InBandClient(AccessToken token, NodeEnds ends)
{
    /// <summary>The log line that says that the radio is open starts with this.</summary>
    public const string Announcement = "Listening for the beacon at ";

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100), HintAfter = TimeSpan.FromSeconds(8);

    public void Run(CancellationToken cancel)
    {
        (string? name, string heading, bool realTime) = (ends.Name, ends.Heading(cancel), ends.RealTime);
        var identity = new NodeIdentity(name, token.InBandKeys, DrawNonce) { Heading = heading, Token = token };
        using IRadio radio = ends.OpenRadio(RoleOf(name ?? heading));
        var node = new InBandNode(radio, identity, ends.Feed, ends.Results, realTime);
        Log.Information(Announcement + "{Frequency} MHz.", radio.FrequencyHz / 1e6);
        RealTimePriority? priority = realTime ? new RealTimePriority() : null;
        (Stopwatch stalled, Stopwatch searching) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        for (; node.State != NodeState.Finished; priority?.Watch())
        {
            cancel.ThrowIfCancellationRequested();
            ends.Feed.ThrowIfFailed();
            ends.Results?.ThrowIfFailed();

            // A simulated radio rests while there is no computation point.
            if (node.Listen(ReadTimeout) || !realTime)
                stalled.Restart();
            else if (stalled.Elapsed >= RadioStall.Limit)
                throw RadioStall.Error();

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
