using System.Globalization;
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
        if (join.Antennas != link.TransmitAntennas)
        {
            throw Refusal(
                $"the node's radio has channels = {join.Antennas}, but the job has tx = {link.TransmitAntennas}. " +
                "Change the node's --channels or the job's --tx.");
        }

        bool Yields(Session? session) => session is null || session.Instance == join.Instance || session.Overdue;
        if (Claimed(join) is int claimed)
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

    public void Check(Tuned radio)
    {
        Require("sample_rate", radio.SampleRateHz, link.SampleRateHz, "MS/s");
        Require("frequency", radio.FrequencyHz, link.FrequencyHz, "MHz");
    }

    private static void Require(string key, double actual, double wanted, string unit)
    {
        if (!ControlProtocol.IsTunedTo(wanted, actual))
        {
            throw Refusal(
                $"the node's {key} is {actual / 1e6} {unit}, but the computation point's is {wanted / 1e6} {unit}. " +
                "Set the same in both profiles.");
        }
    }

    private int? Claimed(Join join)
    {
        if (join.Name.Length == 0)
            return Named(join.Heading);
        if (Named(join.Name) is int named)
            return named;
        if (int.TryParse(join.Name, CultureInfo.InvariantCulture, out int number) && number >= 1
            && number <= names.Count)
        {
            return number - 1;
        }
        throw Refusal(
            $"the job has no node {Spelling.Quote(join.Name)}. Give --name a number from 1 to {names.Count}, " +
            $"or one of {Spelling.OneLine(string.Join(", ", names), 200)}.");
    }

    private int? Named(string name) =>
        Enumerable.Range(0, names.Count).Cast<int?>()
            .FirstOrDefault(node => Spelling.Fold(names[node!.Value]) == Spelling.Fold(name));
}
