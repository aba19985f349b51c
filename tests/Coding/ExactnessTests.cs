using MathNet.Numerics.Statistics;
using VecComp.Coding;
using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Coding.Sections;
using VecComp.Tests.Support;

namespace VecComp.Tests.Coding;

/// <summary>Without noise, every coding gives every function that it accepts exactly.</summary>
public sealed class ExactnessTests : IDisposable
{
    private const string Linear = "sum,mean,count(>2),count(<=1.5),histogram";
    private const string Quadratic = "sumsq,variance,std";
    private const string Ranked = "min,max,median,range,quantile(0.9),majority,product,geomean";
    private const string Weighted = "affine(A.csv),convolution(taps.csv)";

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Direct_evaluation_agrees_with_textbook_definitions()
    {
        var quantiser = new Quantiser(0.5, 4, 8);
        Code code = Bench.Codes(
            new CodingRequest([Ranked, Quadratic, Linear], 9, quantiser) { Kind = CodingKind.Histogram })[0];
        foreach (int[] levels in Bench.RandomRows(code, 200, missing: 0.3).Where(row => row.Max() >= 0))
        {
            double[] s = [.. levels.Where(level => level >= 0).Select(level => 0.5 + (level / 2.0))];
            double[] expected =
            [
                s.Min(), s.Max(), s.Median(), s.Max() - s.Min(), s.QuantileCustom(0.9, QuantileDefinition.R7),
                s.CountBy(v => v).OrderBy(each => (-each.Value, each.Key)).First().Key,
                s.Aggregate((a, b) => a * b), s.GeometricMean(),
                s.Sum(v => v * v), s.PopulationVariance(), s.PopulationStandardDeviation(),
                s.Sum(), s.Average(), s.Count(v => v > 2), s.Count(v => v <= 1.5),
                .. Enumerable.Range(0, 8).Select(level => (double)levels.Count(each => each == level)),
            ];
            double[] ofLevels = new double[expected.Length], ofReadings = new double[expected.Length];
            code.Evaluate(levels, ofLevels);
            code.EvaluateReadings(
                [.. levels.Select(level => level < 0 ? double.NaN : quantiser.Value(level))], ofReadings);
            Assert.Equal(expected, ofLevels, Bench.Agree);
            Assert.Equal(expected, ofReadings, Bench.Agree);
        }
    }

    public static TheoryData<string, string, int, int> ClosedForms()
    {
        TheoryData<string, string, int, int> jobs = [];
        (int, int)[] sizes = [(1, 2), (2, 16), (3, 7), (5, 4), (8, 4), (12, 16), (199, 5), (200, 16)];
        foreach ((int nodes, int levels) in sizes)
        {
            jobs.Add($"{Linear},{Quadratic},{Ranked}", "histogram", nodes, levels);
            jobs.Add($"{Linear},{Quadratic},{Weighted}", "pam", nodes, levels);
            jobs.Add($"{Linear},{Quadratic},{Weighted}", "qam", nodes, levels);
            jobs.Add($"mean,{Ranked},{Weighted},s1^2-s{nodes}/2", "auto", nodes, levels);
        }
        jobs.Add($"sum,mean,{Quadratic}", "auto", 7, 256);
        jobs.Add($"sum,mean,{Quadratic},{Weighted}", "qam", 200, 65536);
        jobs.Add(Ranked, "histogram", 4, 1024);
        return jobs;
    }

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public void Closed_forms_are_exact(string functions, string kind, int nodes, int levels)
    {
        foreach (bool absences in new[] { false, true })
        {
            IReadOnlyList<Code> codes =
                Bench.Codes(Request(functions, kind, nodes, levels) with { Absences = absences });
            AssertExact(codes[0], everyInput: !absences);
            foreach (Code code in codes.Skip(1))
                AssertExact(code, everyInput: false);
        }
    }

    [Theory]
    [InlineData($"{Linear},{Quadratic},{Ranked}", 3, 4, 1)]
    [InlineData($"{Linear},{Quadratic},{Ranked}", 4, 5, 2)]
    [InlineData($"{Weighted},s1*s2+s3,table(table.csv)", 3, 4, 1)]
    [InlineData($"{Weighted},s1/s2,table(table.csv)", 2, 6, 2)]
    [InlineData("max,median", 8, 4, 1)]
    public void Designed_codes_are_exact(string specs, int nodes, int levels, int slots)
    {
        CodingRequest request = Request(specs, "designed", nodes, levels);
        IReadOnlyList<Function> functions =
            FunctionSpecs.Parse(request.Functions, new Alphabet(nodes, request.Quantiser), folder.Folder);
        foreach (DesignMethod method in Enum.GetValues<DesignMethod>())
        {
            var designer = new Designer(DesignObjective.Exact, Absences: true, Designer.Quick / 10) { Method = method };
            Constellation[][] designs = designer.Design(functions, [slots], null, default);
            AssertExact(
                new Codebook(
                    functions,
                    new Layout(true, false, []),
                    [.. designs.Select(design => ConstellationSection.Verified(design[0]))]),
                everyInput: true);
        }
    }

    [Theory]
    [InlineData("table(table.csv),s1*s2*s3", "auto")]
    [InlineData("table(table.csv),affine(irrational.csv)", "pam")]
    [InlineData("table(table.csv),s1*s2*s3", "qam")]
    [InlineData("s1*s2*s3,affine(equal.csv),table(symmetric.csv)", "histogram")]
    public void A_function_without_structure_needs_no_design(string functions, string kind)
    {
        folder.Write("irrational.csv", $"{Math.PI},{Math.E},1");
        folder.Write("equal.csv", "0.3,0.3,0.3,7");
        folder.Write("symmetric.csv", string.Join('\n', Bench.EveryRow(3, 8, false)
            .Where(row => row.SequenceEqual(row.Order())).Select(row => $"{string.Join(',', row)},{row[1] * row[2]}")));
        foreach (Code code in Bench.Codes(Request(functions, kind, 3, 8)))
            AssertExact(code, everyInput: true);
    }

    [Theory]
    [InlineData("mean,median", "histogram")]
    [InlineData("mean,variance,affine(A.csv)", "qam")]
    [InlineData("median,s1-s2*s3", "designed")]
    public void A_code_that_does_not_count_still_serves_a_frame_that_lacks_nodes(string functions, string kind)
    {
        Code code = Bench.Codes(
            Request(functions, kind, 3, 3) with { Absences = false, Slots = kind == "designed" ? 2 : null })[0];
        foreach (bool[] senders in new bool[][] { [true, false, true], [false, true, false], [false, false, false] })
        {
            int[][] rows = [.. Bench.EveryRow(3, 3, false)
                .Select(row => row.Select((level, node) => senders[node] ? level : -1).ToArray())];
            new Bench(code, rows, 0, senders).AssertExact();
        }
    }

    [Fact]
    public void An_affine_map_and_a_convolution_follow_their_formulas()
    {
        folder.Write("M.csv", "1,2,3\n-0.5,0,4\n");
        folder.Write("b.csv", "10\n20\n");
        folder.Write("a.csv", "1,2,3,4");
        Code code =
            Bench.Codes(Bench.Request("y=affine(M.csv, b.csv),conv(a.csv)", 3, 8) with { Folder = folder.Folder })[0];

        var bench = new Bench(code, [[7, 1, 2]]);

        Assert.Equal(["y_1", "y_2", "convolution_1", "convolution_2"], code.Columns);
        Assert.Equal([25, 24.5, 15, 25], bench.Rows.Values.Select(column => column[0]));
        Assert.Contains("y_1", code.Caveat);
    }

    private static void AssertExact(Code code, bool everyInput)
    {
        int levels = code.Quantiser.Levels;
        new Bench(
            code,
            everyInput && Math.Pow(levels, code.Nodes) <= 65536
                ? Bench.EveryRow(code.Nodes, levels, code.CountsNodes && code.Nodes <= 5)
                : Bench.RandomRows(code, code.Nodes > 100 ? 16 : 100)).AssertExact();
        if (code.CountsNodes)
            new Bench(code, Bench.RandomRows(code, code.Nodes > 100 ? 8 : 100, missing: 0.3)).AssertExact();
    }

    private CodingRequest Request(string functions, string kind, int nodes, int levels)
    {
        IEnumerable<int> each = Enumerable.Range(0, nodes);
        string whole = string.Join(',', each.Select(k => (k % 5) + 1));
        string decimals = string.Join(',', each.Select(k => $"{0.25 - (k % 3 * 0.15):F2}"));
        folder.Write("A.csv", $"{whole},3\n{decimals},0\n");
        folder.Write("taps.csv", string.Join('\n', Enumerable.Range(0, nodes + 1).Select(tap => 1 + (tap * 7 % 4))));
        if (functions.Contains("table"))
        {
            folder.Write("table.csv", string.Join('\n', Bench.EveryRow(nodes, levels, false)
                .Select(row => $"{string.Join(',', row)},{((row[0] * row[0]) + (3 * row.Sum())) % 5}")));
        }
        return new CodingRequest([functions], nodes, new Quantiser(0.5, 4, levels))
        {
            Kind = Enum.Parse<CodingKind>(kind, true),
            Folder = folder.Folder,
        };
    }
}
