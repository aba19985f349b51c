using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Over-the-air calibration. The air is reciprocal and the radios' chains are not, so on each subcarrier
/// <code>
/// uplink[node, a, r] = c[r] · b[node, a] · downlink[node, a, r]
/// </code>
/// with a factor for each antenna at either end. Both are smooth in frequency, and are fitted by alternating least
/// squares to one sounding and the downlink channels that the nodes report for the same instant.
/// </summary>
internal sealed class ReciprocityCalibration
{
    /// <summary>Enough for a chain with reflections up to about five samples late.</summary>
    public const int Terms = 12;

    private const int Passes = 3;

    /// <summary>Keeps the fit tame where the channel has faded.</summary>
    private const double Ridge = 1e-4;

    private static readonly Matrix<double> Basis = Matrix<double>.Build.Dense(
        Ofdm.Subcarriers, Terms, (subcarrier, term) => ExpansionBasis.OfWholeBand.Function(term)[subcarrier]);

    private readonly int receiveAntennas;
    private readonly ComplexPlanes array;
    private readonly ComplexPlanes work = new(2, Ofdm.Subcarriers);
    private readonly Planes weights = new(1, Ofdm.Subcarriers);

    /// <param name="downlinks">
    /// By node, [a · receive antennas + r][subcarrier]; null for one that takes no part.
    /// </param>
    public ReciprocityCalibration(ChannelState uplinks, IReadOnlyList<ComplexPlanes?> downlinks)
    {
        receiveAntennas = uplinks.ReceiveAntennas;
        array = new ComplexPlanes(receiveAntennas, Ofdm.Subcarriers);
        Member?[] all =
            [.. downlinks.Select((downlink, node) => downlink is null ? null : new Member(uplinks, node, downlink))];
        Member[] members = [.. all.OfType<Member>()];
        StartFromPhases(members);
        for (int pass = 1; ; pass++)
        {
            Array.ForEach(members, FitNode);
            if (pass == Passes)
                break;
            FitArray(members);
        }
        OfNodes = [.. all.Select(
            one => one is null ? null : PackedResponses.Pack(one.Coefficients, Terms, one.DelaySamples))];

        // A combiner is applied as its conjugate.
        Combiner = new Combiner(receiveAntennas, new Spreading(1, 1));
        for (int index = 0; index < receiveAntennas * Ofdm.Subcarriers; index++)
        {
            (int antenna, int subcarrier) = Math.DivRem(index, Ofdm.Subcarriers);
            Complex inverse = 1 / Complex.Conjugate(array[antenna, subcarrier]);
            Combiner.Weights[antenna, subcarrier] = inverse * uplinks.AntennaScale[antenna];
            Combiner.Variance[0][subcarrier] += (float)(inverse.Power() / receiveAntennas);
        }
    }

    /// <summary>By node, b as <see cref="PackedResponses"/>.</summary>
    public IReadOnlyList<byte[]?> OfNodes { get; }

    /// <summary>The weight that undoes c at each antenna, and the mean noise that is left on one.</summary>
    public Combiner Combiner { get; }

    /// <summary>Each antenna's phase against the first's, in which a node's own factor cancels.</summary>
    private void StartFromPhases(Member[] members)
    {
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
        {
            Complex sum = 0;
            foreach (Member member in members)
            {
                for (int first = 0; first < member.Products.Rows; first += receiveAntennas)
                {
                    sum += Vectors.Dot(member.Products[first], member.Products[first + antenna])
                        / Math.Pow(member.Power, 2);
                }
            }
            array.Re[antenna].Fill((float)Math.Cos(sum.Phase));
            array.Im[antenna].Fill((float)Math.Sin(sum.Phase));
        }
    }

    private void FitNode(Member member)
    {
        for (int own = 0; own < member.Factors.Rows; own++)
        {
            for (int antenna = 0; antenna < receiveAntennas; antenna++)
                Accumulate(member, (own * receiveAntennas) + antenna, array[antenna], 1);
            Solve(member.Coefficients[own], member.Factors[own]);
        }
    }

    private void FitArray(Member[] members)
    {
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
        {
            foreach (Member member in members)
            {
                for (int own = 0; own < member.Factors.Rows; own++)
                    Accumulate(member, (own * receiveAntennas) + antenna, member.Factors[own], 1 / member.UplinkPower);
            }
            Solve(new ComplexPlanes(1, Terms)[0], array[antenna]);
        }
    }

    /// <summary>Adds one pair of antennas to the normal equations, given the factor at its other end.</summary>
    private void Accumulate(Member member, int pair, ComplexSpan other, double weight)
    {
        Vectors.MultiplyConjugate(other, member.Products[pair], work[1]);
        Vectors.AddScaled(work[1], weight, work[0]);
        Vectors.Multiply(other, member.Downlink[pair], work[1]);
        Vectors.Scale(work[1], Math.Sqrt(weight), work[1]);
        Vectors.AddPower(work[1], weights[0]);
    }

    /// <summary>Solves those equations, and clears them.</summary>
    private void Solve(ComplexSpan coefficients, ComplexSpan factor)
    {
        Matrix<double> gram =
            Basis.TransposeThisAndMultiply(Basis.MapIndexed((row, _, value) => value * weights[0][row]));
        gram += Matrix<double>.Build.DenseIdentity(Terms) * ((Ridge * gram.Trace() / Terms) + 1e-30);
        Matrix<double> solved = gram.Cholesky().Solve(Basis.TransposeThisAndMultiply(
            Matrix<double>.Build.Dense(Ofdm.Subcarriers, 2, (row, part) => (part == 0 ? work.Re : work.Im)[0][row])));
        for (int term = 0; term < Terms; term++)
            coefficients.Set(term, new Complex(solved[term, 0], solved[term, 1]));
        ExpansionBasis.OfWholeBand.Synthesise(coefficients.Slice(0, Terms), factor);
        work[0].Clear();
        weights.All.Clear();
    }

    /// <summary>One node's measurements, with the delay between its uplink and downlink taken out.</summary>
    private sealed class Member
    {
        public Member(ChannelState uplinks, int node, ComplexPlanes downlink)
        {
            (Downlink, Products) = (downlink, new ComplexPlanes(downlink.Rows, Ofdm.Subcarriers));
            Vectors.MultiplyConjugate(downlink.All, uplinks.Of(node), Products.All);
            UplinkPower = Vectors.Energy(uplinks.Of(node));
            Power = Math.Sqrt(UplinkPower * Vectors.Energy(downlink.All));
            Advance(Ofdm.WindowAdvanceSamples);
            Advance(DelayFit.Centroid(Products));
            Coefficients = new ComplexPlanes(uplinks.TransmitAntennas, Terms);
            Factors = new ComplexPlanes(uplinks.TransmitAntennas, Ofdm.Subcarriers);
        }

        public ComplexPlanes Downlink { get; }

        /// <summary>Uplink times the conjugate of downlink.</summary>
        public ComplexPlanes Products { get; }

        public double UplinkPower { get; }

        /// <summary>The scale of <see cref="Products"/>.</summary>
        public double Power { get; }

        public double DelaySamples { get; private set; }

        public ComplexPlanes Coefficients { get; }

        public ComplexPlanes Factors { get; }

        private void Advance(double samples)
        {
            DelaySamples += samples;
            for (int pair = 0; pair < Products.Rows; pair++)
                Ofdm.Delay(Products[pair], 1, -samples, Products[pair]);
        }
    }
}
