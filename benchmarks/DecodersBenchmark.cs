using System.CommandLine;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Hosting;
using VecComp.Simd;

namespace VecComp.Benchmarks;

/// <summary>The time that each kind of decoder takes for a row, at a noise that spoils one row in a thousand.</summary>
internal static class DecodersBenchmark
{
    private const int Rows = 1000;

    public static Command Create() => new Command("decoders", "Time to decide and judge a row.").Does((_, cancel) =>
    {
        Console.WriteLine("functions            K     Q coding    slots  decide ns  judge ns");
        foreach ((string functions, int nodes, int levels, CodingKind kind, int slots) in new[]
        {
            ("mean,max,min,median", 12, 16, CodingKind.Histogram, 8),
            ("mean,variance", 12, 1024, CodingKind.Qam, 8),
            ("max", 4, 8, CodingKind.Designed, 1),
            ("max", 4, 8, CodingKind.Designed, 2),
        })
        {
            var request = new CodingRequest([functions], nodes, new Quantiser(0, levels - 1, levels))
            {
                Kind = kind,
                Slots = slots,
                Absences = kind != CodingKind.Designed,
            };
            Code code = CodeCatalogue.Candidates(request, null, cancel)[^1];
            (double decide, double judge) = Time(code);
            Console.WriteLine(
                $"{functions,-19} {nodes,2} {levels,5} {code.Kind,-9} {code.Slots,5} {decide,10:F1} {judge,9:F1}");
        }
    });

    private static (double DecisionNanoseconds, double ReliabilityNanoseconds) Time(Code code)
    {
        double noise = 1;
        while (code.MissRate(noise) > 1e-3)
            noise *= 0.9;
        var sums = new ComplexPlanes(code.Slots, Rows);
        var random = SeededRandom.For(1, "decoders");
        for (int row = 0; row < Rows; row++)
        {
            for (int slot = 0; slot < code.Slots; slot++)
                sums[slot, row] = Math.Sqrt(noise) * random.NextComplexGaussian();
            for (int node = 0; node < code.Nodes; node++)
            {
                int level = random.NextInt(code.Quantiser.Levels);
                for (int slot = 0; slot < code.Slots; slot++)
                    sums[slot, row] += code.Point(node, level, slot);
            }
        }

        IDecoder decoder = code.CreateDecoder(Rows);
        var rows = new DecodedRows(code.Columns.Count, Rows) { Count = Rows };
        Planes residuals = new(code.Slots, Rows), variances = new(code.Slots, Rows);
        variances.All.Fill((float)noise);
        bool[] senders = [.. Enumerable.Repeat(true, code.Nodes)];
        return (
            Timing.BestSeconds(200, () => decoder.HardDecide(sums, senders, rows, residuals)) * 1e9 / Rows,
            Timing.BestSeconds(200, () => decoder.AssessReliability(variances, rows)) * 1e9 / Rows);
    }
}
