using VecComp.Dsp.Combining;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

internal static class AntennasExperiment
{
    private const int Nodes = 100, Trials = 1000, AlignedStreams = 2;
    private const double SnrDb = 20;
    private const string Aligned = "Our aligned mode";

    private static readonly int[] Functions = [2, 4, 8, 16, 32], Antennas = [10, 20, 30, 40, 50];

    public static Findings Run(Study study)
    {
        (int channels, int sends) = study.Quick ? (3, 20) : (10, 100);
        Uplink[] links =
            [.. Functions.SelectMany(count => Antennas.Select(rx => new Uplink(Nodes, count, rx, count, SnrDb)))];
        Measurement[] points =
            study.Measure(links, link => OpenLoop(study, link).Concat(Align(study, link, channels, sends)));
        var figure = new Figure(
            "antennas",
            "Error against receive antennas",
            "K = 100 nodes, Nt = L antennas each, 20 dB, Rayleigh fading. The paper's method takes one channel use. " +
            "Aligned mode takes L/2 at the same energy, and needs feedback. The paper's solid curves have " +
            "Gaussian beamformers, as printed.",
            [.. points.OrderBy(point => point.Panel.EndsWith(Symbols.Positive.Name, StringComparison.Ordinal))],
            _ => (new ChartAxis(Fading.Antennas.Title), Fading.Nmse));
        return new Findings(
            figure.Title,
            $"K = {Nodes}, Nt = L from 2 to 32, Nr from 10 to 50, {SnrDb} dB, " +
            $"{study.Batches(Trials) * Study.Batch:N0} trials a point. The paper does not name its symbols, so both " +
            "centred 16-QAM and 16 positive amplitudes are sent. L above Nr breaks its own condition, and is run " +
            "all the same. Aligned mode sends two streams at a time with the same energy for each symbol; it has " +
            $"{channels} sets of channels a point, and {sends} trials on each.",
            [figure],
            [.. Claims(figure)]);
    }

    private static IEnumerable<Measurement> OpenLoop(Study study, Uplink link) =>
        ((BeamformerKind[])[BeamformerKind.Gaussian, BeamformerKind.Orthonormal]).SelectMany(kind =>
            Fading.Measure(study, link, kind, Trials, [Fading.Paper], Symbols.Both).Select(result => new Measurement(
                $"{Fading.Paper}, {result.Symbols.Name}",
                $"{link.Streams} functions",
                kind == BeamformerKind.Gaussian ? "" : Fading.Orthonormal,
                link.ReceiveAntennas,
                result.Nmse,
                Airtime: 1)));

    private static IEnumerable<Measurement> Align(Study study, Uplink link, int channels, int sends)
    {
        int uses = link.Streams / AlignedStreams;
        var trials = new AlignedTrials(
            link with { Streams = AlignedStreams, SnrDb = SnrDb - Decibels.FromPower(uses) },
            study.Random($"{link} aligned"));
        double[][] samples = [.. study.Count(channels).Select(_ =>
        {
            trials.Draw();
            return Symbols.Both.Select(symbols => study.Count(sends).Average(_ => trials.Nmse(symbols))).ToArray();
        })];
        return Symbols.Both.Select((symbols, index) => new Measurement(
            $"{Aligned}, {symbols.Name}", $"{link.Streams} functions", "", link.ReceiveAntennas,
            Estimate.Of(samples.Select(each => each[index])), Airtime: uses));
    }

    private static IEnumerable<Claim> Claims(Figure figure)
    {
        Measurement[][] Curves(string method, Symbols symbols) =>
            [.. Functions.Select(count => figure.Curve($"{method}, {symbols.Name}", $"{count} functions"))];
        string Values(Measurement[][] curves) =>
            Claim.Span(curves.SelectMany(curve => curve).Select(point => point.Y.Mean));
        (Measurement[][] centred, Measurement[][] positive) =
            (Curves(Fading.Paper, Symbols.Centred), Curves(Fading.Paper, Symbols.Positive));
        Measurement[][] both = [.. centred, .. positive];

        yield return new Claim(
            "Going from 10 to 50 antennas takes about 75% off the error.",
            "A curve falls by 65% to 85%.",
            [.. both.Select(curve => curve.Growth() is >= 0.15 and <= 0.35)],
            $"The curves fall by {Claim.Span(both.Select(curve => 100 * (1 - curve.Growth())), "F0")}%.");

        double[] ratios = [.. centred[^1].Concat(positive[^1])
            .Zip(centred[0].Concat(positive[0]), (many, few) => many.Y.Mean / few.Y.Mean)];
        yield return new Claim(
            "More functions lower the NMSE.",
            "On an array, L = 32 has less error than L = 2.",
            [.. ratios.Select(ratio => ratio < 1)],
            $"L = 32 has {Claim.Span(ratios)} times the error of L = 2.");

        yield return new Claim(
            "With 100 nodes and 10 to 50 antennas, the NMSE is 0.01 to 0.06.",
            "A point is at most 0.06.",
            [.. both.SelectMany(curve => curve).Select(point => point.Y.Mean <= 0.06)],
            $"It is {Values(centred)} with centred symbols and {Values(positive)} with positive ones. " +
            $"Aligned mode has {Values(Curves(Aligned, Symbols.Centred))} with centred symbols.");
    }
}
