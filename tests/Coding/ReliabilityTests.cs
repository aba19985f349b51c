using System.Collections.Concurrent;
using VecComp.Coding;
using VecComp.Simd;

namespace VecComp.Tests.Coding;

public class ReliabilityTests
{
    private static readonly ConcurrentDictionary<string, Code> Codes = [];

    public static TheoryData<string, int, int, string, bool> Jobs => new()
    {
        { "mean,max,min,median", 12, 16, "histogram", true },
        { "mean,max,min,median", 12, 7, "histogram", false },
        { "mean,variance", 12, 1024, "qam", true },
        { "sum", 5, 16, "pam", false },
        { "max,product", 4, 4, "designed", true },
        { "median", 3, 6, "designed", false },
    };

    [Theory]
    [MemberData(nameof(Jobs))]
    public void A_trusted_row_is_wrong_at_most_once_in_ten_thousand_at_any_noise(
        string functions, int nodes, int levels, string kind, bool absences)
    {
        Code code = CodeFor(functions, nodes, levels, kind, absences);
        int[][] rows = Bench.RandomRows(code, 20_000, absences ? 0.1 : 0);
        foreach (double factor in new[] { 1, 1.5, 2, 3, 10, 1000 })
        {
            var bench = new Bench(code, rows, factor * NoiseFor(code, 0.05));
            int[] wrong = [.. Enumerable.Range(0, rows.Length).Where(row => !bench.IsRight(row))];
            Assert.InRange(wrong.Count(bench.IsTrusted), 0, 2);

            // The least noise must leave rows to trust, and heavy noise wrong ones to catch.
            if (factor == 1)
                Assert.InRange(Enumerable.Range(0, rows.Length).Count(bench.IsTrusted), 18_000, rows.Length);
            if (factor >= 10)
                Assert.InRange(wrong.Length, 200, rows.Length);
        }
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void The_miss_rate_and_the_residuals_are_as_predicted(
        string functions, int nodes, int levels, string kind, bool absences)
    {
        Code code = CodeFor(functions, nodes, levels, kind, absences);
        double noise = NoiseFor(code, 0.01);
        var bench = new Bench(code, Bench.RandomRows(code, 20_000, absences ? 0.1 : 0), noise);

        double missed =
            Enumerable.Range(0, 20_000).Average(row => bench.IsTrusted(row) && bench.IsRight(row) ? 0.0 : 1);
        Assert.InRange(missed, 0.002, 0.015);
        for (int slot = 0; slot < code.Slots; slot++)
            Assert.InRange(bench.Residuals[slot][..20_000].ToArray().Average() / noise, 0.93, 1.05);
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void A_sum_that_no_nodes_could_make_is_unreliable_however_low_the_noise(
        string functions, int nodes, int levels, string kind, bool absences)
    {
        Code code = CodeFor(functions, nodes, levels, kind, absences);
        var bench = new Bench(code, Bench.RandomRows(code, 4), 1e-8);
        float[] wild = [-1000, float.NaN, float.PositiveInfinity];
        wild.CopyTo(bench.Sums.Re[0]);
        bench.Decode();

        Assert.Equal([false, false, false, true], Enumerable.Range(0, 4).Select(bench.IsTrusted));
        Assert.All(bench.Rows.ErrorProbability[..4], probability => Assert.InRange(probability, 0, 1));
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void Every_instruction_set_decodes_exactly_without_allocating(
        string functions, int nodes, int levels, string kind, bool absences)
    {
        Code code = CodeFor(functions, nodes, levels, kind, absences);
        foreach (InstructionSet set in Lanes.Supported)
        {
            using Lanes.Forced forced = Lanes.Force(set);
            var bench = new Bench(code, Bench.RandomRows(code, 101, absences ? 0.3 : 0), NoiseFor(code, 1e-9));
            long before = GC.GetAllocatedBytesForCurrentThread();
            bench.Decode();
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            bench.AssertExact();
        }
    }

    private static Code CodeFor(string functions, int nodes, int levels, string kind, bool absences) =>
        Codes.GetOrAdd(functions + levels, _ => Bench.Codes(
            Bench.Request(functions, nodes, levels, Enum.Parse<CodingKind>(kind, true)) with
            {
                Absences = absences,
                Slots = kind != "designed" ? null : absences ? 1 : 2,
            })[^1]);

    private static double NoiseFor(Code code, double missRate)
    {
        double noise = 100;
        while (code.MissRate(noise) > missRate)
            noise *= 0.995;
        return noise;
    }
}
