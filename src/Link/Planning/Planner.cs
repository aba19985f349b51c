using VecComp.Coding;
using VecComp.Common;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Precoding;
using VecComp.Dsp.Sync;
using VecComp.Link.Frames;
using VecComp.Link.Jobs;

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

    /// <summary>The longest spread for each number of groups: a shorter one would only leave subcarriers empty.</summary>
    private static readonly int[] Spreads =
        [.. Enumerable.Range(1, Ofdm.Subcarriers).Where(spread => Ofdm.Subcarriers / (spread + 1) < Ofdm.Subcarriers / spread)];

    public LinkPredictor Predictor { get; } = new(job, Decibels.ToPower(snrDb));

    /// <summary>The SNR of the job's weakest node.</summary>
    public static double ExpectedSnrDb(Job job) =>
        job.Conditions.SnrDb - job.Conditions.PathLossDb.DefaultIfEmpty().Max();

    public static Plan Plan(Job job, long? rows, Action<double>? progress, CancellationToken cancel) =>
        new Planner(job, ExpectedSnrDb(job), rows).Choose(CodeCatalogue.Candidates(job.Coding, progress, cancel));

    public Plan Choose(IReadOnlyList<Code> codes)
    {
        LinkMode[] modes = job.Mode != LinkMode.Auto ? [job.Mode]
            : job.Spread > RealSignalling.Spread ? [LinkMode.Mmse]
            : [LinkMode.Mmse, LinkMode.Aligned];
        Scheme[] schemes = [.. modes.Select(mode => Best(mode, codes)).OfType<Scheme>()];
        Scheme chosen = Cheapest(schemes) ?? throw new InputException(
            $"{job.Nodes} nodes on {job.ReceiveAntennas} antennas are too many for this mode with these streams and " +
            "this spread. Use --mode aligned, or fewer streams or a shorter spread.");
        return new Plan(job, LinkFor(chosen.Code, chosen.Format), chosen, [.. schemes.Except([chosen])]);
    }

    /// <summary>The best of one mode; null if the job is too large for it.</summary>
    public Scheme? Best(LinkMode mode, IReadOnlyList<Code> codes)
    {
        IEnumerable<int> streams = job.Streams is int given
            ? [given]
            : Enumerable.Range(1, Math.Min(job.MostStreams, 4));
        return Cheapest(
            [.. streams.SelectMany(count => codes.Select(code => Shortest(mode, count, code))).OfType<Scheme>()]);
    }

    public Scheme Assess(Code code, FrameFormat format)
    {
        Forecast forecast = Predictor.Predict(format, code);
        LinkPlan link = LinkFor(code, format);
        long total = Math.Max(1, rows ?? UsualRows), perFrame = link.RowsPerFrame(format);
        long frames = (total + perFrame - 1) / perFrame;
        double symbols = ((frames - 1) * link.Frame(format, (int)perFrame).Symbols)
            + link.Frame(format, (int)(total - ((frames - 1) * perFrame))).Symbols + (frames * Beacon.Symbols);
        if (format.IsAligned)
            symbols += (job.Conditions.DopplerHz > 0 ? frames : 1) * (link.Sounding().Symbols + Beacon.Symbols);
        return new Scheme(code, format, forecast.MissRate(code), forecast.SymbolNmse, symbols * Ofdm.Subcarriers / total);
    }

    private Scheme? Cheapest(Scheme[] schemes) =>
        schemes.Where(scheme => scheme.MissRate <= job.Target)
            .OrderBy(scheme => scheme.ElementsPerRow * (1 + (StreamPenalty * (scheme.Format.Streams - 1))))
            .ThenBy(scheme => scheme.MissRate).FirstOrDefault()
        ?? schemes.Where(scheme => scheme.MissRate < Hopeless).MinBy(scheme => scheme.MissRate)
        ?? schemes.OrderBy(scheme => scheme.Format.Streams).ThenBy(scheme => scheme.MissRate)
            .ThenBy(scheme => scheme.SymbolNmse).FirstOrDefault();

    /// <summary>
    /// The shortest spread that meets the target, by bisection; failing that, the shortest that nearly does best.
    /// </summary>
    private Scheme? Shortest(LinkMode mode, int streams, Code code)
    {
        int[] spreads = job.Spread is int given ? [given]
            : mode switch { LinkMode.Mmse => Spreads, LinkMode.Aligned => [1, RealSignalling.Spread], _ => [1] };
        FrameFormat[] formats = [.. spreads.Select(spread => new FrameFormat(mode, streams, spread))
            .Where(format => JobLimits.Fits(job.Nodes, job.ReceiveAntennas, format))];
        if (formats.Length == 0)
            return null;

        double best = Assess(code, formats[^1]).MissRate, enough = Math.Max(job.Target, Math.Min(2 * best, Hopeless));
        int Separating(int times) => mode != LinkMode.Mmse ? 0 : Math.Min(
            formats.Length - 1,
            formats.Count(format => format.Spread * job.ReceiveAntennas < times * job.Nodes * streams));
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
        Predictor.DataSymbols(format.Mode),
        job.Coding.Absences);
}
