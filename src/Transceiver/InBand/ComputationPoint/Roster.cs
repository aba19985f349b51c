using Serilog;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>Who holds each place of the job, and the answers that are owed to those who have asked for one.</summary>
internal sealed class Roster(IReadOnlyList<string> names, ILogger joinLog)
{
    private readonly Member?[] places = new Member?[names.Count];
    private ulong joins;

    public int Places => places.Length;

    public IEnumerable<Member> Members => places.OfType<Member>();

    public IEnumerable<int> Vacant => Enumerable.Range(0, places.Length).Where(place => places[place] is null);

    public Queue<JoinAnswer> Answers { get; } = [];

    public Member? this[int place] => Volatile.Read(ref places[place]);

    /// <summary>
    /// Returns the holder of the place if the request is another node's, which must wait for its answer.
    /// </summary>
    public Member? Take(JoinRequest request)
    {
        if (request.Message.Place >= places.Length)
            return null;
        if (places[request.Message.Place] is { } holder && holder.Nonce != request.Message.Nonce)
        {
            holder.Challenger = request;
            return holder;
        }
        if (places[request.Message.Place] is null)
            joinLog.Information("{Node} has joined over the air.", names[(int)request.Message.Place]);
        places[request.Message.Place] = new Member(request, ++joins);
        Answers.Enqueue(new JoinAnswer { Nonce = request.Message.Nonce, AdvanceSamples = request.Burst.LateSamples });
        return null;
    }

    /// <summary>The holder has answered.</summary>
    public void RefuseChallenger(Member holder)
    {
        if (holder.Challenger is not { } request)
            return;
        Log.Warning("Refused a second node that claims to be {Node}.", names[holder.Place]);
        Answers.Enqueue(new JoinAnswer { Nonce = request.Message.Nonce, Refused = true });
        holder.Challenger = null;
    }

    public void Drop(Member member)
    {
        Log.Warning("{Node} has left: it no longer answers on the air.", names[member.Place]);
        places[member.Place] = null;
        if (member.Challenger is not { } request)
            return;

        // It may still hear the beacon, and will never see its place vacant.
        Answers.Enqueue(new JoinAnswer { Nonce = member.Nonce, Refused = true });
        Take(request);
    }
}
