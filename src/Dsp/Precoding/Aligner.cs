using System.Numerics;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;

namespace VecComp.Dsp.Precoding;

/// <summary>A combiner, and the zero-forcing precoders that give every member unit gain at its output.</summary>
/// <param name="Precoders">By node, laid out as a <see cref="RandomBeamformer"/>'s; null for those left out.</param>
/// <param name="Powers">By node, the mean power of its most loaded antenna as a share of the limit.</param>
internal sealed record Alignment(
    Combiner Combiner, IReadOnlyList<ComplexPlanes?> Precoders, IReadOnlyList<double> Powers);

/// <summary>Closed-loop precoding: designs an <see cref="Alignment"/> from a sounding's CSI.</summary>
internal static class Aligner
{
    /// <summary>Subcarriers that share a combiner. Precoders differ on every subcarrier.</summary>
    private const int GroupSubcarriers = 4;

    private const double CoarseNorm = 4;
    private const double FineNorm = 24;

    public static Alignment Align(ChannelState channels, IReadOnlyList<int> members, int streams, ulong seed)
    {
        int transmit = channels.TransmitAntennas, receive = channels.ReceiveAntennas;
        var problem = new AlignmentProblem(members.Count, transmit, receive, streams);
        var combiner = new Combiner(receive, new Spreading(streams, 1));
        var precoders = new ComplexPlanes?[channels.Nodes];
        ComplexPlanes[] ofMembers =
            [.. members.Select(node => precoders[node] = new ComplexPlanes(streams * transmit, Ofdm.Subcarriers))];

        // PAPR reduction: a random phase per subcarrier, common to all nodes, keeps equal rows from forming a peak.
        var scrambler = SeededRandom.For(seed, "alignment");
        Complex[]? directions = null;
        for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
        {
            if (directions is null || subcarrier % GroupSubcarriers == 0)
            {
                problem.Load(channels, members, subcarrier + (GroupSubcarriers / 2));
                directions = BestCombiner(problem, directions);
            }
            problem.Load(channels, members, subcarrier);
            Complex phase = scrambler.NextPhase();
            StoreWeights(problem, [.. directions.Select(entry => entry * phase)], subcarrier, combiner, ofMembers);
        }

        double[] powers = [.. precoders.Select(precoder => precoder is null ? 0 : AntennaLoad(precoder, transmit))];
        double highest = powers.Max();
        foreach (ComplexPlanes precoder in ofMembers)
            Vectors.Scale(precoder.All, 1 / Math.Sqrt(highest), precoder.All);
        ScaleCombiner(combiner, channels, Math.Sqrt(highest));
        return new Alignment(combiner, precoders, [.. powers.Select(power => power / highest)]);
    }

    /// <summary>The better of two local searches: a cold start, and a warm start from the previous group.</summary>
    public static Complex[] BestCombiner(AlignmentProblem problem, Complex[]? neighbour)
    {
        Complex[] cold = problem.Improve(problem.Improve(problem.LeadingDirections(), CoarseNorm), FineNorm);
        Complex[] warm = neighbour is null ? cold : problem.Improve(neighbour, FineNorm);
        return problem.NoiseGain(warm) < problem.NoiseGain(cold) ? warm : cold;
    }

    /// <summary>Stores one subcarrier's weights, scaled so that its weakest node sends at unit power.</summary>
    private static void StoreWeights(
        AlignmentProblem problem, Complex[] directions, int subcarrier, Combiner combiner, ComplexPlanes[] precoders)
    {
        Span<Complex> precoder = stackalloc Complex[precoders[0].Rows];
        double worst = 0;
        for (int member = 0; member < precoders.Length; member++)
        {
            worst = Math.Max(worst, problem.Precode(directions, member, precoder));
            for (int row = 0; row < precoder.Length; row++)
                precoders[member][row, subcarrier] = precoder[row];
        }

        foreach (ComplexPlanes weights in precoders)
        {
            for (int row = 0; row < weights.Rows; row++)
                weights[row, subcarrier] /= Math.Sqrt(worst);
        }
        for (int row = 0; row < directions.Length; row++)
            combiner.Weights[row, subcarrier] = directions[row] * Math.Sqrt(worst);
    }

    /// <summary>An antenna's limit is an equal share of its node's power, averaged over the band.</summary>
    private static double AntennaLoad(ComplexPlanes precoder, int antennas)
    {
        double[] energies = new double[antennas];
        for (int row = 0; row < precoder.Rows; row++)
            energies[row % antennas] += Vectors.Energy(precoder[row]);
        return energies.Max() * antennas / Ofdm.Subcarriers;
    }

    private static void ScaleCombiner(Combiner combiner, ChannelState channels, double scale)
    {
        combiner.Gain.All.Fill(1);
        for (int row = 0; row < combiner.Weights.Rows; row++)
        {
            (int stream, int antenna) = Math.DivRem(row, combiner.Dimensions);
            ComplexSpan weights = combiner.Weights[row];
            Vectors.Scale(weights, scale, weights);
            Vectors.AddPower(weights, combiner.Variance[stream]);
            Vectors.Scale(weights, channels.AntennaScale[antenna], weights);
        }
    }
}
