using Grpc.Core;
using VecComp.Protocol.Control;

namespace VecComp.ComputationPoint.Control;

/// <summary>
/// Decides who may join, and as which node. A refusal is an <see cref="RpcException"/> that gives the cause.
/// </summary>
internal sealed class Admission(LinkPlan link, IReadOnlyList<string> names)
{
    public static RpcException Refusal(string cause) => new(new Status(StatusCode.FailedPrecondition, cause));

    /// <summary>
    /// The node's index. Its session may be held, but only by itself or by a node that no longer answers.
    /// </summary>
    public int Place(Join join, Session?[] sessions)
    {
        if (join.ProtocolVersion != ControlProtocol.Version)
        {
            throw Refusal(
                $"the node speaks version {join.ProtocolVersion} of the protocol, and the computation point version " +
                $"{ControlProtocol.Version}. Run the same release on every host.");
        }
        NodeTerms.RequireAntennas(link, join.Antennas, Refusal);

        bool Yields(Session? session) => session is null || session.Instance == join.Instance || session.Overdue;
        if (NodeTerms.PlaceOf(join.Name, join.Heading, names, Refusal) is int claimed)
        {
            return Yields(sessions[claimed]) ? claimed : throw Refusal(
                $"{names[claimed]} has already joined, from {sessions[claimed]!.Peer}. " +
                "Give each node a --name of its own.");
        }

        int[] choices =
        [
            Array.FindIndex(sessions, session => session?.Instance == join.Instance),
            join.FormerNumber >= 1 && join.FormerNumber <= sessions.Length && sessions[join.FormerNumber - 1] is null
                ? join.FormerNumber - 1
                : -1,
            Array.IndexOf(sessions, null),
            Array.FindIndex(sessions, Yields),
        ];
        return choices.Where(index => index >= 0).Cast<int?>().FirstOrDefault()
            ?? throw Refusal($"all {sessions.Length} nodes of the job have joined. Raise the job's --nodes.");
    }

    public void Check(Tuned radio) => NodeTerms.RequireTuning(link, radio.SampleRateHz, radio.FrequencyHz, Refusal);
}
