using Serilog;

namespace VecComp.Link.Mac;

internal enum AdaptationState
{
    Planned,

    /// <summary>The planned scheme has failed, and <see cref="SchemeList.Fallback"/> serves for a while.</summary>
    Fallback,
}

/// <summary>
/// Link adaptation between schemes; each scheme's controller adapts its own format. If the job leaves the mode open, a
/// scheme that keeps failing gives way to the fallback, and is tried again after an exponential back-off.
/// </summary>
/// <param name="createFallback">Called when first needed. Null if the job is too large for that scheme.</param>
internal sealed class LinkAdaptation(Plan plan, ISchemeController planned, Func<ISchemeController?> createFallback)
{
    private readonly LinkTuning tuning = plan.Tuning;
    private readonly Lazy<ISchemeController?> fallback = new(createFallback);
    private int failures;
    private int goodFrames;
    private int fallbackFramesLeft;
    private int nextFallbackFrames = plan.Tuning.FallbackFrames.Least;

    public AdaptationState State => fallbackFramesLeft > 0 ? AdaptationState.Fallback : AdaptationState.Planned;

    public ISchemeController Controller => State == AdaptationState.Fallback ? fallback.Value! : planned;

    public void TakeSounding(long round, Sounding? sounding) => Apply(Controller.TakeSounding(round, sounding));

    /// <inheritdoc cref="ISchemeController.Review"/>
    public Remedy Review(FrameReport frame, bool failed, bool backedOff)
    {
        ISchemeController controller = Controller;
        if (frame.Data.Format.Scheme != controller.Format.Scheme)
            return Remedy.MoreRobust;
        bool good = frame.MissRate <= plan.GoodMissRate && frame.HeardAllSenders;
        if (State == AdaptationState.Fallback)
            fallbackFramesLeft -= !backedOff && frame.Nodes.Any(node => node.Heard) ? 1 : 0;
        else if (good && ++goodFrames % tuning.RecoveryFrames == 0)
            nextFallbackFrames = Math.Max(nextFallbackFrames / 2, tuning.FallbackFrames.Least);
        return Apply(controller.Review(frame, failed, backedOff));
    }

    private Remedy Apply(Verdict verdict)
    {
        failures = verdict switch { Verdict.Holds => 0, Verdict.Failing => failures + 1, _ => failures };
        return verdict switch
        {
            Verdict.MoreRobust => Remedy.MoreRobust,
            Verdict.StaleCsi => Remedy.FreshCsi,
            Verdict.Failing when plan.Job.Scheme is null => TryAgainOrFallBack(),
            _ => Remedy.None,
        };
    }

    private Remedy TryAgainOrFallBack()
    {
        if (failures >= tuning.FailuresBeforeStep)
        {
            if (fallback.Value is not { } controller)
                return Remedy.None;
            Log.Warning(
                "Mode {Mode} does not hold. Using {Format} for {Frames} frames.", planned.Format.Scheme.Name,
                $"{controller.Format}", nextFallbackFrames);
            (fallbackFramesLeft, goodFrames) = (nextFallbackFrames, 0);
            nextFallbackFrames = Math.Min(2 * nextFallbackFrames, tuning.FallbackFrames.Most);
        }
        planned.DiscardCsi();
        return Remedy.MoreRobust;
    }
}
