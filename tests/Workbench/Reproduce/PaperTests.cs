using System.Numerics;
using MathNet.Numerics.Statistics;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Precoding;
using VecComp.Simd;
using VecComp.Workbench.Reproduce;
using VecComp.Workbench.Reproduce.Models;
using VecComp.Workbench.Sizing;

namespace VecComp.Tests.Workbench.Reproduce;

/// <summary>
/// What docs/paper.md says of the paper's link. Figures without a formula are from a separate simulation.
/// </summary>
public sealed class PaperTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1)]
    [InlineData(256)]
    public void The_printed_combiner_has_a_gain_of_one_only_on_channels_of_unit_variance(double variance)
    {
        const int Antennas = 256;
        (SumSolver solver, ComplexPlanes weights) = Solved(1, 1, Antennas, variance);
        Assert.InRange(Vectors.Dot(weights.All, solver.Channels.All).Real / Study.Batch / variance, 0.95, 1.05);
    }

    [Theory]
    [InlineData(4, 2, 16, 20)]
    [InlineData(4, 2, 16, 60)]
    [InlineData(2, 4, 64, -10)]
    [InlineData(100, 2, 10, 20)]
    [InlineData(100, 2, 50, 20)]
    public void The_papers_error_is_nodes_times_streams_plus_noise_over_antennas(int nodes, int streams, int antennas,
        double db) =>
        AssertNear(((nodes * streams) + Decibels.ToPower(-db)) / antennas, Nmse(Link(nodes, streams, antennas, db)),
            0.07);

    [Theory]
    [InlineData(2, 4, 20, 1.8, 0.51)]
    [InlineData(2, 8, 20, 1.0, 0.026)]
    [InlineData(2, 16, 20, 0.49, 0.0013)]
    [InlineData(4, 512, 5, 0.032, 0.0006)]
    public void Mmse_works_on_a_small_array_once_it_has_an_antenna_for_every_stream(
        int streams, int antennas, double db, double paper, double mmse)
    {
        AssertNear(paper, Nmse(Link(4, streams, antennas, db)), 0.15);
        AssertNear(mmse, Nmse(Link(4, streams, antennas, db), asInPaper: false), 0.15);
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(1, 4)]
    public void Gaussian_beamformers_leave_a_floor_of_streams_over_transmit_antennas(int streams, int transmit) =>
        AssertNear(
        (double)streams / transmit,
        Nmse(Link(8, streams, 1024, 20) with { TransmitAntennas = transmit }, kind: BeamformerKind.Gaussian),
        0.25);

    [Fact]
    public void On_the_array_of_theorem_one_every_trial_exceeds_its_bound_at_high_snr()
    {
        int antennas = (int)new Theorems(4, 2, 0.01, 0.1, 0.05).First;
        var trials = new OpenLoopTrials(Link(4, 2, antennas, 20), BeamformerKind.Orthonormal, new SeededRandom(1));
        Assert.Equal(2, antennas);
        for (int batch = 0; batch < 63; batch++)
        {
            trials.Draw();
            trials.Solve(asInPaper: true);
            Assert.All(trials.Send(Symbols.Centred), error => Assert.True(Math.Sqrt(error) > 0.1));
        }
    }

    [Fact]
    public void A_pilot_that_all_nodes_send_together_gives_the_papers_combiner()
    {
        const int Nodes = 30, Streams = 2, Antennas = 8;
        (SumSolver solver, ComplexPlanes weights) = Solved(Nodes, Streams, Antennas, 1);
        for (int row = 0; row < Streams * Antennas; row++)
        {
            Complex heard = 0;
            for (int node = 0; node < Nodes; node++)
                heard += solver.Channels[(node * Streams * Antennas) + row, 0];
            Assert.InRange((weights[row, 0] - (heard / Antennas)).Magnitude, 0, 1e-5);
        }
    }

    [Theory]
    [InlineData(16, 2, 2.3)]
    [InlineData(50, 1, 0.8)]
    [InlineData(100, 1, 2.6)]
    public void With_feedback_four_antennas_serve_many_nodes(int nodes, int streams, double perStreamDb)
    {
        var trials = new AlignedTrials(new Uplink(nodes, 2, 4, streams, 0), new SeededRandom(1));
        List<double> leading = [], optimised = [], errors = [];
        for (int trial = 0; trial < 60; trial++)
        {
            trials.Draw();
            leading.Add(trials.Problem.NoiseGain(trials.Problem.LeadingDirections()));
            optimised.Add(trials.Problem.NoiseGain(Aligner.BestCombiner(trials.Problem, null)));
            errors.Add(nodes * Enumerable.Range(0, 20).Average(_ => trials.Nmse(Symbols.Centred)) / optimised[^1]);
        }
        double plainDb = Decibels.FromPower(leading.Median()), bestDb = Decibels.FromPower(optimised.Median());
        output.WriteLine($"Leading eigenvectors {plainDb:F1} dB, optimised {bestDb:F1} dB");

        // The figure expected is for unit power on each stream, and a node here has unit power in all.
        Assert.InRange(bestDb - Decibels.FromPower(streams) - perStreamDb, -1, 1);
        Assert.True(plainDb > bestDb + 4);
        AssertNear(1, errors.Average(), 0.1);
    }

    [Fact]
    public void Correlation_leaves_a_floor_and_channel_errors_multiply_the_error()
    {
        AssertNear((0.25 * 3 * 2 / 2) + (8.0 / 512), Nmse(Link(4, 2, 512, 20) with { NodeCorrelation = 0.5 }), 0.15);
        AssertNear(2 * 8.0 / 64, Nmse(Link(4, 2, 64, 20) with { ChannelError = 1 }), 0.07);
    }

    /// <param name="db">1/σ² for symbols of unit power on each stream.</param>
    private static Uplink Link(int nodes, int streams, int antennas, double db) =>
        new(nodes, streams, antennas, streams, db + Decibels.FromPower(streams));

    private static double Nmse(Uplink link, bool asInPaper = true, BeamformerKind kind = BeamformerKind.Orthonormal)
    {
        var trials = new OpenLoopTrials(link, kind, new SeededRandom(1));
        return Enumerable.Range(0, link.ReceiveAntennas > 100 ? 100 : 300).Average(_ =>
        {
            trials.Draw();
            trials.Solve(asInPaper);
            return trials.Nmse(Symbols.Centred);
        });
    }

    /// <summary>U = ΣG/Nr, as printed, whatever the channels' variance.</summary>
    private static (SumSolver Solver, ComplexPlanes Weights) Solved(int nodes, int streams, int antennas,
        double variance)
    {
        var solver = new SumSolver(nodes, streams, antennas, Study.Batch);
        var weights = new ComplexPlanes(streams * antennas, Study.Batch);
        OpenLoopTrials.FillGaussian(new SeededRandom(1), variance, solver.Channels.All);
        solver.SolvePaper(
            [.. Enumerable.Repeat(true, nodes)], 1, weights, new(streams, Study.Batch), new(streams, Study.Batch));
        return (solver, weights);
    }

    private static void AssertNear(double expected, double actual, double share) =>
        Assert.InRange(actual, expected * (1 - share), expected * (1 + share));
}
