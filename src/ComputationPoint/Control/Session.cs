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

    /// <summary>Never long: the scheduler limits its open rounds, and an overdue node gets no new grants.</summary>
    public Channel<ToNode> Outbox { get; } = Channel.CreateUnbounded<ToNode>(new() { SingleReader = true });

    /// <summary>For each grant that it has not answered, the exchange that waits for the report, if any does.</summary>
    public Queue<Exchange?> Owed { get; } = [];

    public bool WantsResults { get; init; }

    public bool Tuned { get; set; }

    /// <summary>It let a grant time out, and has not caught up since.</summary>
    public bool Overdue { get; set; }

    public bool IsAnswering => Tuned && !Overdue;

    /// <summary>The scheduler has not been given a report since the node joined or was overdue.</summary>
    public bool IsNew { get; set; } = true;

    /// <summary>Its last report, with what it has announced since.</summary>
    public StatusReport Latest { get; set; } = new() { Incarnation = incarnation };

    /// <summary>A grant that was made before the node rejoined rests on what was known of its radio then.</summary>
    public bool MayTake(Grant grant) => !IsNew && (grant.Incarnation ?? incarnation) == incarnation;

    public void Send(Grant grant, Exchange? exchange)
    {
        Owed.Enqueue(exchange);
        Outbox.Writer.TryWrite(new ToNode { Order = Wire.Encode(grant) });
    }
}

/// <summary>One round's grants, and the reports that have come of them.</summary>
/// <param name="awaited">By node, the session that was sent a grant.</param>
internal sealed class Exchange(IReadOnlyList<Grant> grants, Session?[] awaited)
{
    private readonly StatusReport?[] reports = new StatusReport?[awaited.Length];

    public IReadOnlyList<Grant> Grants => grants;

    public IEnumerable<Session> Awaited => awaited.OfType<Session>().Where(session => reports[session.Index] is null);

    public TimeSpan Waited { get; set; }

    public TaskCompletionSource<IReadOnlyList<StatusReport?>> Done { get; } =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Take(Session session, StatusReport report) => reports[session.Index] = report;

    /// <param name="counts">False for a session that has ended or is overdue.</param>
    public bool TryComplete(Func<Session, bool> counts)
    {
        if (awaited.Any(session => session is not null && counts(session) && reports[session.Index] is null))
            return false;
        StatusReport?[] given = [.. awaited.Select(one => one is not null && counts(one) ? reports[one.Index] : null)];
        foreach (Session session in awaited.OfType<Session>())
            session.IsNew &= given[session.Index] is null;
        return Done.TrySetResult(given);
    }
}
