using System.Globalization;
using VecComp.Link.Frames;

namespace VecComp.Protocol.Control;

/// <summary>
/// What a node must meet to join a job. On a network the computation point checks it; over the air, the node itself.
/// </summary>
internal static class NodeTerms
{
    /// <summary>The place that a node claims, counted from 0; null if any will do.</summary>
    /// <param name="name">A name or a number from 1. If it is empty, the heading of the node's column decides.</param>
    public static int? PlaceOf(string name, string heading, IReadOnlyList<string> names, Func<string, Exception> refuse)
    {
        string wanted = Spelling.Fold(name.Length > 0 ? name : heading);
        int? named = Enumerable.Range(0, names.Count).Cast<int?>()
            .FirstOrDefault(place => Spelling.Fold(names[place!.Value]) == wanted);
        if (named is not null || name.Length == 0)
            return named;
        return int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Count
            ? number - 1
            : throw refuse(
                $"the job has no node {Spelling.Quote(name)}. Give --name a number from 1 to {names.Count}, " +
                $"or one of {Spelling.OneLine(string.Join(", ", names), 200)}.");
    }

    public static void RequireAntennas(LinkPlan link, int antennas, Func<string, Exception> refuse)
    {
        if (antennas != link.TransmitAntennas)
        {
            throw refuse(
                $"the node's radio has channels = {antennas}, but the job has tx = {link.TransmitAntennas}. " +
                "Change the node's --channels or the job's --tx.");
        }
    }

    public static void RequireTuning(
        LinkPlan link, double sampleRateHz, double frequencyHz, Func<string, Exception> refuse)
    {
        Require("sample_rate", sampleRateHz, link.SampleRateHz, "MS/s");
        Require("frequency", frequencyHz, link.FrequencyHz, "MHz");

        void Require(string key, double actual, double wanted, string unit)
        {
            if (!ControlProtocol.IsTunedTo(wanted, actual))
            {
                throw refuse(
                    $"the node's {key} is {actual / 1e6} {unit}, but the computation point's is {wanted / 1e6} " +
                    $"{unit}. Set the same in both profiles.");
            }
        }
    }
}
