using System.Diagnostics;
using VecComp.ComputationPoint.Rounds;
using VecComp.Protocol.Frames;
using VecComp.Protocol.Planning;
using VecComp.Protocol.Results;

namespace VecComp.ComputationPoint.Dashboard;

internal enum Severity
{
    /// <summary>No usable results are coming.</summary>
    Down,
    Fault,
    Warning,
}

/// <summary>What is wrong and what to try, with the nodes and antennas to blame, counted from 0.</summary>
internal sealed record Finding(Severity Severity, string Problem, string Remedy)
{
    public IReadOnlyList<int> Nodes { get; init; } = [];

    public IReadOnlyList<int> Antennas { get; init; } = [];
}

/// <summary>What a diagnosis needs beyond the snapshot.</summary>
/// <param name="Silence">Since the latest frame.</param>
internal sealed record Symptoms(Plan Plan, FrameFormat Format, TimeSpan Silence, bool LostSamples, double BackOffDb);

/// <summary>Turns measurements into plain words.</summary>
internal sealed class Diagnosis
{
    private const double WeakNodeDb = 10;
    private const double DeadAntennaDb = 15;
    private const double FaintDbfs = -50;
    private const double BearableMisses = 0.01;
    private const int RecentRows = 5;

    /// <summary>How long a passing fault stays on the page, and how long results may pause without remark.</summary>
    private static readonly TimeSpan AWhile = TimeSpan.FromSeconds(10);

    private readonly Dictionary<(int Node, string Counter), (long Count, long RoseAt)> counters = [];

    public IReadOnlyList<Finding> Of(Snapshot snapshot, Symptoms symptoms) =>
    [
        .. OfNodes(snapshot.Nodes).Concat(OfReceiver(snapshot.Antennas, symptoms)).Concat(OfResults(snapshot, symptoms))
            .OfType<Finding>().OrderBy(finding => finding.Severity),
    ];

    private static IEnumerable<Finding?> OfReceiver(IReadOnlyList<AntennaView> antennas, Symptoms symptoms)
    {
        Finding? Blame(Func<AntennaView, bool> test, Severity severity, string one, string many, string remedy) =>
            Where(antennas, (antenna, _) => test(antenna)) is [_, ..] found
                ? new Finding(
                    severity,
                    $"Antenna{(found is [_] ? "" : "s")} {Roster.NamesOf([.. found.Select(antenna => $"{antenna + 1}")])} " +
                    $"{(found is [_] ? one : many)}.",
                    remedy)
                { Antennas = found }
                : null;

        double strongest = antennas.Select(antenna => antenna.LevelDbfs).DefaultIfEmpty().Max();
        yield return Blame(antenna => antenna.ClippedShare > 0, Severity.Fault, "clips", "clip", "Lower --rx-gain, or add attenuation.");
        yield return Blame(
            antenna => antenna.LevelDbfs < strongest - DeadAntennaDb, Severity.Fault,
            "hears far less than the others", "hear far less than the others", "Check the cable, the port and rx_antenna in the profile.");
        if (strongest < FaintDbfs)
            yield return new(Severity.Warning, $"The signal is faint: {strongest:F0} dBFS at best.", "Raise --rx-gain.");
        if (symptoms.BackOffDb > 0)
        {
            yield return new(
                Severity.Warning, $"The nodes are turned down by {symptoms.BackOffDb:F0} dB to stop clipping.",
                "Lower --rx-gain, and they will get their SNR back.");
        }
        if (symptoms.LostSamples)
            yield return new(Severity.Fault, "The receiver lost samples.", "Lower the sample rate, or give its host less else to do.");
    }

    private static IEnumerable<Finding?> OfResults(Snapshot snapshot, Symptoms symptoms)
    {
        if (snapshot.Nodes.All(node => node.State == NodeState.Absent))
            yield break;
        if (symptoms.Silence > AWhile)
        {
            yield return new(
                Severity.Warning, $"No rows for {symptoms.Silence.TotalSeconds:F0} s.",
                "The run waits for nodes or for their readings. Check what feeds each node.");
        }

        ShownRow[] recent = [.. snapshot.History.TakeLast(RecentRows)];
        double all = recent.Sum(row => row.Since.All), missed = 1 - (recent.Sum(row => row.Since.Ok) / all);
        if (all > 0 && recent.Sum(row => row.Since.Lost) == all)
            yield return new(Severity.Down, "Every row is lost.", "Check the frequency, the gains and the antennas at both ends.");
        else if (missed > BearableMisses)
            yield return new(Severity.Fault, $"{100 * missed:F0}% of the latest rows are uncertain or lost.", RemedyForMisses(symptoms));
        if (recent.Any(row => row.Status == RowStatus.Ok && row.Exact?.Contains(false) == true))
        {
            yield return new(
                Severity.Fault, "Rows marked ok differ from the true values.",
                "Check that --truth holds the readings that the nodes were given, from the same first row.");
        }
        if (symptoms.Plan.Scheme.Format.IsAligned && !symptoms.Format.IsAligned)
        {
            yield return new(
                Severity.Warning, "The nodes do not stay aligned, so mmse is used, which takes more airtime.",
                "Raise the SNR, keep the antennas still, or share a clock.");
        }
    }

    private static string RemedyForMisses(Symptoms symptoms) => symptoms.Plan.Job.Mode switch
    {
        LinkMode.Paper => "The paper's combiner needs far more antennas than nodes. Use mode mmse or auto.",
        LinkMode.Aligned => "Raise the gains, use fewer levels, or use mode auto, which spends airtime on a weak link.",
        _ => "Raise the gains, move the nodes nearer, or use fewer levels. Look for interference in the spectra.",
    };

    private static int[] Where<T>(IReadOnlyList<T> items, Func<T, int, bool> test) =>
        [.. Enumerable.Range(0, items.Count).Where(index => test(items[index], index))];

    private IEnumerable<Finding?> OfNodes(IReadOnlyList<NodeView> nodes)
    {
        Finding? Blame(Func<NodeView, int, bool> test, Severity severity, string one, string many, string remedy) =>
            Where(nodes, test) is [_, ..] found
                ? new Finding(
                    severity, $"{Roster.NamesOf([.. found.Select(node => nodes[node].Name)])} {(found is [_] ? one : many)}.", remedy)
                { Nodes = found }
                : null;

        const string Start = "Check the power, the network, and that veccomp-node is running.";
        int present = nodes.Count(node => node.State != NodeState.Absent);
        double[] snrsDb = [.. nodes.Select(node => node.SnrDb).OfType<double>().Order().DefaultIfEmpty()];
        yield return present == 0
            ? new Finding(Severity.Down, "No node is connected.", Start)
            : Blame((node, _) => node.State == NodeState.Absent, Severity.Fault, "is absent", "are absent", $"Results cover the other {present}. {Start}");
        yield return Blame(
            (node, _) => node is { State: NodeState.Unheard, BeaconSnrDb: null }, Severity.Fault,
            "does not hear the beacon", "do not hear the beacon", "Check the node's antenna and --rx-gain, and the computation point's --tx-gain.");
        yield return Blame(
            (node, _) => node is { State: NodeState.Unheard, BeaconSnrDb: not null }, Severity.Fault,
            "is connected but not heard on the air", "are connected but not heard on the air", "Check the node's antenna and --tx-gain.");
        yield return Blame(
            (node, _) => node.State == NodeState.Starved, Severity.Fault, "has no readings", "have no readings", "Check what feeds its --input.");
        yield return Blame(
            (node, index) => RoseLately(index, nameof(node.LateBursts), node.LateBursts), Severity.Fault,
            "was late with a burst", "were late with bursts", "Raise the job's turnaround, or give the node's host less else to do.");
        yield return Blame(
            (node, index) => RoseLately(index, nameof(node.StreamFaults), node.StreamFaults), Severity.Warning,
            "dropped samples", "dropped samples", "Check the radio's cable, or lower the sample rate.");
        yield return Blame(
            (node, _) => node.SnrDb < snrsDb[snrsDb.Length / 2] - WeakNodeDb, Severity.Warning,
            "is far weaker than the others", "are far weaker than the others", "Check its antenna, raise its --tx-gain, or move it nearer.");
    }

    private bool RoseLately(int node, string counter, long count)
    {
        (long before, long roseAt) = counters.GetValueOrDefault((node, counter));
        counters[(node, counter)] = (count, roseAt = count > before ? Stopwatch.GetTimestamp() : roseAt);
        return count > 0 && Stopwatch.GetElapsedTime(roseAt) < AWhile;
    }
}
