using VecComp.Common;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Receiver;

namespace VecComp.Tests.Support;

/// <summary>Frame reports for the MAC, made up with no air.</summary>
internal static class Reports
{
    public static readonly ReceiveLevel Clean = new(Peak: 0.6, ClippedShare: 0), Clipped = new(1, 0.01);

    /// <summary>A round of data in which every node was ready.</summary>
    public static Round RoundOf(FrameFormat format, int nodes = 2)
    {
        bool[] senders = [.. Enumerable.Repeat(true, nodes)];
        return new Round(1, GrantKind.Data, [.. senders.Select(_ => new Grant(1, GrantKind.Data, 0))], 0)
        {
            Senders = senders,
            Data = new DataRound(1, format, 0, 16, senders, true, null),
        };
    }

    /// <param name="outcome">
    /// <c>.</c> good; <c>x</c> half its rows miss; <c>c</c> the same, and clipped; <c>u</c> node 1 is unheard.
    /// </param>
    public static FrameReport Of(Round round, char outcome, double snrDb = 25, double offsetSamples = 0) => new(
        round,
        [.. round.Senders.Select((sent, node) => sent && (outcome != 'u' || node > 0)
            ? new NodeMeasurement(true, Decibels.ToPower(snrDb), offsetSamples)
            : default)],
        outcome == 'c' ? Clipped : Clean,
        outcome is 'x' or 'c' ? 0.5 : 0,
        MeanVariance: 1e-3);
}
