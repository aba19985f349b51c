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

    public PowerState State => BackOffDb == 0 ? PowerState.Nominal
        : BackOffDb < tuning.BackOff.MostDb ? PowerState.BackedOff : PowerState.AtLimit;

    /// <summary>What every burst is turned down by.</summary>
    public double BackOffDb { get; private set; }

    /// <summary>Against nominal.</summary>
    public double BeaconAmplitude => Planner.ExpectedSnrDb(plan.Job) < tuning.WeakBeaconSnrDb ? 2 : 1;

    public bool AwaitsMeasurements => IsClosedLoop && nodes.Any(node => node is { IsRanged: true, NominalSnrDb: null });

    /// <summary>Radios with ideal clocks have no gain errors either, so there the loop stays open.</summary>
    private bool IsClosedLoop => plan.Job.Conditions.Clocks != ClockModel.Ideal;

    /// <summary>Each node's gain to the median's level, or to the highest that the weakest node can approach.</summary>
    /// <param name="toleranceDb">How far below that level the weakest node may stay.</param>
    public double[] GainsDb(double toleranceDb)
    {
        double[] expected = [.. nodes.Select(node => -plan.Job.Conditions.PathLossOf(node.Index))];
        double offset = nodes.Average(node => node.NominalSnrDb - expected[node.Index]) ?? 0;
        double[] snrsDb =
            [.. nodes.Select(node => (IsClosedLoop ? node.NominalSnrDb : null) ?? (expected[node.Index] + offset))];
        double[] inUse =
            [.. nodes.Where(node => node.IsRanged).Select(node => snrsDb[node.Index]).DefaultIfEmpty().Order()];
        double level = Math.Min(inUse[inUse.Length / 2], inUse[0] + tuning.MostBoostDb + toleranceDb);
        return [.. snrsDb.Select(own => Math.Clamp(level - own, -tuning.MostCutDb, tuning.MostBoostDb) - BackOffDb)];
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
