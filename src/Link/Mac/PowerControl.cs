using Serilog;

namespace VecComp.Link.Mac;

internal enum PowerState
{
    Nominal,

    /// <summary>All nodes are turned down, because the computation point's converters clipped.</summary>
    BackedOff,

    /// <summary>As far as they go.</summary>
    AtLimit,
}

/// <summary>
/// Uplink power control. It brings the nodes to a common level at the array, in open loop from the job's path losses
/// and then in closed loop from their pilots, and backs them all off while the converters clip.
/// </summary>
internal sealed class PowerControl(Plan plan, IReadOnlyList<NodeContext> nodes)
{
    private readonly LinkTuning tuning = plan.Tuning;
    private readonly bool closedLoop = IsClosedLoop(plan.Job.Conditions);

    public PowerState State => BackOffDb == 0 ? PowerState.Nominal
        : BackOffDb < tuning.BackOff.MostDb ? PowerState.BackedOff : PowerState.AtLimit;

    /// <summary>What every burst is turned down by.</summary>
    public double BackOffDb { get; private set; }

    /// <summary>Against nominal.</summary>
    public double BeaconAmplitude => LinkModel.WeakestSnrDb(plan.Job) < tuning.WeakBeaconSnrDb ? 2 : 1;

    public bool AwaitsMeasurements => closedLoop && nodes.Any(node => node is { IsRanged: true, NominalSnrDb: null });

    /// <summary>Radios with ideal clocks have no gain errors, so with known path losses the loop stays open.</summary>
    public static bool IsClosedLoop(Conditions conditions) =>
        conditions is not { Clocks: ClockModel.Ideal, PathLossKnown: true, PathLossSpreadDb: 0, Trace: null };

    /// <summary>Each node's gain to the median's level, or to the highest that the weakest node can approach.</summary>
    /// <param name="inUseDb">The SNRs of the nodes that send, which set that level.</param>
    /// <param name="toleranceDb">How far below it the weakest may stay.</param>
    public static double[] Level(double[] snrsDb, IEnumerable<double> inUseDb, double toleranceDb, LinkTuning tuning)
    {
        double[] inUse = [.. inUseDb.DefaultIfEmpty().Order()];
        double level = Math.Min(inUse[inUse.Length / 2], inUse[0] + tuning.MostBoostDb + toleranceDb);
        return [.. snrsDb.Select(own => Math.Clamp(level - own, -tuning.MostCutDb, tuning.MostBoostDb))];
    }

    /// <summary><see cref="Level"/> for the nodes as they are known now, less the back-off.</summary>
    public double[] GainsDb(double toleranceDb)
    {
        double[] expected = [.. nodes.Select(node => -plan.Job.Conditions.PathLossOf(node.Index))];
        double offset = nodes.Average(node => node.NominalSnrDb - expected[node.Index]) ?? 0;
        double[] snrsDb =
            [.. nodes.Select(node => (closedLoop ? node.NominalSnrDb : null) ?? (expected[node.Index] + offset))];
        IEnumerable<double> inUseDb = nodes.Where(node => node.IsRanged).Select(node => snrsDb[node.Index]);
        return [.. Level(snrsDb, inUseDb, toleranceDb, tuning).Select(gainDb => gainDb - BackOffDb)];
    }

    /// <summary>Returns whether a frame that clipped would now be sent with less power.</summary>
    /// <param name="grantedDb">The back-off that the frame was sent with.</param>
    public bool TakeLevel(ReceiveLevel level, double grantedDb)
    {
        bool clipped = level.ClippedShare > tuning.BearableClipping, current = grantedDb == BackOffDb;
        if (current && clipped && State == PowerState.Nominal)
            Log.Warning("The receiver clips, so the nodes are turned down. A lower receive gain would keep their SNR.");
        if (current && clipped && State != PowerState.AtLimit)
            BackOffDb += tuning.BackOff.StepDb;
        else if (current && level.Peak < tuning.BackOffReleasePeak)
            BackOffDb = Math.Max(0, BackOffDb - tuning.BackOff.StepDb);
        return clipped && BackOffDb > grantedDb;
    }
}
