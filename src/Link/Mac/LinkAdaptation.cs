using Serilog;

namespace VecComp.Link.Mac;

internal enum AdaptationState
{
    /// <summary>The cheapest scheme that has been tried is in use.</summary>
    Planned,

    /// <summary>A cheaper scheme has failed, and a more robust one serves for a while.</summary>
    Fallback,
}

/// <summary>What link adaptation may change to.</summary>
internal interface ISchemeLadder
{
    /// <summary>The next more robust scheme; null if there is none, or the job is too large for it.</summary>
    ISchemeController? Below(IScheme scheme);

    /// <summary>Whether a format that must sound so often takes more airtime than that next scheme would.</summary>
    bool IsDearerThanBelow(FrameFormat format, double framesPerSounding);

    /// <summary>A scheme that would take less airtime at the measured Doppler shift; null if none would.</summary>
    ISchemeController? Above(FrameFormat format, double dopplerHz);
}

/// <summary>
/// Link adaptation between schemes; each scheme's controller adapts its own format. If the job leaves the mode open, a
/// scheme that keeps failing, or sounds too often to pay, gives way to the next more robust one. A cheaper one is tried
/// after an exponential back-off, and where the motion is measured, only if that would let it hold.
/// </summary>
internal sealed class LinkAdaptation(Plan plan, ISchemeController planned, ISchemeLadder ladder)
{
    private readonly LinkTuning tuning = plan.Tuning;

    /// <summary>The schemes that have failed, the latest on top.</summary>
    private readonly Stack<ISchemeController> failed = [];

    private int failures;
    private int goodFrames;
    private int framesUntilTrial = plan.Tuning.FallbackFrames.Least;
    private int nextFallbackFrames = plan.Tuning.FallbackFrames.Least;

    public AdaptationState State => failed.Count > 0 ? AdaptationState.Fallback : AdaptationState.Planned;

    public ISchemeController Controller { get; private set; } = planned;

    /// <summary>So the room may since have emptied, which a scheme that measures no motion must try to find.</summary>
    private bool MotionWasPlanned =>
        plan.Job is { Spread: null, Conditions: { People: > 0 } or { DopplerHz: > 0 } or { Trace: not null } };

    public void TakeSounding(long round, Sounding? sounding) => Apply(Controller.TakeSounding(round, sounding));

    /// <inheritdoc cref="ISchemeController.Review"/>
    public Remedy Review(FrameReport frame, bool failed, bool backedOff)
    {
        ISchemeController controller = Controller;
        if (frame.Data.Format.Scheme != controller.Format.Scheme)
            return Remedy.OtherScheme;
        bool good = frame.MissRate <= plan.GoodMissRate && frame.HeardAllSenders;
        if (State == AdaptationState.Planned && good && ++goodFrames % tuning.RecoveryFrames == 0)
            nextFallbackFrames = Math.Max(nextFallbackFrames / 2, tuning.FallbackFrames.Least);
        Remedy remedy = Apply(controller.Review(frame, failed, backedOff));
        bool counts = controller == Controller && !backedOff && frame.Nodes.Any(node => node.Heard);
        if (!counts || plan.Job.Scheme is not null)
            return remedy;
        bool tooDear = controller.FramesPerSounding < plan.Chosen.FramesPerSounding
            && ladder.IsDearerThanBelow(controller.Format, controller.FramesPerSounding);
        if (tooDear && FallBack("sounds too often"))
            return Remedy.OtherScheme;
        if (--framesUntilTrial <= 0)
            TryCheaper();
        return remedy;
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
            return FallBack("does not hold") ? Remedy.OtherScheme : Remedy.None;
        Controller.DiscardCsi();
        return Remedy.MoreRobust;
    }

    private bool FallBack(string reason)
    {
        if (ladder.Below(Controller.Format.Scheme) is not { } robust)
            return false;
        Log.Warning(
            "Mode {Mode} {Reason}. Using {Format} for at least {Frames} frames.", Controller.Format.Scheme.Name, reason,
            $"{robust.Format}", nextFallbackFrames);
        Controller.DiscardCsi();
        failed.Push(Controller);
        (Controller, framesUntilTrial, goodFrames, failures) = (robust, nextFallbackFrames, 0, 0);
        nextFallbackFrames = Math.Min(2 * nextFallbackFrames, tuning.FallbackFrames.Most);
        return true;
    }

    /// <summary>A scheme that has failed before is given one chance, and not two.</summary>
    private void TryCheaper()
    {
        framesUntilTrial = nextFallbackFrames;
        ISchemeController? cheaper = Controller.DopplerHz is double dopplerHz
            ? ladder.Above(Controller.Format, dopplerHz)
            : failed.TryPeek(out ISchemeController? last) ? last
            : MotionWasPlanned ? ladder.Above(Controller.Format, tuning.CalmDopplerHz)
            : null;
        if (cheaper is null)
            return;
        failures = failed.TryPop(out _) ? tuning.FailuresBeforeStep - 1 : 0;
        Controller.DiscardCsi();
        Controller = cheaper;
        Log.Information("Trying {Format}, which takes less airtime.", $"{cheaper.Format}");
    }
}
