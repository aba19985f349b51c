using VecComp.Coding;
using VecComp.Link.Schemes;
using VecComp.Link.Schemes.OpenLoop;

namespace VecComp.Workbench.Sizing;

/// <summary>What one mode is predicted to do on the job's array, and the array that it would need.</summary>
/// <param name="Best">Null if the job is too large for the mode.</param>
/// <param name="ScatterDb">How far one placement's NMSE strays from the prediction, as a standard deviation.</param>
internal sealed record ModeForecast(
    IScheme Scheme, Candidate? Best, double ScatterDb, double RowsPerSecond, AntennaSearch Needed);

/// <summary>A job's predicted performance in every mode, from the planner that a run uses.</summary>
internal sealed record JobForecast(
    Plan Plan, IReadOnlyList<ModeForecast> Modes, Theorems Theorems, double ChannelError, OpenLoopForecaster Paper)
{
    /// <summary>What the turnaround settles at on a desktop host.</summary>
    private const double UsualTurnaroundSeconds = 3e-3;

    /// <summary>The resource elements that collecting every reading would take.</summary>
    public double BaselinePerRow { get; private init; }

    /// <param name="epsilon">The theorems' ε; by default half the distance between the most robust code's sums.</param>
    /// <param name="delta">The theorems' δ; by default the job's target.</param>
    public static JobForecast Of(Job job, long? rows, double? epsilon, double? delta, Action<double> progress,
        CancellationToken cancel)
    {
        IReadOnlyList<Code> codes = CodeCatalogue.Candidates(job.Coding, share => progress(share / 4), cancel);
        double snr = Decibels.ToPower(LinkModel.WeakestSnrDb(job));
        var planner = new Planner(job, rows);
        Plan plan = planner.Choose(codes);
        ModeForecast[] modes = [.. SchemeList.All.Select((scheme, index) =>
        {
            progress((index + 1.0) / (SchemeList.All.Count + 1));
            AntennaSearch needed = AntennaSearch.For(job, scheme, codes, cancel);
            if (planner.Best(scheme, codes) is not { } best)
                return new ModeForecast(scheme, null, double.NaN, double.NaN, needed);
            double scatterDb = planner.ForecasterOf(scheme).Predict(best.Format.Spreading, best.Code).ScatterDb;
            return new ModeForecast(scheme, best, scatterDb, RowsPerSecond(job, planner, best), needed);
        })];

        int streams = job.Streams ?? 1;
        var theorems = new Theorems(
            job.Nodes, streams, streams / snr, epsilon ?? Math.Sqrt(((Codebook)codes[^1]).SquaredDistance) / 2,
            delta ?? job.Target);
        return new JobForecast(plan, modes, theorems, planner.Model.EstimationError / snr, new(planner.Model, true))
        {
            BaselinePerRow = planner.Airtime.Collecting(plan.Link, plan.Format),
        };
    }

    /// <summary>The root mean square norm of the error that the paper's combiner leaves on so many antennas.</summary>
    public double PaperErrorNorm(double antennas) =>
        Math.Sqrt(Theorems.Nodes * Theorems.Streams * Paper.PaperFormula(Theorems.Streams, antennas).SymbolNmse);

    /// <summary>
    /// Full frames on the TDD schedule, with hosts that keep up. Each sounding stops the pipeline.
    /// </summary>
    private static double RowsPerSecond(Job job, Planner planner, Candidate best)
    {
        (LinkPlan link, FrameFormat format) = (planner.LinkFor(best.Code, best.Format), best.Format);
        int rows = link.RowsPerFrame(format);
        int capture = FrameReceiver.CaptureSamples(AirtimeForecast.Frame(link, format, rows));
        int most = link.TurnaroundSamples;
        int least = job.FixesTurnaround || job.Control == ControlPath.Air
            ? most
            : Math.Min(most, (int)(UsualTurnaroundSeconds * link.SampleRateHz));
        var schedule = TddSchedule.For(link, capture, least, most);
        double samples = double.Lerp(
            schedule.PeriodSamples, least + (2.0 * RoundTiming.FrameOffset(least)) + link.Sounding().Samples + capture,
            1 / best.FramesPerSounding);
        return rows * link.SampleRateHz / samples;
    }
}
