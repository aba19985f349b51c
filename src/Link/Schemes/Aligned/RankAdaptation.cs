using Serilog;

namespace VecComp.Link.Schemes.Aligned;

/// <summary>
/// How robustly aligned frames are sent, within what the job leaves open: first a lower rank, then real-valued
/// signalling; and the power headroom that all nodes share. Runs of good frames undo both.
/// </summary>
internal sealed class RankAdaptation(Plan plan)
{
    private readonly LinkTuning tuning = plan.Tuning;
    private readonly double codewordHeadroomDb = PowerLimits.HeadroomDb(plan.Link.Code, plan.Link.TransmitAntennas);
    private double extraHeadroomDb;
    private int goodFramesAtRank;
    private int goodFramesAtHeadroom;

    public FrameFormat Format { get; private set; } = plan.Format;

    /// <summary>What all nodes are lowered by, so that none hits its power limit and loses weight in the sum.</summary>
    public double HeadroomDb => codewordHeadroomDb + extraHeadroomDb;

    /// <summary>False if there is no more robust format.</summary>
    public bool StepDown()
    {
        FrameFormat lower = Format.Streams > 1 && plan.Job.Streams is null
            ? Format with { Streams = Format.Streams / 2 }
            : Format with { Spread = plan.Job.Spread ?? RealSignalling.Spread };
        if (lower == Format)
            return false;
        Log.Information("Changing to {Format}: the error is larger than predicted.", $"{lower}");
        (Format, goodFramesAtRank) = (lower, 0);
        return true;
    }

    /// <summary>False if it is as high as it goes.</summary>
    public bool RaiseHeadroom()
    {
        (double before, goodFramesAtHeadroom) = (extraHeadroomDb, 0);
        extraHeadroomDb = Math.Min(before + tuning.ExtraHeadroom.StepDb, tuning.ExtraHeadroom.MostDb);
        return extraHeadroomDb > before;
    }

    public void TakeGoodFrame()
    {
        if (++goodFramesAtRank == tuning.LowerRankFrames)
            Format = plan.Format;
        if (++goodFramesAtHeadroom % tuning.RecoveryFrames == 0)
            extraHeadroomDb = Math.Max(0, extraHeadroomDb - tuning.ExtraHeadroom.StepDb);
    }
}
