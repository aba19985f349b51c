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
            Planner planner = PlannerFor(plan.Job.Conditions with { DopplerHz = rounded, People = 0, Trace = null });
            double most = plan.Tuning.WorthwhileAirtime * planner.Assess(plan.Link.Code, format).AllInPerRow;
            above[(format, rounded)] = cheaper =
                Replan(planner, SchemeList.ByRobustness.TakeWhile(one => one != format.Scheme))
                    .Where(other => other.Chosen.MissRate <= plan.Job.Target && other.Chosen.AllInPerRow < most)
                    .MinBy(other => other.Chosen.AllInPerRow);
        }
        return cheaper is null ? null : control(cheaper);
    }

    /// <summary>The cheapest that is predicted to hold; failing that, the most robust.</summary>
    private (ISchemeController Controller, Candidate Planned)? NextBelow(IScheme scheme)
    {
        if (below.TryGetValue(scheme, out (ISchemeController, Candidate)? known))
            return known;
        Plan[] others = Replan(AsPlanned, SchemeList.ByRobustness.SkipWhile(one => one != scheme).Skip(1));
        Plan? next = others.Where(other => other.Chosen.MissRate <= plan.Tuning.FailedMissRate)
            .MinBy(other => other.Chosen.AllInPerRow) ?? others.LastOrDefault();
        return below[scheme] = next is null ? null : (control(next), next.Chosen);
    }

    private Planner PlannerFor(Conditions conditions) =>
        new(plan.Job with { Conditions = conditions, Spread = null }, plan.Rows);

    private Plan[] Replan(Planner planner, IEnumerable<IScheme> schemes) =>
    [
        .. schemes.Select(scheme => planner.Best(scheme, [plan.Link.Code])).OfType<Candidate>()
            .Where(planner.CanAlwaysBeOk).Select(best => plan with { Job = planner.Model.Job, Chosen = best }),
    ];
}
