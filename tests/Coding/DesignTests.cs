using System.Numerics;
using VecComp.Coding;
using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Coding.Sections;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Coding;

public class DesignTests
{
    [Fact]
    public void A_design_comes_within_half_a_decibel_of_the_best_known_margins()
    {
        string[] lines = File.ReadAllLines(Repository.OutsideFile("reference/design-margins.csv"))[1..];
        Assert.NotEmpty(lines);
        foreach (string[] row in lines.Select(line => line.Split(',')))
        {
            double[] numbers = [.. row.Select(cell => double.TryParse(cell, out double number) ? number : 0)];
            Constellation design = Design(
                row[0],
                (int)numbers[1],
                (int)numbers[2],
                1,
                Enum.Parse<DesignObjective>(row[3], true),
                Designer.Thorough);

            Assert.Equal(1, design.Bound!.Value / numbers[4], 1e-3);
            Assert.True(
                Decibels.FromPower(design.Margin / numbers[6]) > -0.5, $"{string.Join(',', row)}: {design.Margin}");
        }
    }

    [Theory]
    [InlineData("max", 3, 5, 1, false)]
    [InlineData("product", 3, 4, 1, true)]
    [InlineData("s1*s2+s3", 3, 3, 2, false)]
    [InlineData("s1-2*s2", 2, 5, 1, true)]
    public void The_margin_is_that_of_a_full_search_and_within_the_bound(
        string function, int nodes, int levels, int slots, bool mse)
    {
        Constellation design =
            Design(function, nodes, levels, slots, mse ? DesignObjective.Mse : DesignObjective.Exact);
        Complex Sum(int[] row, int slot) =>
            row.Select((level, node) => design.Point(node, level, slot)).Aggregate(Complex.Add);
        int[][] rows = Bench.EveryRow(nodes, levels, false);

        double least = (
            from a in rows
            from b in rows
            let apart = design.Function.OfLevels(a) - design.Function.OfLevels(b)
            where apart != 0
            select Enumerable.Range(0, slots)
                .Sum(slot => Math.Pow((Sum(a, slot) - Sum(b, slot)).Magnitude, 2)) / (mse ? apart * apart : 1)).Min();

        Assert.Equal(least / slots, design.Margin, 1e-9);
        Assert.InRange(design.Margin, design.Bound!.Value / 30, design.Bound.Value * (1 + 1e-6));
        Assert.Equal(char.IsLetter(function[1]), design.IsShared);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void With_slots_enough_the_design_is_the_histograms_simplex(int levels)
    {
        Constellation design = Design("median", 3, levels, levels / 2, method: DesignMethod.Randomised);

        Assert.Equal(2.0 * levels / (levels - 1), design.Bound!.Value, 1e-5);
        Assert.Equal(design.Bound.Value, design.Margin, 1e-3);
    }

    [Fact]
    public void Refinement_beats_randomisation_which_beats_mere_distinctness()
    {
        double[] margins =
            [.. Enum.GetValues<DesignMethod>().Select(method => Design("max", 4, 6, 1, method: method).Margin)];
        Assert.True(
            margins[0] > 1.2 * margins[1] && margins[1] > margins[2] && margins[2] > 0, string.Join(' ', margins));
    }

    [Fact]
    public void The_verifier_finds_why_QPSK_cannot_compute_a_product()
    {
        Complex[][] qpsk = [[1], [Complex.ImaginaryOne], [-1], [-Complex.ImaginaryOne]];

        Collision collision = Assert.Single(
            Constellation.FromPoints(FunctionOf("product", 2, 4), [qpsk, qpsk], DesignObjective.Exact, null)
                .Collisions(10));

        Assert.Equal("levels (0, 2) give 0 and (1, 3) give 3", collision.ToString());
    }

    [Theory]
    [InlineData("max", 8, 1, false)]
    [InlineData("sum", 8, 1, true)]
    [InlineData("product", 5, 2, false)]
    public void The_Voronoi_decoder_agrees_with_a_search_of_every_sum(string function, int levels, int slots, bool mse)
    {
        Constellation design = Design(function, 4, levels, slots, mse ? DesignObjective.Mse : DesignObjective.Exact);
        var code = new Codebook([design.Function], new Layout(false, false, []), ConstellationSection.Verified(design));
        var clean = new Bench(code, [.. Bench.EveryRow(4, levels, false).Where(row => row.SequenceEqual(row.Order()))]);
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 60; trial++)
        {
            (double exponent, int count) = (random.NextUniform(-4, 2), 1 + random.NextInt(50));
            var noisy =
                new Bench(code, [.. clean.Levels.Where((_, row) => row % count == 0)], Math.Pow(10, exponent));
            for (int row = 0; row < noisy.Levels.Count; row++)
            {
                double Distance(int sum) => Enumerable.Range(0, slots)
                    .Sum(slot => Math.Pow((noisy.Sums[slot, row] - clean.Sums[slot, sum]).Magnitude, 2));
                double[] distances = [.. Enumerable.Range(0, clean.Levels.Count).Select(Distance)];
                double chosen = distances.Where((_, sum) =>
                    Bench.Agree(design.Function.OfLevels(clean.Levels[sum]), noisy.Rows.Values[0][row])).Min();
                Assert.Equal(Math.Sqrt(distances.Min()), Math.Sqrt(chosen), 1e-5);
                Assert.Equal(
                    Math.Sqrt(chosen),
                    Math.Sqrt(Enumerable.Range(0, slots).Sum(slot => noisy.Residuals[slot][row])),
                    1e-5);
            }
        }
    }

    [Fact]
    public void A_design_reports_its_progress_and_can_be_cancelled()
    {
        using var cancel = new CancellationTokenSource();
        List<double> shares = [];

        Assert.ThrowsAny<OperationCanceledException>(() => CodeCatalogue.Design(
            Bench.Request("max", 4, 8),
            DesignMethod.Refined,
            share =>
            {
                shares.Add(share);
                if (shares.Count == 5)
                    cancel.Cancel();
            },
            cancel.Token));

        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares[^1], 0.01, 0.5);
    }

    private static Function FunctionOf(string spec, int nodes, int levels) =>
        FunctionSpecs.Parse([spec], new Alphabet(nodes, new Quantiser(0, levels - 1, levels)), "")[0];

    private static Constellation Design(
        string function,
        int nodes,
        int levels,
        int slots,
        DesignObjective objective = DesignObjective.Exact,
        long effort = Designer.Quick,
        DesignMethod method = DesignMethod.Refined) =>
        new Designer(objective, Absences: false, effort) { Method = method }.Design(
            [FunctionOf(function, nodes, levels)], [slots], null, default)[0][0];
}
