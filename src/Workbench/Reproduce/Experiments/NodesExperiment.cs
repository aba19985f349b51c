using VecComp.Dsp.Combining;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

internal static class NodesExperiment
{
    private const int Streams = 4, Trials = 10_000, OwnTrials = 1000;
    private const double SnrDb = 5;

    private static readonly int[] Nodes = [4, 8, 12, 16, 20, 24, 28, 32], Antennas = [128, 512, 2048];

    public static Findings Run(Study study)
    {
        Uplink[] links =
            [.. Antennas.SelectMany(rx => Nodes.Select(nodes => new Uplink(nodes, Streams, rx, Streams, SnrDb)))];
        Measurement[] points = study.Measure(
            links,
            link => Measure(study, link, BeamformerKind.Gaussian, Trials, Fading.Paper)
                .Concat(Measure(study, link, BeamformerKind.Orthonormal, OwnTrials, Fading.Paper, Fading.Mmse)));
        var figure = new Figure(
            "nodes",
            "Error against nodes",
            "Nt = L = 4, 5 dB, Rayleigh fading. Both combiners take one channel use and no feedback. " +
            "The paper's solid curves have Gaussian beamformers, as printed.",
            [.. points.OrderBy(point => point.Panel.EndsWith(Symbols.Positive.Name, StringComparison.Ordinal))],
            _ => (new ChartAxis("Nodes K"), Fading.Nmse));
        return new Findings(
            figure.Title,
            $"K from 4 to 32, Nt = L = {Streams}, Nr = 128, 512 and 2,048, {SnrDb} dB, centred and positive symbols. " +
            "The printed Gaussian beamformers, which meet the power limit on average, have " +
            $"{study.Batches(Trials) * Study.Batch:N0} trials a point. Orthonormal ones, which the MMSE combiner " +
            $"uses too, have {study.Batches(OwnTrials) * Study.Batch:N0}.",
            [figure],
            [.. Claims(figure)]);
    }

    private static IEnumerable<Measurement> Measure(Study study, Uplink link, BeamformerKind kind, int trials,
        params string[] combiners) =>
        Fading.Measure(study, link, kind, trials, combiners, Symbols.Both).Select(result => new Measurement(
            $"{result.Combiner}, {result.Symbols.Name}",
            $"{link.ReceiveAntennas} antennas",
            result.Combiner == Fading.Paper && kind == BeamformerKind.Orthonormal ? Fading.Orthonormal : "",
            link.Nodes,
            result.Nmse,
            Airtime: 1));

    private static IEnumerable<Claim> Claims(Figure figure)
    {
        Measurement[][] Curves(Symbols symbols, string variant = "") =>
            [.. Antennas.Select(rx => figure.Curve($"{Fading.Paper}, {symbols.Name}", $"{rx} antennas", variant))];
        string Growths(Symbols symbols, string variant = "") =>
            Claim.Span(Curves(symbols, variant).Select(Fading.Growth));

        yield return new Claim(
            "The NMSE does not depend on the number of nodes.",
            "From 4 to 32 nodes, a curve with either beamformer changes by less than a quarter.",
            [.. Symbols.Both.SelectMany(symbols => Curves(symbols).Concat(Curves(symbols, Fading.Orthonormal)))
                .Select(curve => curve.Growth() is > 0.75 and < 1.25)],
            $"With centred symbols it is multiplied by {Growths(Symbols.Centred)} (Gaussian V) and " +
            $"{Growths(Symbols.Centred, Fading.Orthonormal)} (orthonormal V); with positive ones by " +
            $"{Growths(Symbols.Positive)} and {Growths(Symbols.Positive, Fading.Orthonormal)}.");

        double[] Gains(string variant) =>
            [.. Curves(Symbols.Centred, variant)[0]
                .Zip(Curves(Symbols.Centred, variant)[^1], (few, many) => few.Y.Mean / many.Y.Mean)];
        yield return new Claim(
            "With enough receive antennas the combiner returns the sum.",
            "Sixteen times the antennas leave at most an eighth of the error, with centred symbols.",
            [.. Gains("").Concat(Gains(Fading.Orthonormal)).Select(gain => gain >= 8)],
            $"The error is divided by {Claim.Span(Gains(Fading.Orthonormal))} with orthonormal V, and by " +
            $"{Claim.Span(Gains(""))} with the printed Gaussian V, which leaves " +
            $"{Claim.Span(Curves(Symbols.Centred)[^1].Select(point => point.Y.Mean), "F2")} on 2,048 antennas.");
    }
}
