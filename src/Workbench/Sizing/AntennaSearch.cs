using VecComp.Coding;
using VecComp.Dsp.Combining;
using VecComp.Link.Schemes;
using VecComp.Link.Schemes.OpenLoop;

namespace VecComp.Workbench.Sizing;

/// <summary>The fewest receive antennas on which a mode meets a job's target without spreading.</summary>
/// <param name="Antennas">Null if <paramref name="Searched"/> are too few, or the mode always spreads.</param>
internal sealed record AntennaSearch(int? Antennas, int Searched)
{
    private const int MostByFormula = 1_000_000_000;

    public static AntennaSearch For(Job job, IScheme scheme, IReadOnlyList<Code> codes, CancellationToken cancel)
    {
        if (scheme.Spreads[0] > 1)
            return new AntennaSearch(null, 0);

        // One stream needs the fewest antennas in every mode.
        int streams = job.Streams ?? 1, least = Math.Max(streams, scheme.LeastDimensions(job.Nodes, streams));
        IForecaster forecaster = new Planner(job).ForecasterOf(scheme);
        int most = Math.Min(forecaster.LargestArray, JobLimits.AntennaPairs / (job.Nodes * job.TransmitAntennas));
        if (scheme == SchemeList.Paper && forecaster is OpenLoopForecaster paper)
        {
            // The formula shows where to look, and is the only answer beyond what can be drawn.
            bool Meets(Forecast forecast) =>
                codes.Min(code => forecast.MissRate(code, job.MendingGain(code))) <= job.Target;
            int? bound = Least(least, MostByFormula, antennas => Meets(paper.PaperFormula(streams, antennas)));
            bool exact = job.Beamformer == BeamformerKind.Orthonormal && job.Conditions.Correlation.IsNone;
            if (bound is null || bound > most)
                return exact ? new(bound, MostByFormula) : new(null, (bound ?? MostByFormula) - 1);
            least = Math.Max(least, bound.Value * 3 / 4);
        }

        return new AntennaSearch(
            Least(least, most, antennas =>
            {
                cancel.ThrowIfCancellationRequested();
                Job resized = job with { ReceiveAntennas = antennas, Streams = streams, Spread = 1 };
                return new Planner(resized).Best(scheme, codes)?.MissRate <= job.Target;
            }),
            Math.Max(most, least - 1));
    }

    /// <summary>Exponential search from the least, since small arrays are quick to predict, then bisection.</summary>
    private static int? Least(int least, int most, Func<int, bool> enough)
    {
        if (least > most)
            return null;
        int low = least, high = least;
        for (int stride = 1 + (least / 8); !enough(high); stride *= 2)
        {
            if (high == most)
                return null;
            (low, high) = (high + 1, (int)Math.Min(most, (long)high + stride));
        }
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = enough(middle) ? (low, middle) : (middle + 1, high);
        }
        return high;
    }
}
