using System.Numerics;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// A combiner, and the precoders under which every member's symbols reach its output with a gain of one.
/// </summary>
/// <param name="Precoders">By node, laid out as a <see cref="RandomBeamformer"/>'s; null for those left out.</param>
/// <param name="Powers">By node, the mean power of its busiest antenna as a share of the limit.</param>
internal sealed record Alignment(
    Combiner Combiner, IReadOnlyList<ComplexPlanes?> Precoders, IReadOnlyList<double> Powers);

/// <summary>Turns a sounding into an <see cref="Alignment"/>.</summary>
internal static class Aligner
{
    /// <summary>Subcarriers that share a combiner. Precoders differ on every subcarrier.</summary>
    private const int GroupSubcarriers = 4;

    private const double Soft = 4;
    private const double Sharp = 24;

    public static Alignment Align(ChannelState channels, IReadOnlyList<int> members, int streams, ulong seed)
    {
        int transmit = channels.TransmitAntennas, receive = channels.ReceiveAntennas;
        var problem = new AlignmentProblem(members.Count, transmit, receive, streams);
        var combiner = new Combiner(receive, new Spreading(streams, 1));
        var precoders = new ComplexPlanes?[channels.Nodes];
        ComplexPlanes[] ofMembers =
            [.. members.Select(node => precoders[node] = new ComplexPlanes(streams * transmit, Ofdm.Subcarriers))];

        // A phase per subcarrier, common to all nodes, keeps rows that are all alike from adding up to one spike in time.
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
            Settle(problem, [.. directions.Select(entry => entry * phase)], subcarrier, combiner, ofMembers);
        }

        double[] powers = [.. precoders.Select(precoder => precoder is null ? 0 : BusiestAntenna(precoder, transmit))];
        double busiest = powers.Max();
        foreach (ComplexPlanes precoder in ofMembers)
            Vectors.Scale(precoder.All, 1 / Math.Sqrt(busiest), precoder.All);
        Finish(combiner, channels, Math.Sqrt(busiest));
        return new Alignment(combiner, precoders, [.. powers.Select(power => power / busiest)]);
    }

    /// <summary>The better of a fresh descent and one from a neighbouring subcarrier's answer.</summary>
    public static Complex[] BestCombiner(AlignmentProblem problem, Complex[]? neighbour)
    {
        Complex[] fresh = problem.Improve(problem.Improve(problem.LeadingDirections(), Soft), Sharp);
        Complex[] followed = neighbour is null ? fresh : problem.Improve(neighbour, Sharp);
        return problem.NoiseGain(followed) < problem.NoiseGain(fresh) ? followed : fresh;
    }

    /// <summary>Stores one subcarrier's weights, scaled so that its neediest node sends at unit power.</summary>
    private static void Settle(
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
    private static double BusiestAntenna(ComplexPlanes precoder, int antennas)
    {
        double[] energies = new double[antennas];
        for (int row = 0; row < precoder.Rows; row++)
            energies[row % antennas] += Vectors.Energy(precoder[row]);
        return energies.Max() * antennas / Ofdm.Subcarriers;
    }

    private static void Finish(Combiner combiner, ChannelState channels, double scale)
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
