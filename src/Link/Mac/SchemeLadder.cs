namespace VecComp.Link.Mac;

/// <summary>Plans the run's own code in the other schemes of <see cref="SchemeList.ByRobustness"/>.</summary>
/// <param name="control">Makes a plan's controller.</param>
internal sealed class SchemeLadder(Plan plan, Func<Plan, ISchemeController> control) : ISchemeLadder
{
    private readonly Dictionary<IScheme, (ISchemeController Controller, Candidate Planned)?> below = [];
    private readonly Dictionary<(FrameFormat, double), Plan?> above = [];
    private readonly Dictionary<(FrameFormat, double), bool> dearer = [];

    private Planner AsPlanned => field ??= PlannerFor(plan.Job.Conditions);

    public ISchemeController? Below(IScheme scheme) => NextBelow(scheme)?.Controller;

    public bool IsDearerThanBelow(FrameFormat format, double framesPerSounding)
    {
        if (!dearer.TryGetValue((format, framesPerSounding), out bool known))
        {
            double allIn = AsPlanned.Assess(plan.Link.Code, format, framesPerSounding).AllInPerRow;
            dearer[(format, framesPerSounding)] = known = NextBelow(format.Scheme)?.Planned is { } next
                && next.MissRate <= plan.Job.Target && next.AllInPerRow < plan.Tuning.WorthwhileAirtime * allIn;
        }
        return known;
    }

    public ISchemeController? Above(FrameFormat format, double dopplerHz)
    {
        // Rounded up to a power of two, so that a few plans serve a whole run.
        double rounded = Math.Pow(2, Math.Ceiling(Math.Log2(Math.Max(dopplerHz, 0.01))));
        if (!above.TryGetValue((format, rounded), out Plan? cheaper))
        {
            Conditions measured = plan.Job.Conditions with { DopplerHz = rounded, People = 0, Trace = null };
            double allIn = PlannerFor(measured).Assess(plan.Link.Code, format).AllInPerRow;
            above[(format, rounded)] = cheaper = SchemeList.ByRobustness.TakeWhile(one => one != format.Scheme)
                .Select(one => Replan(one, measured)).OfType<Plan>()
                .Where(other => other.Chosen.MissRate <= plan.Job.Target)
                .FirstOrDefault(other => other.Chosen.AllInPerRow < plan.Tuning.WorthwhileAirtime * allIn);
        }
        return cheaper is null ? null : control(cheaper);
    }

    /// <summary>The last is tried whatever is predicted of it, since nothing else is left.</summary>
    private (ISchemeController Controller, Candidate Planned)? NextBelow(IScheme scheme)
    {
        if (below.TryGetValue(scheme, out (ISchemeController, Candidate)? known))
            return known;
        IReadOnlyList<IScheme> all = SchemeList.ByRobustness;
        Plan? next = all.SkipWhile(one => one != scheme).Skip(1).Select(one => Replan(one, plan.Job.Conditions))
            .FirstOrDefault(other => other is not null
                && (other.Format.Scheme == all[^1] || other.Chosen.MissRate <= plan.Tuning.FailedMissRate));
        return below[scheme] = next is null ? null : (control(next), next.Chosen);
    }

    private Planner PlannerFor(Conditions conditions) =>
        new(plan.Job with { Conditions = conditions, Spread = null }, plan.Rows);

    private Plan? Replan(IScheme scheme, Conditions conditions)
    {
        Planner planner = PlannerFor(conditions);
        return planner.Best(scheme, [plan.Link.Code]) is { } best
            ? plan with { Job = planner.Model.Job, Chosen = best }
            : null;
    }
}
