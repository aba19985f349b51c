using System.Globalization;
using VecComp.Coding;
using VecComp.Coding.Functions;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Coding;

public sealed class FunctionSpecTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(" Mean , avg,, geometric-mean", "Mean avg geometric-mean")]
    [InlineData("quantile(0.9),percentile[25],quantile:10%", "quantile_0.9 quantile_0.25 quantile_0.1")]
    [InlineData("count(>20),count(<= -1.5),gusts = count(30)", "count_above_20 count_to_-1.5 gusts")]
    [InlineData("y=formula(max(s1,s2)),s1>=s2,z=s1==s2,h=histogram", "y formula z h_0 h_1 h_2 h_3")]
    public void Columns_are_named_after_their_functions(string specs, string columns) =>
        Assert.Equal(columns.Split(' '), Parse(specs).Select(function => function.Name));

    [Theory]
    [InlineData("s1*s2+s3", 11)]
    [InlineData("-s1^2 + 2**-1 - 1e-1", -3.6)]
    [InlineData("-2^s1 + s1^-1", -3.5)]
    [InlineData("s1/4 + 7/2 + S3 % 3", 6)]
    [InlineData("Max(s1, s2, s3) - min(s1, abs(-1))", 4)]
    [InlineData("if(s1 > 1 && !(s2 == 4), sqrt(s1 + 2), 0) + (s3 < 5 ? 1 : 10)", 12)]
    [InlineData("s1 != 2 && ln(s1 - 3) > 0", 0)]
    [InlineData("ln(s1 - 3) > 0", double.NaN)]
    [InlineData("1/(s1 - 2)", double.NaN)]
    public void A_formula_means_what_it_does_on_paper(string formula, double expected) =>
        Assert.Equal(expected, Parse(formula)[0].OfReadings([2, 3, 5]), 1e-12);

    [Theory]
    [InlineData("s1*s2 + s2*s3 + s3*s1", 4, true)]
    [InlineData("s1*(s2 + s3) + s2*s3", 4, true)]
    [InlineData("s1*s2 + s3", 4, false)]
    [InlineData("(s1 - s2)*(s2 - s3)*(s3 - s1)", 4, false)]
    [InlineData("max(s1^2, s2^2, s3^2) / (s3 + s1 + s2)", 1000, true)]
    [InlineData("exp(s1*s2*s3) + s1", 16, false)]
    [InlineData("s1 + s2 + s3 > 8 ? 1e20 : s1 - s2", 16, false)]
    [InlineData("s1 + s2 + s3 + (s1 == 77 && s2 == 901)", 1000, false)]
    public void Symmetry_is_found_only_where_it_holds(string formula, int levels, bool symmetric) =>
        Assert.Equal(symmetric, Parse(formula, levels: levels)[0].IsSymmetric);

    [Theory]
    [InlineData("", "1 to 2048 columns")]
    [InlineData("maen", "Did you mean 'mean'?")]
    [InlineData("max,MAX", "Two columns")]
    [InlineData("status=max", "Two columns")]
    [InlineData("max(3)", "takes no argument")]
    [InlineData("quantile(90)", "percentile(90)")]
    [InlineData("count", "count(>20)")]
    [InlineData("count(<>2)", "count(>20)")]
    [InlineData("max,count(>2", "brackets")]
    [InlineData("count(=99)", "outside the range")]
    [InlineData("s1=s2", "==")]
    [InlineData("s1+s4", "s1 to s3")]
    [InlineData("s1+", "cannot be read")]
    [InlineData("s1 | s2", "cannot be read")]
    [InlineData("s1 + 'text'", "no meaning")]
    [InlineData("s1 + System.Environment.Exit(1)", "cannot be read")]
    [InlineData("s1 + Exit(1)", "Choose from")]
    [InlineData("affine(absent.csv)", "absent.csv")]
    [InlineData("affine(pairs.csv)", "2 columns")]
    [InlineData("convolution(two.csv)", "2 taps")]
    [InlineData("table(gap.csv)", "no value for (0, 0, 2)")]
    [InlineData("table(twice.csv)", "two values for (0, 0, 0)")]
    [InlineData("table(between.csv)", "0.5")]
    public void A_bad_function_is_refused_with_the_way_out(string specs, string words)
    {
        folder.Write("pairs.csv", "1,2\n3,4\n");
        folder.Write("two.csv", "1\n2\n");
        folder.Write("gap.csv", "0,0,0,1\n0,1,0,2\n");
        folder.Write("twice.csv", "0,0,0,1\n0,0,0,2\n");
        folder.Write("between.csv", "0,0.5,0,1\n");
        Assert.Contains(words, Assert.Throws<InputException>(() => Parse(specs)).Message);
    }

    [Theory]
    [InlineData("(", ")", 33, "more than 32 deep")]
    [InlineData("-", "", 4000, "more than 32 deep")]
    [InlineData("not ", "", 1000, "more than 32 deep")]
    [InlineData("1?1:", "", 1000, "more than 32 deep")]
    [InlineData("1^", "", 2000, "more than 512 operations")]
    [InlineData("1-", "", 2000, "more than 512 operations")]
    [InlineData("1+", "", 100_000, "4,096 characters")]
    public void A_formula_beyond_the_limits_is_refused(string before, string after, int times, string limit) =>
        Assert.Contains(limit, Assert.Throws<InputException>(() => Parse(
            $"{string.Concat(Enumerable.Repeat(before, times))}s1{string.Concat(Enumerable.Repeat(after, times))}"))
            .Message);

    [Fact]
    public void Any_jumble_is_read_or_refused()
    {
        string[] pieces =
        [
            .. "s1 s2 s9 . 0 2 1e999 e not in max if count quantile formula".Split(' '),
            .. "()(),=+-*/^%<>!?:&|[]#\n".Select(char.ToString),
        ];
        var random = new SeededRandom(1);
        int read = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            string text = string.Concat(
                Enumerable.Range(0, 1 + (trial % 10)).Select(_ => pieces[random.NextInt(pieces.Length)]));
            Exception? error = Record.Exception(() => Parse(text)[0].OfLevels([0, 1, 2]));
            Assert.True(error is null or InputException, $"{text}: {error}");
            read += error is null ? 1 : 0;
        }
        Assert.InRange(read, 10, 1500);
    }

    [Fact]
    public void A_table_may_be_a_square_or_list_readings_or_levels()
    {
        folder.Write("square.csv", "1,2\n3,4\n");
        folder.Write("readings.csv", "a,b,value\n10,10,1\n20,20,4\n10,20,2\n20,10,3\n");
        folder.Write("levels.csv", "0,0,1\n0,1,2\n1,0,3\n1,1,4\n");
        IReadOnlyList<Function> tables = FunctionSpecs.Parse(
            ["a=table(square.csv)", "b=table(readings.csv)", "c=table('levels.csv')"],
            new Alphabet(2, new Quantiser(10, 20, 2)),
            folder.Folder);
        Assert.All(
            tables,
            table => Assert.Equal([1, 2, 3, 4], Bench.EveryRow(2, 2, false).Select(row => table.OfLevels(row))));
    }

    [Theory]
    [InlineData("b,s3,s1,s2\n1000,100,1,10")]
    [InlineData("west,north,east,offset\n1,10,100,1000")]
    [InlineData("1,10,100,1000")]
    public void Coefficients_follow_headings_that_number_the_nodes(string text)
    {
        folder.Write("A.csv", text);
        Assert.Equal(1321, Parse("affine(A.csv)")[0].OfLevels([1, 2, 3]));
    }

    [Theory]
    [InlineData("s2/s1 > 2", double.NaN)]
    [InlineData("min(s2/s1, 9)", double.NaN)]
    [InlineData("s1 == 0 || s2/s1 > 2", 1)]
    [InlineData("2^-s2 * 16", 2)]
    public void A_formula_has_a_value_only_if_every_step_that_counts_has_one(string formula, double expected) =>
        Assert.Equal(expected, Parse(formula)[0].OfReadings([0, 3, 1]));

    [Theory]
    [InlineData("0", "0.1", 11)]
    [InlineData("-0.3", "0.1", 11)]
    [InlineData("-273.15", "0.05", 10_001)]
    public void A_level_stands_for_the_very_decimal_that_a_user_would_type(string low, string step, int levels)
    {
        static decimal Typed(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);
        double[] values = [.. Enumerable.Range(0, levels).Select(level =>
            double.Parse($"{Typed(low) + (level * Typed(step))}", CultureInfo.InvariantCulture))];
        Assert.Equal(values, Enumerable.Range(0, levels).Select(new Quantiser(values[0], values[^1], levels).Value));
    }

    [Fact]
    public void Readings_of_zero_give_exactly_zero_on_a_decimal_range()
    {
        var request = new CodingRequest(["min,mean,sum,sumsq,sign(s1*s2)"], 2, new Quantiser(-0.3, 0.7, 11));
        var bench = new Bench(Bench.Codes(request with { Kind = CodingKind.Histogram })[0], [[3, 3], [4, 5]]);
        Assert.Equal([0, 0, 0, 0, 0], bench.Rows.Values.Select(column => column[0]));
        Assert.Equal([0.1, 0.15, 0.3, 0.05, 1], bench.Rows.Values.Select(column => column[1]), Bench.Agree);
    }

    [Fact]
    public void A_level_on_the_threshold_is_not_above_it()
    {
        IReadOnlyList<Function> counts =
            FunctionSpecs.Parse(["count(>0.3),count(>=0.3)"], new Alphabet(1, new Quantiser(0, 1, 11)), "");
        Assert.Equal([0, 1], counts.Select(count => count.OfLevels([3])));
    }

    private IReadOnlyList<Function> Parse(string specs, int levels = 4) =>
        FunctionSpecs.Parse([specs], new Alphabet(3, new Quantiser(0, levels - 1, levels)), folder.Folder);
}
