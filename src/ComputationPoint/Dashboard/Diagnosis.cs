using System.Diagnostics;
using VecComp.Files.Results;
using VecComp.Link.Schemes;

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

/// <summary>Finds the faults that the measurements show.</summary>
internal sealed class Diagnosis
{
    private const double WeakNodeDb = 10;
    private const double DeadAntennaDb = 15;
    private const double WeakSignalDbfs = -50;
    private const double MostToleratedMisses = 0.01;
    private const double SevereMisses = 0.1;
    private const int RecentRows = 5;

    /// <summary>More names would push the problem out of the page's headline. The table still marks each.</summary>
    private const int MostNamed = 3;

    /// <summary>How long a passing fault stays on the page, and how long results may pause without remark.</summary>
    private static readonly TimeSpan HoldTime = TimeSpan.FromSeconds(10);

    private readonly Dictionary<(int Node, string Counter), (long Count, long RoseAt)> counters = [];

    public IReadOnlyList<Finding> Of(Snapshot snapshot, Symptoms symptoms) =>
    [
        .. OfNodes(snapshot.Nodes).Concat(OfReceiver(snapshot.Antennas, symptoms)).Concat(OfResults(snapshot, symptoms))
            .OfType<Finding>().OrderBy(finding => finding.Severity),
    ];

    private static IEnumerable<Finding?> OfReceiver(IReadOnlyList<AntennaView> antennas, Symptoms symptoms)
    {
        Finding? Blame(Func<AntennaView, bool> test, string one, string many, string remedy)
        {
            int[] found = Where(antennas, (antenna, _) => test(antenna));
            string numbers = NodeContext.NamesOf([.. found.Select(antenna => $"{antenna + 1}")]);
            string problem = found is [_] ? $"Antenna {numbers} {one}." : $"Antennas {numbers} {many}.";
            return found is [] ? null : new Finding(Severity.Fault, problem, remedy) { Antennas = found };
        }

        double strongest = antennas.Select(antenna => antenna.LevelDbfs).DefaultIfEmpty().Max();
        yield return Blame(
            antenna => antenna.ClippedShare > 0, "clips", "clip", "Lower --rx-gain, or add attenuation.");
        yield return Blame(
            antenna => antenna.LevelDbfs < strongest - DeadAntennaDb,
            "hears far less than the others", "hear far less than the others",
            "Check the cable, the port and rx_antenna in the profile.");
        if (strongest < WeakSignalDbfs)
            yield return new(Severity.Warning, $"The signal is faint: {strongest:F0} dBFS.", "Raise --rx-gain.");
        if (symptoms.BackOffDb > 0)
        {
            yield return new(
                Severity.Warning,
                $"The nodes back off their power by {symptoms.BackOffDb:F0} dB to stop clipping.",
                "Lower --rx-gain, and they will get their SNR back.");
        }
        if (symptoms.LostSamples)
        {
            yield return new(
                Severity.Fault,
                "The receiver lost samples.",
                "Lower the sample rate, or give its host less else to do.");
        }
    }

    private static IEnumerable<Finding?> OfResults(Snapshot snapshot, Symptoms symptoms)
    {
        if (snapshot.Nodes.All(node => node.State == NodeState.Absent))
            yield break;
        if (symptoms.Silence > HoldTime)
        {
            yield return new(
                Severity.Warning,
                $"No rows for {symptoms.Silence.TotalSeconds:F0} s.",
                "The run waits for nodes or for their readings. Check what feeds each node.");
        }

        ShownRow[] recent = [.. snapshot.History.TakeLast(RecentRows)];
        double all = recent.Sum(row => row.Since.All), missed = 1 - (recent.Sum(row => row.Since.Ok) / all);
        if (all > 0 && recent.Sum(row => row.Since.Lost) == all)
        {
            yield return new(
                Severity.Down, "Every row is lost.", "Check the frequency, the gains and the antennas at both ends.");
        }
        else if (missed > MostToleratedMisses)
        {
            yield return new(
                missed > SevereMisses ? Severity.Fault : Severity.Warning,
                $"{100 * missed:F0}% of rows are not ok.",
                $"{symptoms.Format.Scheme.Advice(symptoms.Plan.Job)} Look for interference in the spectra.");
        }
        if (recent.Any(row => row.Status == RowStatus.Ok && row.Exact?.Contains(false) == true))
        {
            yield return new(
                Severity.Fault,
                "Rows marked ok differ from the true values.",
                "Check that --truth holds the readings that the nodes were given, from the same first row.");
        }
        if (SchemeList.ByRobustness.SkipWhile(scheme => scheme != symptoms.Plan.Format.Scheme).Skip(1)
            .Contains(symptoms.Format.Scheme))
        {
            yield return new(
                Severity.Warning,
                $"Mode {symptoms.Plan.Format.Scheme.Name} does not hold.",
                $"So {symptoms.Format.Scheme.Name} is used, which takes more airtime. " +
                "Raise the SNR, keep the antennas still, or share a clock.");
        }
    }

    private static int[] Where<T>(IReadOnlyList<T> items, Func<T, int, bool> test) =>
        [.. Enumerable.Range(0, items.Count).Where(index => test(items[index], index))];

    private IEnumerable<Finding?> OfNodes(IReadOnlyList<NodeView> nodes)
    {
        Finding? Blame(Severity severity, Func<NodeView, int, bool> test, string one, string many, string remedy)
        {
            int[] found = Where(nodes, test);
            string names = found.Length > MostNamed
                ? $"{found.Length} nodes"
                : NodeContext.NamesOf([.. found.Select(node => nodes[node].Name)]);
            string problem = $"{names} {(found is [_] ? one : many)}.";
            return found is [] ? null : new Finding(severity, problem, remedy) { Nodes = found };
        }

        const string Start = "Check the power, any network, and that veccomp-node is running.";
        int present = nodes.Count(node => node.State != NodeState.Absent);
        double[] snrsDb = [.. nodes.Select(node => node.SnrDb).OfType<double>().Order().DefaultIfEmpty()];
        yield return present == 0 ? new Finding(Severity.Down, "No node is connected.", Start) : Blame(
            Severity.Fault, (node, _) => node.State == NodeState.Absent,
            "is absent", "are absent",
            $"Results cover the other {present}. {Start}");
        yield return Blame(
            Severity.Fault, (node, _) => node is { State: NodeState.Unheard, BeaconSnrDb: null },
            "does not hear the beacon", "do not hear the beacon",
            "Check the node's antenna and --rx-gain, and the computation point's --tx-gain.");
        yield return Blame(
            Severity.Fault, (node, _) => node is { State: NodeState.Unheard, BeaconSnrDb: not null },
            "is connected but not heard on the air", "are connected but not heard on the air",
            "Check the node's antenna and --tx-gain.");
        yield return Blame(
            Severity.Fault, (node, _) => node.State == NodeState.Starved,
            "has no readings", "have no readings",
            "Check what feeds the node's --input.");
        yield return Blame(
            Severity.Fault, (node, index) => RoseLately(index, nameof(node.LateBursts), node.LateBursts),
            "was late with a burst", "were late with bursts",
            "Raise the job's turnaround, or give the node's host less else to do.");
        yield return Blame(
            Severity.Warning, (node, index) => RoseLately(index, nameof(node.StreamFaults), node.StreamFaults),
            "dropped samples", "dropped samples",
            "Check the radio's cable, or lower the sample rate.");
        yield return Blame(
            Severity.Warning, (node, _) => node.SnrDb < snrsDb[snrsDb.Length / 2] - WeakNodeDb,
            "is far weaker than the others", "are far weaker than the others",
            "Check the node's antenna, raise its --tx-gain, or move it nearer.");
    }

    private bool RoseLately(int node, string counter, long count)
    {
        (long before, long roseAt) = counters.GetValueOrDefault((node, counter));
        counters[(node, counter)] = (count, roseAt = count > before ? Stopwatch.GetTimestamp() : roseAt);
        return count > 0 && Stopwatch.GetElapsedTime(roseAt) < HoldTime;
    }
}
