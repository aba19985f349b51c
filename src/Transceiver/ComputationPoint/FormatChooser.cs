using Serilog;
using VecComp.Dsp.Precoding;
using VecComp.Link.Frames;
using VecComp.Link.Planning;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Revises the plan's format, within what the job left open, when the air turns out otherwise than expected: the spread
/// follows the measured SNR, and an alignment that does not hold gives way for a while, first to a sturdier aligned
/// format and then to MMSE.
/// </summary>
internal sealed class FormatChooser(Plan plan)
{
    private const double StepDb = 3;
    private const double MostMarginDb = 12;
    private const int LeastDataSymbols = 16;
    private const int CalmFrames = 32;
    private const int SturdyFrames = 256;
    private const int LeastFallbackFrames = 16;
    private const int MostFallbackFrames = 1024;

    private FrameFormat? blind = plan.Scheme.Format.IsAligned ? null : plan.Scheme.Format;
    private FrameFormat aligned = plan.Scheme.Format;
    private int sturdyLeft;
    private double plannedSnrDb = Planner.ExpectedSnrDb(plan.Job);
    private double marginDb;
    private int streak;
    private int failedAlignments;
    private int fallbackLeft;
    private int nextFallback = LeastFallbackFrames;
    private int goodAlignedFrames;

    public FrameFormat Format => plan.Scheme.Format.IsAligned && fallbackLeft == 0 ? aligned : blind!.Value;

    public int RowsPerFrame => plan.Link.RowsIn(DataSymbols, Format);

    /// <summary>
    /// Oscillators and motion do their harm between the pilot blocks, where no spread helps. So each step of margin
    /// also halves a blind frame, as long as its data outlast a block of pilots.
    /// </summary>
    private int DataSymbols
    {
        get
        {
            int whole = plan.Link.DataSymbols, least = Math.Max(LeastDataSymbols, plan.Link.Pilots.SymbolsPerBlock);
            return Format.IsAligned || plan.Job.DataSymbols is not null
                ? whole
                : Math.Max(whole >> (int)(marginDb / StepDb), Math.Min(least, whole));
        }
    }

    /// <summary>Takes the verdict on a fresh alignment. Returns whether another try may do better.</summary>
    public bool JudgeAlignment(bool holds)
    {
        if (!holds && Sturdier() is { } sturdier)
        {
            Log.Information("Changing to {Format}: the error is larger than predicted.", Plan.Describe(sturdier));
            (aligned, sturdyLeft) = (sturdier, SturdyFrames);
            return true;
        }

        failedAlignments = holds ? 0 : failedAlignments + 1;
        if (holds || plan.Job.Mode != LinkMode.Auto)
            return false;
        if (failedAlignments >= 2 && (blind ??= Replan(plannedSnrDb)) is { } format)
        {
            Log.Warning("The nodes do not stay aligned. Using {Format} for {Frames} frames.", Plan.Describe(format),
                nextFallback);
            goodAlignedFrames = 0;
            (fallbackLeft, nextFallback) = (nextFallback, Math.Min(2 * nextFallback, MostFallbackFrames));
        }
        return blind is not null || failedAlignments < 2;
    }

    /// <summary>After enough good aligned frames, the planned format gets another chance, and fallbacks get shorter.</summary>
    public void CountGoodAlignedFrame()
    {
        if (sturdyLeft > 0 && --sturdyLeft == 0)
            aligned = plan.Scheme.Format;
        if (++goodAlignedFrames % CalmFrames == 0)
            nextFallback = Math.Max(nextFallback / 2, LeastFallbackFrames);
    }

    /// <summary>Takes a blind frame's outcome. Returns whether the format has become more robust.</summary>
    /// <param name="snrDb">The harmonic mean over the nodes, which is what the error of a sum follows.</param>
    public bool JudgeBlind(double snrDb, bool good)
    {
        fallbackLeft = Math.Max(0, fallbackLeft - 1);
        if (blind is not { Mode: LinkMode.Mmse } before
            || (plan.Job.Spread is not null && !plan.Scheme.Format.IsAligned))
        {
            return false;
        }

        int symbolsBefore = DataSymbols;

        // Failures that the SNR does not explain earn a margin, and a long calm gives it back.
        streak = good ? Math.Max(streak, 0) + 1 : Math.Min(streak, 0) - 1;
        if (streak is <= -2 or >= CalmFrames)
            (marginDb, streak) = (Math.Clamp(marginDb + (good ? -StepDb : StepDb), 0, MostMarginDb), 0);
        double change = snrDb - marginDb - plannedSnrDb;

        // A format chosen when nothing could have worked may be too frail even after the SNR has come back.
        if (change < StepDb && (good || change > -StepDb / 2))
            return DataSymbols < symbolsBefore;

        plannedSnrDb += change;

        // Where nothing would meet the target the planner saves airtime, but a run that is failing keeps what it has.
        blind = Replan(plannedSnrDb) is { } next && (good || next.PerSymbol < before.PerSymbol) ? next : before;
        if (blind != before)
        {
            Log.Information(
                "Changing to {Format}: the measured SNR is {Snr:F1} dB.", Plan.Describe(blind.Value), snrDb);
        }

        return blind.Value.PerSymbol < before.PerSymbol || DataSymbols < symbolsBefore;
    }

    private FrameFormat? Sturdier() =>
        aligned.Streams > 1 && plan.Job.Streams is null ? aligned with { Streams = aligned.Streams / 2 }
        : !aligned.IsRealValued && plan.Job.Spread is null ? aligned with { Spread = RealSignalling.Spread }
        : null;

    private FrameFormat? Replan(double snrDb) =>
        new Planner(plan.Scheme.Format.IsAligned ? plan.Job with { Spread = null } : plan.Job, snrDb)
            .Best(LinkMode.Mmse, [plan.Link.Code])?.Format;
}
