using Serilog;
using VecComp.Channels;
using VecComp.Common;
using VecComp.Link.Frames;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Brings the nodes to a common level at the array, first from the job's path losses and then from their pilots, and
/// turns them all down when the converters clip.
/// </summary>
internal sealed class PowerControl(Job job, IReadOnlyList<NodeContext> nodes)
{
    /// <summary>How far above nominal a weak node may be driven.</summary>
    private const double HeadroomDb = 3;

    /// <summary>The MMSE combiner bears this much inequality; the paper's needs all nodes equal.</summary>
    private const double MmseSlackDb = 6;

    private const double MostCutDb = 40;
    private const double BearableClipping = 1e-4;
    private const double BackOffStepDb = 3;
    private const double MostBackOffDb = 18;

    /// <summary>
    /// A node has few antennas to hear the beacon with, so on a weak link it is sent 6 dB up. On a strong one that
    /// could only make a node's converter clip.
    /// </summary>
    public double BeaconAmplitude => Planner.ExpectedSnrDb(job) < 10 ? 2 : 1;

    /// <summary>What every node is turned down by.</summary>
    public double BackOffDb { get; private set; }

    public bool AwaitsLevels => IsClosed && nodes.Any(node => node is { Ranged: true, ReachDb: null });

    /// <summary>Radios with ideal clocks have no gain errors either, so there the loop stays open.</summary>
    private bool IsClosed => job.Conditions.Clocks != ClockModel.Ideal;

    /// <summary>Each node's gain for a blind frame.</summary>
    public double[] GainsDb(LinkMode mode)
    {
        double[] expected = [.. nodes.Select(node => -job.Conditions.PathLossOf(node.Index))];
        double offset = nodes.Average(node => node.ReachDb - expected[node.Index]) ?? 0;
        double[] reach = [.. nodes.Select(node => (IsClosed ? node.ReachDb : null) ?? (expected[node.Index] + offset))];
        double[] inUse =
            [.. nodes.Where(node => node.Ranged).Select(node => reach[node.Index]).DefaultIfEmpty().Order()];
        double level =
            Math.Min(inUse[inUse.Length / 2], inUse[0] + HeadroomDb + (mode == LinkMode.Paper ? 0 : MmseSlackDb));
        return [.. reach.Select(own => Math.Clamp(level - own, -MostCutDb, HeadroomDb) - BackOffDb)];
    }

    public static void TakeLevel(NodeContext node, double snr, double gainDb)
    {
        double measured = Decibels.FromPower(snr) - gainDb;
        node.LatestReachDb = measured;
        node.ReachDb = double.Lerp(node.ReachDb ?? measured, measured, 0.3);
    }

    /// <summary>Returns whether the nodes were turned down.</summary>
    public bool TakePeaks(Capture capture)
    {
        double peak = 0, clipped = 0;
        for (int antenna = 0; antenna < capture.Samples.Channels; antenna++)
        {
            (double own, double share) = capture.Level(antenna);
            (peak, clipped) = (Math.Max(peak, own), Math.Max(clipped, share));
        }

        bool down = clipped > BearableClipping && BackOffDb < MostBackOffDb;
        if (down && BackOffDb == 0)
            Log.Warning("The receiver clips, so the nodes are turned down. A lower receive gain would keep their SNR.");
        BackOffDb = down ? BackOffDb + BackOffStepDb : peak < 0.5 ? Math.Max(0, BackOffDb - BackOffStepDb) : BackOffDb;
        return down;
    }
}
