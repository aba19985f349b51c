using Google.Protobuf;
using Grpc.Core;
using Serilog;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;

namespace VecComp.ComputationPoint.Control;

/// <summary>Carries each node's call to and from the <see cref="SessionManager"/>.</summary>
internal sealed class ControlService(SessionManager sessions, LinkPlan link, AccessToken? token, bool realTime)
    : ControlPlane.ControlPlaneBase
{
    private readonly string linkPlan = link.ToJson().ToJsonString();

    public override async Task Attend(
        IAsyncStreamReader<FromNode> requestStream, IServerStreamWriter<ToNode> responseStream,
        ServerCallContext context)
    {
        string peer = context.Peer[(context.Peer.IndexOf(':') + 1)..];
        string? why = "its link was lost";
        Session? session = null;
        try
        {
            session = sessions.Admit(await ReadJoin(requestStream, context), peer);
            var welcome = new Welcome
            {
                Number = session.Index + 1,
                Name = session.Name,
                LinkPlan = linkPlan,
                TakesAnnouncements = true,
                RealTime = realTime,
                SendsResults = session.WantsResults,
            };
            await responseStream.WriteAsync(sessions.Count(new ToNode { Welcome = welcome }));
            why = await Converse(session, requestStream, responseStream) ?? why;
        }
        catch (RpcException refusal)
        {
            Log.Warning("Refused a node at {Peer}: {Cause}", peer, refusal.Status.Detail);
            why = null;
            throw;
        }
        catch (Exception error)
            when (error is IOException or OperationCanceledException or InvalidProtocolBufferException)
        {
            Log.Debug("The call from {Peer} broke: {Cause}", peer, error.Message);
        }
        finally
        {
            if (session is not null)
                sessions.Release(session, why);
        }
    }

    private async Task<Join> ReadJoin(IAsyncStreamReader<FromNode> fromNode, ServerCallContext context)
    {
        if (token is not null && !token.Admits(context.RequestHeaders.GetValue("authorization")))
        {
            throw new RpcException(new Status(
                StatusCode.Unauthenticated,
                "the token is missing or wrong. Give the node the computation point's, with " +
                $"{AccessToken.WhereToPutIt}."));
        }
        using var patience = new CancellationTokenSource(ControlProtocol.AnswerWithin);
        return await fromNode.MoveNext(patience.Token) && sessions.Count(fromNode.Current).Join is { } join
            ? join
            : throw OutOfTurn();
    }

    /// <summary>Returns why the node left, if it said.</summary>
    private async Task<string?> Converse(
        Session session, IAsyncStreamReader<FromNode> fromNode, IServerStreamWriter<ToNode> toNode)
    {
        using var over = new CancellationTokenSource();
        Task speaking = Speak();
        try
        {
            while (await fromNode.MoveNext(over.Token))
            {
                switch (sessions.Count(fromNode.Current))
                {
                    case { Tuned: { } radio } when !session.Tuned:
                        sessions.Take(session, radio);
                        break;
                    case { Reply: { } reply }:
                        sessions.Take(session, reply);
                        break;
                    case { Announce: { } progress }:
                        sessions.Take(session, progress);
                        break;
                    case { Leave: { } leave }:
                        return Explain(leave);
                    default:
                        throw OutOfTurn();
                }
            }
            return null;
        }
        finally
        {
            await over.CancelAsync();
            await speaking.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task Speak()
        {
            try
            {
                await foreach (ToNode message in session.Outbox.Reader.ReadAllAsync(over.Token))
                    await toNode.WriteAsync(sessions.Count(message), over.Token);
            }
            finally
            {
                await over.CancelAsync();
            }
        }
    }

    private static string Explain(Leave leave) => leave.Cause switch
    {
        Leave.Types.Cause.Stopped => "it was stopped",
        Leave.Types.Cause.BadInput => "its readings or settings are wrong, as its own log explains",
        _ => "its radio or host failed, as its own log explains",
    };

    private static RpcException OutOfTurn() =>
        Admission.Refusal("the node's messages are not those of this protocol. Run the same release on every host.");
}
