using VecComp.Dsp.Combining;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

/// <summary>What the experiments on fading have in common.</summary>
internal static class Fading
{
    public const string Paper = "The paper's combiner", Mmse = "Our MMSE combiner";
    public const string Orthonormal = "orthonormal V";

    public static ChartAxis Nmse { get; } = new("NMSE of the sum", Logarithmic: true);

    public static ChartAxis Antennas { get; } = new("Receive antennas Nr", Logarithmic: true);

    /// <summary>The NMSE of each combiner with each kind of symbol, all on the same channels.</summary>
    public static IEnumerable<(string Combiner, Symbols Symbols, Estimate Nmse)> Measure(
        Study study, Uplink link, BeamformerKind kind, int trials, string[] combiners,
        params IReadOnlyList<Symbols> symbols)
    {
        var batch = new OpenLoopTrials(link, kind, study.Random($"{link} {kind}"));
        double[][] samples = [.. study.Count(study.Batches(trials)).Select(_ =>
        {
            batch.Draw();
            return combiners.SelectMany(combiner =>
            {
                batch.Solve(asInPaper: combiner == Paper);
                return symbols.Select(batch.Nmse);
            }).ToArray();
        })];
        return combiners.SelectMany(combiner => symbols.Select(each => (combiner, each)))
            .Select((pair, index) => (pair.combiner, pair.each, Estimate.Of(samples.Select(sample => sample[index]))));
    }

    /// <summary>The last value of a curve over its first.</summary>
    public static double Growth(this Measurement[] curve) => curve[^1].Y.Mean / curve[0].Y.Mean;
}
