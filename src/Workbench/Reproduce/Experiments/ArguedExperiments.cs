using VecComp.Dsp.Combining;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

/// <summary>The two cases that the paper argues and does not simulate.</summary>
internal static class ArguedExperiments
{
    private const int Nodes = 4, Streams = 2, Trials = 1000;
    private const double SnrDb = 20;

    private static readonly int[] Antennas = [16, 64, 256, 1024];

    public static Findings Correlation(Study study)
    {
        double[] alphas = [0, 0.3, 0.6, 0.9];
        int[] transmit = [2, 32];
        Figure figure = Measure(
            study,
            "correlation",
            "Channels that are correlated between nodes",
            "α is the correlation between any two nodes' channels.",
            transmit.SelectMany(tx => alphas.Select(alpha => Link(tx) with { NodeCorrelation = alpha })),
            link => ($", Nt = {link.TransmitAntennas}", $"α = {link.NodeCorrelation}"));

        double Last(string combiner, int tx, double alpha) =>
            figure.Curve($"{combiner}, Nt = {tx}", $"α = {alpha}")[^1].Y.Mean;
        double[] Rises(string combiner, int tx) =>
            [.. alphas.Skip(1).Select(alpha => Last(combiner, tx, alpha) / Last(combiner, tx, 0))];
        var claim = new Claim(
            "With independent beamformers, correlation between nodes adds no interference.",
            "On 1,024 antennas, correlation less than doubles the error.",
            [.. transmit.SelectMany(tx => Rises(Fading.Paper, tx)).Select(rise => rise < 2)],
            $"It multiplies the error by {Claim.Span(Rises(Fading.Paper, 2))} with 2 antennas a node, and by " +
            $"{Claim.Span(Rises(Fading.Paper, 32))} with 32. With 2, α = 0.9 leaves " +
            $"{Claim.Round(Last(Fading.Paper, 2, 0.9))}, where the MMSE combiner has " +
            $"{Claim.Round(Last(Fading.Mmse, 2, 0.9))}.");
        double Excess(int tx, double alpha) => Last(Fading.Paper, tx, alpha) - Last(Fading.Paper, tx, 0);
        double[] gains = [.. alphas.Skip(1).Select(alpha => Excess(2, alpha) / Excess(32, alpha))];
        var fades = new Claim(
            "Many antennas at the nodes as well diminish the effect of correlation.",
            "16 times the antennas at each node divide the error that it adds by at least 8.",
            [.. gains.Select(gain => gain >= 8)],
            $"They divide it by {Claim.Span(gains)}.");
        string method = Method(study, "H_k = √α·C + √(1 − α)·W_k, with C common to all nodes.");
        return new Findings(figure.Title, method, [figure], [claim, fades]);
    }

    public static Findings ChannelKnowledge(Study study)
    {
        double[] errors = [0, 0.01, 0.2, 1];
        Figure figure = Measure(
            study,
            "csi",
            "Imperfect channel knowledge",
            "Nt = 2. ξ is the power of an estimate's error over that of the channel.",
            errors.Select(error => Link(2) with { ChannelError = error }),
            link => ("", $"ξ = {link.ChannelError}"));

        Measurement[] Curve(string combiner, double error) => figure.Curve(combiner, $"ξ = {error}");
        double Rise(string combiner, double error) =>
            Curve(combiner, error).Zip(Curve(combiner, 0), (rough, exact) => rough.Y.Mean / exact.Y.Mean).Average();
        double[] gains = [.. errors.Skip(1).Select(error => 1 / Curve(Fading.Paper, error).Growth())];
        var vanishes = new Claim(
            "The distortion from channel errors vanishes as the array grows.",
            "64 times the antennas divide the error by at least 32.",
            [.. gains.Select(gain => gain >= 32)],
            $"They divide it by {Claim.Span(gains)}.");
        var free = new Claim(
            "Channel errors up to ξ = 1 call for no more antennas.",
            "The error, which falls as 1/Nr, rises by less than a tenth.",
            [.. errors.Skip(1).Select(error => Rise(Fading.Paper, error) < 1.1)],
            "It is multiplied by " +
            $"{string.Join(", ", errors.Skip(1).Select(error => $"{Rise(Fading.Paper, error):F2} at ξ = {error}"))}. " +
            "The MMSE combiner depends on good estimates: at ξ = 0.2 its error is " +
            $"{Claim.Round(Rise(Fading.Mmse, 0.2))} times as large.");
        return new Findings(
            figure.Title,
            Method(
                study, "The receiver knows H + E. The MMSE combiner knows ξ too, and counts what it misses as noise."),
            [figure],
            [vanishes, free]);
    }

    private static Uplink Link(int transmitAntennas) => new(Nodes, transmitAntennas, 0, Streams, SnrDb);

    private static string Method(Study study, string model) =>
        $"The paper only argues this case, so all parameters are ours: K = {Nodes}, L = {Streams}, {SnrDb} dB, " +
        $"orthonormal beamformers, centred 16-QAM, {study.Batches(Trials) * Study.Batch:N0} trials a point. {model}";

    private static Figure Measure(
        Study study, string name, string title, string note, IEnumerable<Uplink> links,
        Func<Uplink, (string Panel, string Curve)> label)
    {
        Measurement[] points = study.Measure(
            links.SelectMany(link => Antennas.Select(rx => link with { ReceiveAntennas = rx })),
            link => Fading
                .Measure(study, link, BeamformerKind.Orthonormal, Trials, [Fading.Paper, Fading.Mmse], Symbols.Centred)
                .Select(result => new Measurement(
                    result.Combiner + label(link).Panel, label(link).Curve, "", link.ReceiveAntennas, result.Nmse,
                    Airtime: 1)));
        string setup = $"K = {Nodes}, L = {Streams}, {SnrDb} dB, orthonormal beamformers, one channel use.";
        return new Figure(name, title, $"{setup} {note}", points, _ => (Fading.Antennas, Fading.Nmse));
    }
}
