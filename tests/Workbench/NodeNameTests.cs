using VecComp.Coding;
using VecComp.Coding.Functions;
using VecComp.Common;
using VecComp.Files.Readings;
using VecComp.Files.Settings;
using VecComp.Tests.Support;
using VecComp.Workbench.Sweep;

namespace VecComp.Tests.Workbench;

public sealed class NodeNameTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("memory")]
    [InlineData("loopback")]
    public void Readings_and_coefficients_go_to_the_nodes_of_their_names(string frontEnd)
    {
        folder.Write("in.csv", "\"-east, \"\"top\"\"\",spare,west\n3,0,9\n");
        folder.Write("A.csv", "\"-east, \"\"top\"\"\",west\n1,0\n");
        folder.Write(
            "job.toml",
            "input = 'in.csv'\nnodes = ['west', '-east, \"top\"']\nfunctions = ['d=s1-s2', 'affine(A.csv)']");
        Assert.Equal(
            "row,d,affine,nodes,status\n1,6,3,2,ok\n",
            Programs.VecComp(folder, $"simulate job.toml --front-end {frontEnd}").AssertCompleted().Output);
    }

    [Theory]
    [InlineData("nodes=West,east", 9, 3)]
    [InlineData("nodes=west,east columns=1,2", 9, 3)]
    [InlineData("nodes=roof,yard columns=up,east", 5, 3)]
    [InlineData("nodes=2", 3, 9)]
    public void A_sweep_or_plan_picks_columns_by_name_or_else_by_position(string keys, double first, double second)
    {
        using var sweep = new SweepReadings();
        using IReadings readings = Feed(sweep, keys).Open();
        double[] row = new double[2];
        Assert.True(readings.Read(row, []));
        Assert.Equal([first, second], row);
    }

    [Theory]
    [InlineData("nodes=west,est,up")]
    [InlineData("nodes=west,east columns=west,up")]
    public void Nodes_of_which_only_some_have_a_column_are_refused(string keys)
    {
        using var sweep = new SweepReadings();
        Assert.Contains("has none", Assert.Throws<InputException>(() => Feed(sweep, keys)).Message);
    }

    [Theory]
    [InlineData("bay3,bay1,bay2", "bay3,bay1,bay2,b\n1,10,100,1000")]
    [InlineData("a,b,c", "C,offset,a,b\n100,1000,1,10")]
    [InlineData("a,b,c", "c,a,b,b\n100,1,10,1000")]
    [InlineData("a,b,c", "b,s3,s1,s2\n1000,100,1,10")]
    [InlineData("a,b,c", "w1,w2,w3,b\n1,10,100,1000")]
    [InlineData("s2,s5,s7", "s7,s2,s5,b\n100,1,10,1000")]
    public void Coefficients_are_matched_by_name_number_or_position(string names, string text) =>
        Assert.Equal(1321, Read("affine", names, text).OfLevels([1, 2, 3]));

    [Fact]
    public void A_column_of_weights_is_matched_by_its_row_names() =>
        Assert.Equal(321, Read("affine", "a,b,c", "node,weight\nc,100\na,1\nb,10").OfLevels([1, 2, 3]));

    [Fact]
    public void A_table_is_matched_by_name()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 64).Select(i => (C: i / 16, A: i / 4 % 4, B: i % 4))
            .Select(row => $"{row.C},{row.A},{row.B},{row.A + (10 * row.B) + (100 * row.C)}");
        Assert.Equal(321, Read("table", "a,b,c", $"c,a,b,value\n{string.Join('\n', rows)}").OfLevels([1, 2, 3]));
    }

    [Theory]
    [InlineData("a,b", "b,x", "not every node")]
    [InlineData("a,a", "a,a", "not every node")]
    [InlineData("a,b", "w2,w1", "out of order")]
    [InlineData("s2,s1", "s1,s2", "could mean node 1, or node 2")]
    public void Headings_that_could_be_read_two_ways_are_refused(string names, string headings, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read("affine", names, $"{headings}\n1,0")).Message);

    private FedJob Feed(SweepReadings sweep, string keys) => sweep.Feed(
        Jobs.Settings(keys).Override("input", folder.Write("in.csv", "east,west,up\n3,9,5\n"), "--input"),
        SettingsFile.Empty);

    private Function Read(string kind, string names, string text)
    {
        folder.Write("f.csv", text);
        string[] nodes = names.Split(',');
        var alphabet = new Alphabet(nodes.Length, new Quantiser(0, 3, 4));
        return NodeColumns.MatchTo(nodes, FunctionSpecs.Parse([$"{kind}(f.csv)"], alphabet, folder.Folder))[0];
    }
}
