using VecComp.Link.Check;

namespace VecComp.Link.Planning;

/// <summary>Chooses what a job leaves open: the least all-in airtime that is predicted to meet its target.</summary>
/// <param name="rows">How long the run will be, if that is known.</param>
/// <param name="receivedSnrDb">What the nodes are measured to arrive with, once the run has begun.</param>
internal sealed class Planner(Job job, long? rows = null, double? receivedSnrDb = null)
{
    private const long UsualRows = 10_000;

    /// <summary>Beyond this predicted share of misses, more airtime is not worth its cost.</summary>
    private const double Hopeless = 0.5;

    /// <summary>Another stream costs computation and robustness, so it must save this share of the airtime.</summary>
    private const double StreamPenalty = 0.05;

    private readonly Dictionary<IScheme, IForecaster> forecasters = [];
    private readonly CheckPlan check = CheckPlan.Repeatable($"{job.Conditions.Seed}");

    public LinkModel Model { get; } = new(job, Math.Max(1, rows ?? UsualRows), receivedSnrDb);

    public AirtimeForecast Airtime => field ??= new AirtimeForecast(job, Model.Rows);

    public static Plan Plan(Job job, long? rows, Action<double>? progress, CancellationToken cancel) =>
        new Planner(job, rows).Choose(CodeCatalogue.Candidates(job.Coding, progress, cancel));

    public IForecaster ForecasterOf(IScheme scheme) =>
        forecasters.GetValueOrDefault(scheme) ?? (forecasters[scheme] = scheme.CreateForecaster(Model));

    public Plan Choose(IReadOnlyList<Code> codes)
    {
        IReadOnlyList<IScheme> schemes = job.Scheme is { } given ? [given] : SchemeList.Automatic;
        Candidate[] candidates = [.. schemes.Select(scheme => Best(scheme, codes)).OfType<Candidate>()
            .Where(one => job.Scheme is not null || CanAlwaysBeOk(one))];
        Candidate chosen = Cheapest(candidates) ?? throw new InputException(
            $"{job.Nodes} nodes on {job.ReceiveAntennas} antennas are too many for this mode, or it cannot carry " +
            "these functions with these streams and this spread. Use --mode auto, or leave out --streams and " +
            "--spread.");
        return new Plan(job, LinkFor(chosen.Code, chosen.Format), chosen, [.. candidates.Except([chosen])])
        {
            Rows = rows,
        };
    }

    /// <summary>The best of one scheme; null if the job is too large for it, or rules it out.</summary>
    public Candidate? Best(IScheme scheme, IReadOnlyList<Code> codes)
    {
        IEnumerable<int> streams = job.Streams is int given
            ? [given]
            : Enumerable.Range(1, Math.Min(job.MostStreams, 4));
        Code[] carried = [.. codes.Where(code => job.Allows(scheme) && scheme.Carries(code))];
        return Cheapest([.. streams.SelectMany(count => carried.Select(code => Shortest(scheme, count, code)))
            .OfType<Candidate>()]);
    }

    /// <param name="framesPerSounding">As measured, in place of the forecast's.</param>
    public Candidate Assess(Code code, FrameFormat format, double? framesPerSounding = null)
    {
        Forecast forecast = ForecasterOf(format.Scheme).Predict(format.Spreading, code);
        forecast = forecast with { FramesPerSounding = framesPerSounding ?? forecast.FramesPerSounding };
        double missRate = forecast.MissRate(code, job.MendingGain(code));
        (double air, double allIn) = Airtime.Of(LinkFor(code, format), format, forecast, missRate);
        return new Candidate(code, format, missRate, forecast.SymbolNmse, air, allIn)
        {
            FramesPerSounding = forecast.FramesPerSounding,
        };
    }

    /// <summary>Only such a candidate is chosen when the job leaves the mode open.</summary>
    public bool CanAlwaysBeOk(Candidate one) =>
        one.Format.Scheme.IsExactFor(one.Code) && (one.Format.Scheme.CountsAbsences || !job.Coding.Absences);

    private Candidate? Cheapest(Candidate[] candidates) =>
        candidates.Where(one => one.MissRate <= job.Target)
            .OrderBy(one => one.AllInPerRow * (1 + (StreamPenalty * (one.Format.Streams - 1))))
            .ThenBy(one => one.MissRate).FirstOrDefault()
        ?? candidates.Where(one => one.MissRate < Hopeless).MinBy(one => one.MissRate)
        ?? candidates.OrderBy(one => one.Format.Streams).ThenBy(one => one.MissRate)
            .ThenBy(one => one.SymbolNmse).FirstOrDefault();

    /// <summary>
    /// The shortest spread that meets the target, by bisection; failing that, the shortest that nearly does best.
    /// </summary>
    private Candidate? Shortest(IScheme scheme, int streams, Code code)
    {
        FrameFormat[] formats = [.. (job.Spread is int given ? [given] : scheme.Spreads)
            .Select(spread => new FrameFormat(scheme, streams, spread))
            .Where(format => format.Spread <= scheme.MostSpread)
            .Where(format => scheme.Fits(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas, format.Spreading))];
        if (formats.Length == 0)
            return null;

        double best = Assess(code, formats[^1]).MissRate, enough = Math.Max(job.Target, Math.Min(2 * best, Hopeless));
        int Separating(int times) => Math.Min(formats.Length - 1, formats.Count(format =>
            format.Spread * job.ReceiveAntennas < times * scheme.LeastDimensions(job.Nodes, streams)));
        if (best >= Hopeless)
            return Assess(code, formats[Separating(2)]);

        int low = Separating(1), high = formats.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (Assess(code, formats[middle]).MissRate <= (best <= job.Target ? job.Target : enough))
                high = middle;
            else
                low = middle + 1;
        }
        return Assess(code, formats[low]);
    }

    public LinkPlan LinkFor(Code code, FrameFormat format) => new(
        job.Conditions.Seed,
        code,
        job.TransmitAntennas,
        job.ReceiveAntennas,
        job.Beamformer,
        job.Conditions.Clocks,
        job.Conditions.SampleRateHz,
        job.Conditions.FrequencyHz,
        (int)Math.Ceiling(job.TurnaroundSeconds * job.Conditions.SampleRateHz),
        ForecasterOf(format.Scheme).DataSymbols,
        job.Coding.Absences)
    {
        Check = job.Checks(code) ? check : null,
    };
}
