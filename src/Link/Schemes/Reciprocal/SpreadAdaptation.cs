using Serilog;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Link adaptation for reciprocal mode, unless the job fixes the spread. A longer spread tames the inverse, which cuts
/// both the noise and the effect of a prediction error. It grows when frames miss, and shrinks when a run of frames
/// would have met the target at the next shorter one.
/// </summary>
internal sealed class SpreadAdaptation(Plan plan)
{
    private readonly LinkTuning tuning = plan.Tuning;
    private readonly FrameFormat[] formats = [.. (plan.Job.Spread is int given ? [given] : plan.Format.Scheme.Spreads)
        .Select(spread => plan.Format with { Spread = spread })
        .Where(format =>
            plan.Link.Allows(format, 1) && format.Spread <= plan.Tuning.MostSpreadGrowth * plan.Format.Spread)];

    private int misses;
    private int spareFrames;

    public FrameFormat Format { get; private set; } = plan.Format;

    private int Place => Array.IndexOf(formats, Format);

    /// <summary>Takes a frame of the present format.</summary>
    public Verdict TakeFrame(double missRate, double variance)
    {
        if (missRate > plan.GoodMissRate)
        {
            // A miss counts as much as several good frames, so that sporadic ones add up.
            (misses, spareFrames) = (misses + (missRate > tuning.FailedMissRate ? 4 : 2), 0);
            if (misses <= 3 * tuning.FailuresBeforeStep)
                return Verdict.Unchanged;
            return Place + 1 < formats.Length ? Move(1)
                : missRate > plan.FailedMissRate ? Verdict.Failing
                : Verdict.Unchanged;
        }
        misses = Math.Max(0, misses - 1);
        bool spare = Place > 0 && plan.MissRate(variance * Loss(Place - 1) / Loss(Place)) <= plan.Job.Target;
        spareFrames = spare ? spareFrames + 1 : 0;
        if (spareFrames >= tuning.SpareFrames)
            Move(-1);
        return Verdict.Holds;
    }

    private double Loss(int place) =>
        ReciprocalScheme.InversionLoss(formats[place].Spreading, plan.Link.TransmitAntennas);

    private Verdict Move(int step)
    {
        (Format, misses, spareFrames) = (formats[Place + step], 0, 0);
        Log.Information(
            "Changing to {Format}: the error is {Size} than it need be.", $"{Format}", step > 0 ? "larger" : "smaller");
        return Verdict.MoreRobust;
    }
}
