using System.Numerics;
using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Link.Planning;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Planning;

public class PlannerTests
{
    [Theory]
    [InlineData("nodes=12", "aligned")]
    [InlineData("nodes=12 doppler=20", "mmse")]
    [InlineData("nodes=12 spread=4", "mmse")]
    public void Auto_aligns_only_where_that_pays_and_holds(string keys, string mode)
    {
        Plan plan = Jobs.Plan(keys);
        Assert.Equal(mode, plan.Format.Scheme.Name);
        Assert.Contains("predicted", plan.Reason);
    }

    [Fact]
    public void Mmse_gets_a_dimension_for_every_node_and_more_as_the_snr_falls()
    {
        int[] spreads = [.. ((int[])[30, 15, 5]).Select(snr =>
            Jobs.Plan($"nodes=12 mode=mmse streams=1 snr={snr}").Chosen.Format.Spread)];
        Assert.InRange(spreads[0], 3, 5);
        Assert.True(spreads[0] < spreads[1] && spreads[1] < spreads[2], string.Join(' ', spreads));
    }

    [Theory]
    [InlineData(2, 3, 1)]
    [InlineData(16, 30, 2)]
    [InlineData(64, 40, 4)]
    public void The_baselines_symbol_error_rate_agrees_with_sending_symbols(int order, double snr, int diversity)
    {
        var random = new SeededRandom(1);
        int side = order == 2 ? 2 : (int)Math.Sqrt(order), errors = 0;
        double step = Math.Sqrt(order == 2 ? 4 : 6.0 / (order - 1));
        const int Trials = 100_000;
        for (int trial = 0; trial < Trials; trial++)
        {
            double gain =
                Math.Sqrt(snr * Enumerable.Range(0, diversity).Sum(_ => random.NextComplexGaussian().Power()));
            Complex noise = random.NextComplexGaussian() / (gain * step);
            bool Wrong(double error) =>
                random.NextInt(side) is var sent && Math.Clamp(Math.Round(sent + error), 0, side - 1) != sent;
            errors += Wrong(noise.Real) || (order > 2 && Wrong(noise.Imaginary)) ? 1 : 0;
        }
        Assert.Equal(
            (double)errors / Trials, DigitalBaseline.SymbolErrorRate(order, snr, diversity), 0.05 * errors / Trials);
    }

    [Fact]
    public void The_baseline_carries_every_bit_and_pays_for_its_pilots()
    {
        // Without noise, 4 users at a time send 12 bits each: 10,000 rows of 100 × 4 bits fill 401 symbols of 208
        // subcarriers. Each of the 7 frames has a beacon (8) and pilots (2), and the sounding a beacon and 2 × 50.
        var baseline = DigitalBaseline.For(100, 2, 4, 16, 1e15, 10_000, 1e-3);
        Assert.Equal((4, 4096), (baseline.Users, baseline.QamOrder));
        Assert.Equal(208 * (401 + (7 * 10) + 108), baseline.ResourceElements);
    }

    [Fact]
    public void The_baseline_is_bpsk_where_only_that_is_good_enough_and_has_its_textbook_error()
    {
        // One bit a row in Rayleigh fading: Pb = (1 − √(γ/(1 + γ)))/2, or 0.25% at 20 dB. QPSK would have 0.9%.
        var baseline = DigitalBaseline.For(1, 1, 1, 2, 100, 10_000, 0.003);
        Assert.Equal((2, true), (baseline.QamOrder, baseline.MeetsError));
        Assert.Equal((1 - Math.Sqrt(100.0 / 101)) / 2, baseline.RowErrorRate, 1e-6);
    }
}
