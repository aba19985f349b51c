using System.Text;
using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using VecComp.Common;
using VecComp.Files.Results;

namespace VecComp.Tests.Files.Results;

public class ResultWriterTests
{
    [Theory]
    [InlineData(0.1 + 0.2, "0.3")]
    [InlineData(2.0 / 3, "0.666666666666667")]
    [InlineData(-0.0, "0")]
    [InlineData(9007199254740991, "9007199254740991")]
    [InlineData(-1.5e-20, "-1.5E-20")]
    [InlineData(double.NaN, "")]
    public void Numbers_have_fifteen_digits_and_whole_ones_all_of_theirs(double value, string expected) =>
        Assert.Equal($"row,day,mean,nodes,status\n7,mon,{expected},3,ok\n", Write(ResultFormat.Csv, "mon", value));

    [Fact]
    public void A_json_line_has_the_same_names_and_null_for_no_value() => Assert.Equal(
        """{"row":7,"day":"=mon","mean":null,"nodes":3,"status":"ok"}""" + "\n",
        Write(ResultFormat.JsonLines, "=mon", double.NaN));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-1+A1", "'-1+A1")]
    [InlineData("a;=1+1", "\"a;'=1+1\"")]
    [InlineData("-5", "-5")]
    public void A_label_cannot_act_as_a_formula(string label, string expected) =>
        Assert.EndsWith($"\n7,{expected},1,3,ok\n", Write(ResultFormat.Csv, label, 1));

    [Fact]
    public void Any_label_comes_back_through_other_parsers()
    {
        const string Letters = "ab ,;\"\\\n\té€'";
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 300; trial++)
        {
            string label = new(
                [.. Enumerable.Range(0, trial % 9).Select(_ => Letters[random.NextInt(Letters.Length)])]);
            using SepReader csv = Sep.New(',').Reader(options => options with { Unescape = true })
                .FromText(Write(ResultFormat.Csv, label, 1));
            Assert.True(csv.MoveNext());
            Assert.Equal(label, csv.Current["day"].ToString());
            Assert.Equal(label, (string?)JsonNode.Parse(Write(ResultFormat.JsonLines, label, 1))!["day"]);
        }
    }

    [Fact]
    public void A_label_gives_way_to_a_column_of_the_same_name()
    {
        var stream = new MemoryStream();
        ResultWriter.Create(ResultFormat.Csv, stream, ["Row", "mean", "status", "status", "=x"], ["mean"]).Flush();
        Assert.Equal(
            "row,Row_label,mean_label,status_label,status_label2,'=x,mean,nodes,status\n",
            Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Fact]
    public void Only_whole_lines_reach_the_stream()
    {
        var stream = new MemoryStream();
        ResultWriter writer = ResultWriter.Create(ResultFormat.Csv, stream, [], ["mean"]);
        for (int row = 1; row <= 20_000; row++)
        {
            writer.Write(row, [], [row / 7.0], 12, RowStatus.Uncertain);
            Assert.True(stream.Length == 0 || stream.GetBuffer()[stream.Length - 1] == '\n');
        }
        Assert.NotEqual(0, stream.Length);
    }

    private static string Write(ResultFormat format, string label, double value)
    {
        var stream = new MemoryStream();
        ResultWriter writer = ResultWriter.Create(format, stream, ["day"], ["mean"]);
        writer.Write(7, [label], [value], 3, RowStatus.Ok);
        writer.Flush();
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
