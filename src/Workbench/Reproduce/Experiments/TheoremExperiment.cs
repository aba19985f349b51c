using VecComp.Dsp.Combining;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;
using VecComp.Workbench.Sizing;

namespace VecComp.Workbench.Reproduce.Experiments;

internal static class TheoremExperiment
{
    private const int Nodes = 4, Streams = 2, Trials = 1000;
    private const double Epsilon = 0.5, Delta = 0.05, ChannelError = 0.2;
    private const string Size = "The array that is asked for", Failures = "Trials that exceed ε on that array";

    private static readonly double[] SnrsDb = [0, 3, 6, 9, 12, 15, 20, 25];

    public static Findings Run(Study study)
    {
        var figure = new Figure(
            "theorems",
            "Theorems 1 and 2 as printed",
            $"K = {Nodes}, Nt = L = {Streams}, ε = {Epsilon}, δ = {Delta}, orthonormal beamformers. " +
            $"Theorem 2 is run with channel errors of ξ = {ChannelError}.",
            [
                .. study.Measure(
                    ((int[])[1, 2]).SelectMany(theorem => SnrsDb.Select(snrDb => (theorem, snrDb))),
                    point => Measure(study, point.theorem, point.snrDb)),
                .. SnrsDb.Select(
                    snrDb => new Measurement(Failures, "What they promise, δ", "", snrDb, Estimate.Exactly(Delta))),
            ],
            panel => (new ChartAxis("SNR (dB)"), panel == Size ? Fading.Antennas : new ChartAxis("Share of trials")),
            SharedScale: false);
        return new Findings(
            figure.Title,
            $"The paper tests neither theorem, so all parameters are ours: {figure.Note} Symbols are 16-QAM of unit " +
            $"power, so γ = K·L and σ² = L/SNR. {study.Batches(Trials) * Study.Batch:N0} trials a point.",
            [figure],
            [ClaimOf(figure, 1), ClaimOf(figure, 2)]);
    }

    private static IEnumerable<Measurement> Measure(Study study, int theorem, double snrDb)
    {
        var theorems = new Theorems(Nodes, Streams, Streams / Decibels.ToPower(snrDb), Epsilon, Delta);
        int antennas = (int)(theorem == 1 ? theorems.First : theorems.Second(ChannelError));
        var link = new Uplink(Nodes, Streams, antennas, Streams, snrDb)
        {
            ChannelError = theorem == 1 ? 0 : ChannelError,
        };
        var trials = new OpenLoopTrials(link, BeamformerKind.Orthonormal, study.Random($"{link}"));
        double Exceeding(bool asInPaper)
        {
            trials.Solve(asInPaper);
            return trials.Send(Symbols.Centred).Average(error => error > Epsilon * Epsilon ? 1 : 0);
        }
        (double Paper, double Mmse)[] shares = [.. study.Count(study.Batches(Trials)).Select(_ =>
        {
            trials.Draw();
            return (Exceeding(true), Exceeding(false));
        })];

        string name = $"Theorem {theorem}";
        yield return new Measurement(Size, name, "", snrDb, Estimate.Exactly(antennas));
        yield return new Measurement(Failures, name, "", snrDb, Share(shares.Select(share => share.Paper)), Airtime: 1);
        yield return new Measurement(
            Failures, name, "with our MMSE combiner", snrDb, Share(shares.Select(share => share.Mmse)), Airtime: 1);
    }

    private static Estimate Share(IEnumerable<double> samples) =>
        Estimate.Of(samples) is var share && share.High > 1 ? share with { High = 1 } : share;

    private static Claim ClaimOf(Figure figure, int theorem)
    {
        Measurement[] shares = figure.Curve(Failures, $"Theorem {theorem}");
        return new Claim(
            $"On the array of Theorem {theorem}, the error exceeds ε in at most δ of the trials.",
            "At an SNR, the share's interval reaches down to δ.",
            [.. shares.Select(point => point.Y.Low <= Delta)],
            (shares.FirstOrDefault(point => point.Y.Low > Delta) is { } first
                ? $"It first fails at {first.X} dB. "
                : "") +
            $"At {SnrsDb[^1]} dB it asks for {figure.Curve(Size, $"Theorem {theorem}")[^1].Y.Mean} antennas, and " +
            $"{100 * shares[^1].Y.Mean:F0}% of the trials exceed ε.");
    }
}
