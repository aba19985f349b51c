using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Precoding;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Dsp.Combining;

public class CombinerTests
{
    public static TheoryData<string> Sets => Signals.InstructionSets;

    [Theory]
    [MemberData(nameof(Sets))]
    public void Both_combiners_match_their_formulas_in_double_precision(string set)
    {
        using var forced = Signals.Force(set);
        const int Nodes = 3, Streams = 2, Dimensions = 7, Problems = 21;
        var solver = new SumSolver(Nodes, Streams, Dimensions, Problems);
        Vectors.Scale(Signals.Gaussian(solver.Channels.Rows, Problems, 1).All, 3, solver.Channels.All);
        var weights = new ComplexPlanes(Streams * Dimensions, Problems);
        Planes gains = new(Streams, Problems), variances = new(Streams, Problems);
        foreach (bool paper in (bool[])[false, true])
        {
            if (paper)
                solver.SolvePaper([true, true, true], 9, weights, gains, variances);
            else
                solver.SolveMmse([true, true, true], weights, gains, variances);

            for (int i = 0; i < Problems * Streams; i++)
            {
                (int lane, int stream) = Math.DivRem(i, Streams);
                var g = Matrix<Complex>.Build.Dense(
                    Dimensions, Nodes * Streams, (d, column) => solver.Channels[(column * Dimensions) + d, lane]);
                var wanted = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(
                    Nodes * Streams, column => column % Streams == stream ? 1 : 0);
                var u = paper
                    ? g * wanted / (Dimensions * 9)
                    : (g.ConjugateTransposeAndMultiply(g) + Matrix<Complex>.Build.DenseIdentity(Dimensions))
                    .Solve(g * wanted);
                for (int d = 0; d < Dimensions; d++)
                {
                    Assert.True(
                        (u[d] - (gains[stream][lane] * weights[(stream * Dimensions) + d, lane])).Magnitude < 1e-4);
                }

                // The MMSE estimate is unbiased once divided by its mean response to the nodes' wanted symbols.
                double gain = paper ? 1 : g.ConjugateTransposeThisAndMultiply(u).DotProduct(wanted).Real / Nodes;
                Assert.Equal(gain, gains[stream][lane], 1e-4);

                u /= gain;
                double error =
                    Math.Pow((g.ConjugateTransposeThisAndMultiply(u) - wanted).L2Norm(), 2) + Math.Pow(u.L2Norm(), 2);
                Assert.Equal(error, variances[stream][lane], 1e-3 * error);
            }
        }
    }

    [Fact]
    public void Default_beamformers_have_orthogonal_columns_and_unit_power_per_subcarrier()
    {
        var spreading = new Spreading(2, 3);
        ComplexPlanes weights = RandomBeamformer.ForNode(1, 0, 2, spreading, BeamformerKind.Orthonormal);
        for (int group = 0; group < spreading.Groups; group++)
        {
            var v = Matrix<Complex>.Build.Dense(
                6, 2, (row, stream) => weights[(stream * 2) + (row / 3), (row % 3 * spreading.Groups) + group]);
            Assert.True((v.ConjugateTransposeThisAndMultiply(v) - (1.5 * Matrix<Complex>.Build.DenseIdentity(2)))
                .FrobeniusNorm() < 1e-5);
        }
    }

    /// <summary>
    /// Nodes and computation points of different releases must draw the same. The values come from Python.
    /// </summary>
    [Fact]
    public void Beamformers_and_pilots_keep_their_golden_values()
    {
        ComplexPlanes weights = RandomBeamformer.ForNode(7, 3, 2, new Spreading(1, 1), BeamformerKind.Orthonormal);
        Assert.True((weights[0, 0] - new Complex(0.6847735, -0.3556803)).Magnitude < 1e-6);
        Assert.True((weights[1, 1] - new Complex(-0.0596962, -0.2167890)).Magnitude < 1e-6);

        var subcarriers = new ComplexPlanes(1, Ofdm.Subcarriers);
        new PilotPlan(7, 4, 2).WriteComb(1, 3, 0, subcarriers[0]);
        Assert.Equal("+------+--+-----",
            string.Concat(Enumerable.Range(0, 16).Select(k => subcarriers[0, (4 * k) + 3].Real > 0 ? '+' : '-')));
    }

    [Theory]
    [InlineData(16, 2)]
    [InlineData(50, 1)]
    public void Aligned_nodes_reach_the_combiner_with_unit_gain_within_their_antennas_limits(int nodes, int streams)
    {
        var channels = new ChannelState(nodes, 2, 4);
        var random = new SeededRandom(5);
        channels.AntennaScale.AsSpan().Fill(1);
        for (int i = 0; i < nodes * 8; i++)
        {
            channels[i / 8, i / 4 % 2, i % 4].Re.Fill(1);
            Ofdm.Delay(channels[i / 8, i / 4 % 2, i % 4], random.NextComplexGaussian(), random.NextDouble(),
                channels[i / 8, i / 4 % 2, i % 4]);
        }

        Alignment alignment = Aligner.Align(channels, [.. Enumerable.Range(0, nodes)], streams, 1);
        double highest = 0;
        for (int node = 0; node < nodes; node++)
        {
            ComplexPlanes precoder = alignment.Precoders[node]!;
            for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier += 9)
            {
                var u = Matrix<Complex>.Build.Dense(
                    4, streams, (to, stream) => alignment.Combiner.Weights[(stream * 4) + to, subcarrier]);
                var h = Matrix<Complex>.Build.Dense(4, 2, (to, from) => channels[node, from, to][subcarrier]);
                var p = Matrix<Complex>.Build.Dense(
                    2, streams, (from, stream) => precoder[(stream * 2) + from, subcarrier]);
                Assert.True(((u.ConjugateTranspose() * h * p) - Matrix<Complex>.Build.DenseIdentity(streams))
                    .FrobeniusNorm() < 1e-3);
            }
            for (int antenna = 0; antenna < 2; antenna++)
            {
                highest = Math.Max(highest, Enumerable.Range(0, streams)
                    .Sum(stream => Vectors.Energy(precoder[(stream * 2) + antenna])) / Ofdm.Subcarriers);
            }
        }
        Assert.Equal(0.5, highest, 1e-3);
    }

    [Fact]
    public void The_optimised_combiner_serves_the_weakest_node_better_than_any_of_many_random_ones()
    {
        var problem = new AlignmentProblem(50, 2, 4, 1);
        var random = new SeededRandom(2);
        double gainDb = 0;

        // With one stream, zero-forcing leaves a noise of ‖u‖² / ‖Hᴴu‖² at the weakest node.
        double Noise(Complex[] u) => u.Sum(weight => weight.Power()) / problem.Channels.Chunk(2 * 4).Min(node =>
            node.Chunk(4).Sum(antenna => antenna.Zip(u, (h, weight) => Complex.Conjugate(h) * weight).Sum().Power()));

        for (int trial = 0; trial < 10; trial++)
        {
            foreach (ref Complex entry in problem.Channels.AsSpan())
                entry = random.NextComplexGaussian();
            double search = Enumerable.Range(0, 300)
                .Min(_ => Noise([.. Enumerable.Range(0, 4).Select(_ => random.NextComplexGaussian())]));
            Complex[] best = Aligner.BestCombiner(problem, null);
            Assert.Equal(Noise(best), problem.NoiseGain(best), 1e-9);
            gainDb += Decibels.FromPower(search / Noise(best)) / 10;
        }
        Assert.True(gainDb > 0.5, $"{gainDb} dB");
    }
}
