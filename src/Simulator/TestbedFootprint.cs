using VecComp.Dsp.Estimation;
using VecComp.Dsp.Sync;
using VecComp.Transceiver.Node;

namespace VecComp.Simulator;

/// <summary>
/// The memory of a run in one process: the computation point's <see cref="Footprint"/>, every node and the air. Each
/// node's burst is as long as all nodes' pilots, so it grows as the square of nodes × tx.
/// </summary>
internal static class TestbedFootprint
{
    /// <summary>A node holds a symbol as subcarriers and samples, and the air holds two rounds' as floats.</summary>
    private const double SentSymbolBytes = Footprint.SubcarriersBytes + (5 * Footprint.SymbolBytes);

    /// <summary>Mostly the history in which a node looks for beacons.</summary>
    private const double NodeAntennaBytes = 256 << 10;

    private const double StillPathBytes = 1 << 10, MovingPathBytes = 8 << 10;

    /// <summary>Refuses a job whose pilots alone do not fit, before planning, which would take long.</summary>
    public static void RequireLeast(Job job) => Require(job, Footprint.Slack * NodesAndAirBytes(
        job, PilotPlan.Blocks * new PilotPlan(0, job.Nodes, job.TransmitAntennas).SymbolsPerBlock));

    public static void Require(Plan plan)
    {
        var receiving = new Footprint(plan.Link, plan.Format);
        double queues = (double)plan.Job.Nodes * SensorNode.QueueCapacity(plan.Link) * sizeof(double);
        double sending = NodesAndAirBytes(plan.Job, receiving.LongestSymbols) + queues;
        Require(plan.Job, receiving.RunBytes + (Footprint.Slack * sending));
    }

    private static void Require(Job job, double bytes) => MemoryBudget.Require(
        bytes,
        $"A simulation of {job.Nodes} nodes with tx {job.TransmitAntennas} and rx {job.ReceiveAntennas}",
        Footprint.Remedy);

    private static double NodesAndAirBytes(Job job, int symbols)
    {
        double paths = job.ReceiveAntennas * (job.TrueConditions.Moves ? MovingPathBytes : StillPathBytes);
        double beacons = job.ReceiveAntennas * 3 * Beacon.Symbols * 2 * Footprint.SymbolBytes;
        return (job.Nodes * job.TransmitAntennas * (NodeAntennaBytes + (symbols * SentSymbolBytes) + paths)) + beacons;
    }
}
