using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using VecComp.Common;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Planning;

public class CodedBaselineTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(4, 25, 26.1)]
    [InlineData(4, 20, 19.7)]
    [InlineData(4, 10, 9.5)]
    [InlineData(1, -10, 0.069)]
    [InlineData(8, 45, 79.4)]
    public void The_rate_is_that_of_zero_forcing_drawn_channels(int antennas, double snrDb, double bits)
    {
        var random = new SeededRandom(1);
        double Drawn(int users) => Enumerable.Range(0, 40_000 / (antennas * antennas)).Average(_ =>
        {
            var channel = Matrix<Complex>.Build.Dense(antennas, users, (_, _) => random.NextComplexGaussian());
            return channel.ConjugateTransposeThisAndMultiply(channel).Inverse().Diagonal()
                .Sum(noise => Math.Min(10, Math.Log2(1 + (Decibels.ToPower(snrDb) / noise.Real / 2))));
        });
        double drawn = Enumerable.Range(1, antennas).Max(Drawn);
        double computed = Baseline($"rx={antennas}", [.. Enumerable.Repeat(snrDb, 12)]).BitsPerElement;
        output.WriteLine($"{snrDb} dB: {computed:F2} computed, {drawn:F2} drawn");
        Assert.Equal(drawn, computed, 0.02 * drawn);
        Assert.Equal(bits, computed, 0.01 * bits);
    }

    [Fact]
    public void A_large_array_has_no_fading_left() =>
        Assert.Equal(Math.Log2(1 + (0.01 * 1000 / 2)), CodedBaseline.Rate(0.01, 1000), 0.002);

    [Fact]
    public void A_weak_node_pays_only_for_its_own_bits()
    {
        // With four users, a node at 25 dB gets 26.1 / 4 bits an element, and one at 10 dB gets e^0.2 · E₁(0.2) / ln 2.
        CodedBaseline baseline = Baseline("", [10, .. Enumerable.Repeat(25.0, 11)]);
        Assert.Equal(4, baseline.Users);
        Assert.Equal(4 * 12 / ((11 / 6.52) + (1 / 2.154)), baseline.BitsPerElement, 0.05);
    }

    [Theory]
    [InlineData(1, 481 + (8 * 10))]
    [InlineData(10_000, 10_000 * (1 + 10))]
    public void Each_round_pays_for_a_beacon_pilots_and_whole_symbols(int batches, int symbols)
    {
        // Without noise, 4 users send 10 bits each: 10,000 rows of 100 × 4 bits fill 481 symbols of 208 subcarriers.
        CodedBaseline baseline = Baseline("", [.. Enumerable.Repeat(100.0, 100)]);
        Assert.Equal(208 * symbols, baseline.ResourceElements(10_000, batches));
    }

    private static CodedBaseline Baseline(string keys, double[] snrsDb) =>
        CodedBaseline.For(Job.Read(Jobs.Settings($"nodes={snrsDb.Length} {keys}")), snrsDb);
}
