using System.Numerics;
using Google.Protobuf;
using VecComp.Link.Mac;

namespace VecComp.Protocol.InBand;

internal sealed partial class MeasuredGains
{
    private const double StepDb = 0.1, StepRadians = Math.Tau / 256;

    /// <summary>Those of the latest round among them; null if there are none.</summary>
    public static MeasuredGains? Of(IReadOnlyList<MeasuredGain?> byNode)
    {
        if (byNode.Max(measured => measured?.Round) is not long round)
            return null;
        int[] places = [.. Enumerable.Range(0, byNode.Count).Where(place => byNode[place]?.Round == round)];
        byte[] values =
        [
            .. places.Select(place => byNode[place]!.Value.Gain).SelectMany(gain => (byte[])
            [
                (byte)sbyte.CreateSaturating(Math.Round(2 * Decibels.FromPower(gain.Magnitude) / StepDb)),
                (byte)(int)Math.Round(gain.Phase / StepRadians),
            ]),
        ];
        return new() { Round = round, Nodes = NodeSet.Of(places, byNode.Count), Values = ByteString.CopyFrom(values) };
    }

    public MeasuredGain? For(int place) =>
        Nodes?.Has(place) == true && 2 * Nodes.CountBelow(place) is int at && at + 1 < Values.Length
            ? new MeasuredGain(Round, Complex.FromPolarCoordinates(
                Decibels.ToAmplitude(StepDb * (sbyte)Values[at]), StepRadians * (sbyte)Values[at + 1]))
            : null;
}
