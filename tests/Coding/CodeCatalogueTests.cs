using VecComp.Coding;
using VecComp.Common;

namespace VecComp.Tests.Coding;

public class CodeCatalogueTests
{
    [Theory]
    [InlineData("mean,max,min,median", 200, 16, "histogram", 8, 1)]
    [InlineData("mean", 100, 16, "pam", 1, 3)]
    [InlineData("mean,variance", 12, 1024, "qam", 2, 7)]
    [InlineData("max", 4, 8, "designed", 2, 2)]
    [InlineData("s1*s2+s3", 40, 64, "pam", 2, 5)]
    public void Candidates_trade_slots_for_margin(
        string functions, int nodes, int levels, string shortest, int slots, int fewestCodes)
    {
        IReadOnlyList<Code> codes = Bench.Codes(Bench.Request(functions, nodes, levels));

        Assert.Equal((shortest, slots), (codes[0].Kind, codes[0].Slots));
        Assert.InRange(codes.Count, fewestCodes, 8);
        Assert.All(codes.Zip(codes.Skip(1)), pair => Assert.True(
            pair.First.Slots < pair.Second.Slots
                && ((Codebook)pair.First).SquaredDistance < ((Codebook)pair.Second).SquaredDistance));
        foreach (Code code in codes)
        {
            IEnumerable<double> energies =
                from node in Enumerable.Range(0, nodes)
                from level in Enumerable.Range(0, levels)
                from slot in Enumerable.Range(0, code.Slots)
                select Math.Pow(code.Point(node, level, slot).Magnitude, 2);
            Assert.Equal(1, energies.Average(), 1e-9);
        }
    }

    [Fact]
    public void A_histogram_that_counts_sends_the_same_power_in_every_slot()
    {
        Code code = Bench.Codes(Bench.Request("median", 12, 16))[0];
        Assert.All(
            Enumerable.Range(0, 16 * 8),
            index => Assert.Equal(1, code.Point(0, index / 8, index % 8).Magnitude, 1e-12));
    }

    [Theory]
    [InlineData(false, 0.04)]
    [InlineData(true, 0.008)]
    public void A_tolerant_mean_takes_one_slot_and_stays_below_the_quantisers_error(bool absences, double noise)
    {
        const double QuantiserVariance = 1.0 / 12 / 100;
        CodingRequest request =
            Bench.Request("mean", 100, 16) with { Absences = absences, ToleratesQuantiserError = true };
        Code code = Bench.Codes(request)[0];
        var bench = new Bench(code, Bench.RandomRows(code, 2000), noise);

        Assert.Equal(1, code.Slots);
        Assert.InRange(code.MissRate(noise), 0, 1e-3);
        Assert.InRange(code.MissRate(50 * noise), 0.1, 1);
        Assert.InRange(
            bench.Levels.Select((row, index) => Math.Pow(row.Average() - bench.Rows.Values[0][index], 2))
                .Average(), 1e-9, QuantiserVariance / 10);
        int[] inexact = [.. Enumerable.Range(0, 2000).Where(row => !bench.IsRight(row))];
        Assert.InRange(inexact.Length, 100, 2000);
        Assert.DoesNotContain(inexact, bench.IsTrusted);
    }

    [Theory]
    [InlineData("max", 12, 16, "designed", "--coding histogram")]
    [InlineData("mean", 200, 65536, "designed", "--coding qam")]
    [InlineData("mean", 200, 65536, "pam", "--coding qam")]
    [InlineData("mean,max", 4, 8, "qam", "cannot compute max")]
    [InlineData("s1-s2", 4, 8, "histogram", "cannot compute formula")]
    [InlineData("median", 4, 4096, "auto", "at most 1024 levels")]
    [InlineData("count(>9)", 4, 8, "designed", "same value for every input")]
    [InlineData("mean", 5000, 8, "auto", "1 to 1024 nodes")]
    public void An_impossible_job_is_told_what_would_work(
        string functions, int nodes, int levels, string kind, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() =>
            Bench.Codes(Bench.Request(functions, nodes, levels, Enum.Parse<CodingKind>(kind, true)))).Message);
}
