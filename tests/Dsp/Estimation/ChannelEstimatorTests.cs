using System.Numerics;
using VecComp.Common;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Dsp.Estimation;

public class ChannelEstimatorTests
{
    private const int Nodes = 6, Silent = 2, Receive = 4, Spacing = 20;

    private static readonly PilotPlan Pilots = new(1, Nodes, 2);

    public static TheoryData<string> Sets => Signals.InstructionSets;

    [Theory]
    [MemberData(nameof(Sets))]
    public void It_finds_the_noise_the_senders_their_timing_offsets_and_their_residual_CFO(string set)
    {
        using var forced = Signals.Force(set);
        ChannelEstimator estimator = Estimate(noise: 0.01);
        Assert.All(estimator.Noise.ToArray(), noise => Assert.Equal(0.01, noise, 0.001));
        for (int node = 0; node < Nodes; node++)
        {
            Assert.Equal(node != Silent, estimator.Nodes[node].Present);
            if (node == Silent)
                continue;
            Assert.Equal(Delay(node), estimator.Nodes[node].DelaySamples, 0.6);
            Assert.Equal(Turn(node) * Spacing, estimator.Nodes[node].TurnRadians, 0.02);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.003)]
    public void The_basis_expansion_leaves_a_tenth_of_the_noise_and_no_bias_even_at_the_edges(double noise)
    {
        var state = new ChannelState(Nodes, 2, Receive);
        Estimate(noise).Evaluate(12.5, Spacing, 1, state);
        double error = 0, edgeError = 0;
        Complex response = 0, power = 0;
        int[] pairs = [.. Enumerable.Range(0, Nodes * 2 * Receive).Where(pair => pair / 8 != Silent)];
        foreach (int pair in pairs)
        {
            for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
            {
                Complex truth = Channel(pair / 8, pair / 4 % 2, pair % 4, subcarrier, 12);
                Complex estimate = state[pair / 8, pair / 4 % 2, pair % 4][subcarrier] / state.AntennaScale[pair % 4];
                error += (estimate - truth).Power() / (pairs.Length * Ofdm.Subcarriers);
                if (subcarrier is 0 or Ofdm.Subcarriers - 1)
                    edgeError += (estimate - truth).Power() / (2 * pairs.Length);
                response += Complex.Conjugate(estimate) * truth;
                power += estimate.Power();
            }
        }
        Assert.InRange(error / noise, 0, 0.1);
        Assert.InRange(edgeError / noise, 0, 0.5);
        Assert.Equal(1, (response / power).Real, 0.02 * Math.Sqrt(noise));
    }

    private static double Delay(int node) => (2.3 * node) - 5;

    private static double Turn(int node) => 0.004 * (node - 3);

    private static Complex Channel(int node, int from, int to, int subcarrier, int symbol)
    {
        var random = SeededRandom.For(1, "paths", node, from, to);
        Complex sum = 0;
        foreach ((double delay, double amplitude) in ((double, double)[])[(-0.4, 0.7), (0.2, 0.65), (1.9, 0.3)])
        {
            double late = Ofdm.WindowAdvanceSamples + Delay(node) + delay;
            sum += amplitude * random.NextComplexGaussian()
                * Vectors.Phasor(-Math.Tau * Ofdm.BinOf(subcarrier) * late / 256);
        }
        return node == Silent ? 0 : sum * Vectors.Phasor(Turn(node) * symbol);
    }

    private static ChannelEstimator Estimate(double noise)
    {
        var estimator = new ChannelEstimator(Pilots, Receive);
        for (int i = 0; i < PilotPlan.Blocks * Pilots.SymbolsPerBlock * Receive; i++)
        {
            (int block, int symbol, int to) =
                (i / Receive / Pilots.SymbolsPerBlock, i / Receive % Pilots.SymbolsPerBlock, i % Receive);
            ComplexPlanes heard = Signals.Gaussian(1, Ofdm.Subcarriers, (ulong)i);
            Vectors.Scale(heard[0], Math.Sqrt(noise), heard[0]);
            foreach (int sender in Enumerable.Range(0, Nodes * 2)
                .Where(sender => Pilots.SymbolOf(sender / 2, sender % 2) == symbol))
            {
                var sent = new ComplexPlanes(1, Ofdm.Subcarriers);
                Pilots.WriteComb(block, sender / 2, sender % 2, sent[0]);
                for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
                {
                    heard[0, subcarrier] += sent[0, subcarrier]
                        * Channel(sender / 2, sender % 2, to, subcarrier, (block * Spacing) + symbol);
                }
            }
            estimator.Observe(block, symbol, to, heard[0]);
        }
        estimator.Estimate();
        return estimator;
    }
}
