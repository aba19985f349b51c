namespace VecComp.Link.Planning;

/// <summary>Chooses what a job leaves open: the least airtime that is predicted to meet its target.</summary>
/// <param name="rows">How long the run will be, if that is known.</param>
internal sealed class Planner(Job job, double snrDb, long? rows = null)
{
    private const long UsualRows = 10_000;

    /// <summary>Beyond this predicted share of misses, more airtime is not worth its cost.</summary>
    private const double Hopeless = 0.5;

    /// <summary>Another stream costs computation and robustness, so it must save this share of the airtime.</summary>
    private const double StreamPenalty = 0.05;

    private readonly Dictionary<IScheme, IForecaster> forecasters = [];

    public LinkModel Model { get; } = new(job, Decibels.ToPower(snrDb));

    /// <summary>The SNR of the job's weakest node.</summary>
    public static double ExpectedSnrDb(Job job) =>
        job.Conditions.SnrDb - job.Conditions.PathLossDb.DefaultIfEmpty().Max();

    public static Plan Plan(Job job, long? rows, Action<double>? progress, CancellationToken cancel) =>
        new Planner(job, ExpectedSnrDb(job), rows).Choose(CodeCatalogue.Candidates(job.Coding, progress, cancel));

    /// <summary>The same link and code in the fallback scheme, at any spread; null if the job is too large.</summary>
    public static Plan? Fallback(Plan plan)
    {
        Job open = plan.Job with { Spread = null };
        return new Planner(open, ExpectedSnrDb(open)).Best(SchemeList.Fallback, [plan.Link.Code]) is { } best
            ? plan with { Job = open, Chosen = best }
            : null;
    }

    public IForecaster ForecasterOf(IScheme scheme) =>
        forecasters.GetValueOrDefault(scheme) ?? (forecasters[scheme] = scheme.CreateForecaster(Model));

    public Plan Choose(IReadOnlyList<Code> codes)
    {
        IReadOnlyList<IScheme> schemes = job.Scheme is { } given ? [given] : SchemeList.Automatic;
        Candidate[] candidates = [.. schemes.Select(scheme => Best(scheme, codes)).OfType<Candidate>()];
        Candidate chosen = Cheapest(candidates) ?? throw new InputException(
            $"{job.Nodes} nodes on {job.ReceiveAntennas} antennas are too many for this mode with these streams and " +
            "this spread. Use --mode aligned, or fewer streams or a shorter spread.");
        return new Plan(job, LinkFor(chosen.Code, chosen.Format), chosen, [.. candidates.Except([chosen])]);
    }

    /// <summary>The best of one scheme; null if the job is too large for it, or its spread too long.</summary>
    public Candidate? Best(IScheme scheme, IReadOnlyList<Code> codes)
    {
        IEnumerable<int> streams = job.Streams is int given
            ? [given]
            : Enumerable.Range(1, Math.Min(job.MostStreams, 4));
        return Cheapest(
            [.. streams.SelectMany(count => codes.Select(code => Shortest(scheme, count, code))).OfType<Candidate>()]);
    }

    public Candidate Assess(Code code, FrameFormat format)
    {
        IForecaster forecaster = ForecasterOf(format.Scheme);
        Forecast forecast = forecaster.Predict(format.Spreading, code);
        LinkPlan link = LinkFor(code, format);
        long total = Math.Max(1, rows ?? UsualRows), perFrame = link.RowsPerFrame(format);
        long frames = (total + perFrame - 1) / perFrame;
        double symbols = ((frames - 1) * link.Frame(format, (int)perFrame).Symbols)
            + link.Frame(format, (int)(total - ((frames - 1) * perFrame))).Symbols + (frames * Beacon.Symbols);
        symbols += forecaster.Soundings(frames) * (link.Sounding().Symbols + Beacon.Symbols);
        double elements = symbols * Ofdm.Subcarriers / total;
        return new Candidate(code, format, forecast.MissRate(code), forecast.SymbolNmse, elements);
    }

    private Candidate? Cheapest(Candidate[] candidates) =>
        candidates.Where(one => one.MissRate <= job.Target)
            .OrderBy(one => one.ElementsPerRow * (1 + (StreamPenalty * (one.Format.Streams - 1))))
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
            .Where(format => scheme.Fits(job.Nodes, job.ReceiveAntennas, format.Spreading))];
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
        job.Coding.Absences);
}
