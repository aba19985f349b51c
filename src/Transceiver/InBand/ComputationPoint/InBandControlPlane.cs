using Serilog;
using Serilog.Core;
using VecComp.Protocol.InBand;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// Control over the air, as the scheduler sees it. A grant reaches its node only with its own beacon, so no report can
/// come before the round. The plane answers in the nodes' place, from what it knows of them, and holds its answers back
/// while it has a doubt to clear up. It has no thread, clock or radio.
/// </summary>
internal sealed class InBandControlPlane : IControlPlane
{
    private readonly Queue<(IReadOnlyList<Grant> Grants, Answer Done)> exchanges = [];
    private readonly IReadOnlyList<string> names;
    private readonly Roster roster;
    private TimeSpan? waitingSince, remindedAt;

    /// <param name="run">Must differ from that of every earlier run that nodes may have heard.</param>
    /// <param name="firstRow">Counted from 0.</param>
    public InBandControlPlane(Plan plan, InBandKeys keys, uint run, long firstRow = 0, ILogger? joinLog = null)
    {
        (names, roster) = (plan.Job.NodeNames, new Roster(plan.Job.NodeNames, joinLog ?? Logger.None));
        Rounds = new ControlRounds(plan, roster, keys, firstRow);
        Downlink = new DownlinkScheduler(plan, roster, Rounds, firstRow);
        Writer = new BlockWriter(keys, run);
    }

    public DownlinkScheduler Downlink { get; }

    public BlockWriter Writer { get; }

    /// <summary>How long the start waits for every node; null for ever.</summary>
    public TimeSpan? Wait { get; init; }

    /// <summary>From the first block until every node had joined; null if that has not happened.</summary>
    public TimeSpan? JoinedAfter { get; private set; }

    public IReadOnlyList<StatusReport?> Latest =>
        [.. Enumerable.Range(0, roster.Places).Select(place => Downlink.HasStarted ? roster[place]?.Status : null)];

    public bool WantsResults => roster.Members.Any(member => member.WantsResults);

    private ControlRounds Rounds { get; }

    /// <summary>On any thread.</summary>
    public bool IsConnected(int node) => roster[node] is not null;

    public void Publish(byte[] results) => Downlink.Publish(results);

    public Task<IReadOnlyList<StatusReport?>> ExchangeAsync(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        var done = new Answer();
        Downlink.TakeGrants(grants);
        exchanges.Enqueue((grants, done));
        Settle();
        return done.Task;
    }

    /// <summary>Takes every round that had a block, once the radio has played it.</summary>
    public void TakePlayed(PlayedRound played, TimeSpan now)
    {
        if (played.Round.Kind == GrantKind.Poll && played.Round.CaptureSamples > 0)
            Rounds.Close(played.Downlink!, played.Round.Fault is null ? played.Capture : null, now);
        AwaitNodes(now);
        Settle();
    }

    /// <summary>Takes who was heard in one of the scheduler's rounds, before the scheduler does.</summary>
    public void TakeHeard(Round round, Func<int, bool> heard, TimeSpan now)
    {
        if (round.Fault is not null)
            return;
        Member[] senders = [.. roster.Members.Where(member =>
            round.Senders[member.Place] && round.Reports[member.Place]!.Incarnation == member.Status.Incarnation)];
        foreach (Member member in senders.Where(member => !heard(member.Place)))
        {
            member.NeedsSettings = true;
            Enquiries.Ask(member, EnquiryCause.Doubt, now);
        }
        if (round is { Kind: GrantKind.Sounding, PilotSamples: > 0 })
            Rounds.Enquiries.AskForCsi(senders.Where(member => heard(member.Place)), now);
    }

    private void Settle()
    {
        while (!Rounds.Enquiries.HoldGrants && exchanges.TryDequeue(out var oldest))
            oldest.Done.SetResult([.. oldest.Grants.Select((grant, place) => roster[place]?.Answer(grant))]);
    }

    private void AwaitNodes(TimeSpan now)
    {
        TimeSpan waited = now - (waitingSince ??= now);
        string[] absent = [.. roster.Vacant.Select(place => names[place])];
        JoinedAfter ??= absent is [] ? waited : null;
        if (Downlink.HasStarted)
            return;
        Downlink.HasStarted = absent is [] || (waited >= Wait && absent.Length < names.Count);
        if (Downlink.HasStarted && absent is not [])
            Log.Warning("Starting without {Nodes}. A node may still join at any time.", NodeContext.NamesOf(absent));
        if (Downlink.HasStarted || waited < (remindedAt + TimeSpan.FromSeconds(30) ?? TimeSpan.FromSeconds(2)))
            return;
        remindedAt = waited;
        Log.Information("Waiting for {Nodes}.", NodeContext.NamesOf(absent));
    }

    private sealed class Answer : TaskCompletionSource<IReadOnlyList<StatusReport?>>;
}
