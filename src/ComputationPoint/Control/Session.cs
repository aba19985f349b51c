using System.Threading.Channels;
using VecComp.Protocol.Control;

namespace VecComp.ComputationPoint.Control;

/// <summary>
/// One node's control session, from its joining to its leaving. The <see cref="SessionManager"/>'s lock guards it.
/// </summary>
/// <param name="peer">Its address, for messages.</param>
internal sealed class Session(int index, string name, string peer, ulong instance, ulong incarnation)
{
    public int Index => index;

    public string Name => name;

    public string Peer => peer;

    public ulong Instance => instance;

    public ulong Incarnation => incarnation;

    /// <summary>Never long: a node that owes a report gets no new grants.</summary>
    public Channel<ToNode> Outbox { get; } = Channel.CreateUnbounded<ToNode>(new() { SingleReader = true });

    public bool Tuned { get; set; }

    public int ReportsOwed { get; set; }

    /// <summary>It let a grant time out, and has not caught up since.</summary>
    public bool Overdue { get; set; }

    public StatusReport? Status { get; set; }

    public void Send(Grant grant)
    {
        ReportsOwed++;
        Outbox.Writer.TryWrite(new ToNode { Order = Wire.Encode(grant) });
    }
}
