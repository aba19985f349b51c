using Serilog;

namespace VecComp.Link.Schemes.OpenLoop;

/// <summary>
/// Link adaptation for mmse, unless the job fixes the spread. The inner loop plans the format again when the measured
/// SNR moves. The outer loop covers what the SNR does not show: failed frames raise an offset, which is taken off that
/// SNR and shortens frames, and a run of good frames lowers it again.
/// </summary>
internal sealed class OuterLoop(Plan plan, PowerControl power) : ISchemeController
{
    private readonly LinkTuning tuning = plan.Tuning;
    private double plannedSnrDb = ExpectedSnrDb(plan);

    /// <summary>Good frames running, or if negative, failed ones.</summary>
    private int streak;

    public FrameFormat Format { get; private set; } = plan.Format;

    public double OffsetDb { get; private set; }

    /// <summary>
    /// Phase noise and Doppler do their harm between the pilot blocks, where no spread helps. So each step of the
    /// offset halves the frame, as long as its data outlast a block of pilots.
    /// </summary>
    public int DataSymbols
    {
        get
        {
            int whole = plan.Link.DataSymbols;
            int least = Math.Max(tuning.LeastDataSymbols, plan.Link.Pilots.SymbolsPerBlock);
            return plan.Job.DataSymbols is null
                ? Math.Max(whole >> (int)(OffsetDb / tuning.OuterLoop.StepDb), Math.Min(least, whole))
                : whole;
        }
    }

    public double[] GainsDb() => power.GainsDb(tuning.MmseToleranceDb);

    public Verdict Review(FrameReport frame, bool failed, bool backedOff)
    {
        double[] snrs = [.. frame.Nodes.Select(node => node.Snr).OfType<double>()];
        if (backedOff || snrs is [] || plan.Job.Spread is not null)
            return Verdict.Unchanged;
        (int perSymbol, int symbols) = (frame.Data.Format.PerSymbol, DataSymbols);
        if (frame.Data.Format == Format)
        {
            bool good = frame.MissRate <= tuning.FailedMissRate;
            StepOffset(good);
            FollowSnr(MeanDb(snrs), good);
        }
        return Format.PerSymbol < perSymbol || DataSymbols < symbols ? Verdict.MoreRobust : Verdict.Unchanged;
    }

    /// <summary>The error of a sum follows the harmonic mean of the nodes' SNRs.</summary>
    private static double MeanDb(IEnumerable<double> snrs) => -Decibels.FromPower(snrs.Average(snr => 1 / snr));

    private static double ExpectedSnrDb(Plan plan)
    {
        double[] snrsDb = LinkModel.TypicalSnrsDb(plan.Job);
        double[] gainsDb = PowerControl.Level(snrsDb, snrsDb, plan.Tuning.MmseToleranceDb, plan.Tuning);
        return MeanDb(snrsDb.Zip(gainsDb, (snrDb, gainDb) => Decibels.ToPower(snrDb + gainDb)));
    }

    private void StepOffset(bool good)
    {
        (double stepDb, double mostDb) = tuning.OuterLoop;
        streak = good ? Math.Max(streak, 0) + 1 : Math.Min(streak, 0) - 1;
        if (streak <= -tuning.FailuresBeforeStep || streak >= tuning.RecoveryFrames)
            (OffsetDb, streak) = (Math.Clamp(OffsetDb + (good ? -stepDb : stepDb), 0, mostDb), 0);
    }

    private void FollowSnr(double snrDb, bool good)
    {
        // A rise counts even in a failed frame: a format chosen in a fade, when nothing could work, may be too weak.
        double change = snrDb - OffsetDb - plannedSnrDb, stepDb = tuning.OuterLoop.StepDb;
        if (change < stepDb && (good || change > -stepDb / 2))
            return;
        plannedSnrDb += change;

        // Where nothing would meet the target the planner saves airtime, but a run that is failing keeps what it has.
        if (new Planner(plan.Job, null, plannedSnrDb).Best(Format.Scheme, [plan.Link.Code])?.Format is { } next
            && next != Format && (good || next.PerSymbol < Format.PerSymbol))
        {
            Format = next;
            Log.Information("Changing to {Format}: the measured SNR is {Snr:F1} dB.", $"{next}", snrDb);
        }
    }
}
