using VecComp.Common;
using VecComp.Files.Tables;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files.Tables;

public class NumberTableTests
{
    [Theory]
    [InlineData("1,0.5\n-2,3")]
    [InlineData("Weights\n1,0.5\n-2,3")]
    [InlineData("a;b\n1;0,5\n\n-2;3\n")]
    [InlineData("name,a,b,\nfirst,1,0.5,\nsecond,-2,3,")]
    [InlineData(",0,1\n0,1,0.5\n1,-2,3")]
    [InlineData("# weights\n1.0e+00 5.0e-01\n-2.0e+00 3.0e+00")]
    public void Headers_names_and_blank_rows_are_passed_over(string text) =>
        Assert.Equal([[1, 0.5], [-2, 3]], Read(text));

    [Theory]
    [InlineData("1,2\n3,", "line 2: column 'column2' has no value")]
    [InlineData("1,,2\n3,,4", "line 1: column 'column2' has no value")]
    [InlineData("1,2\nx,4", "line 2: 'x'")]
    [InlineData("1,x\n3,y", "line 1: 'x'")]
    [InlineData("1,2\n3\n5,6", "line 2: this row has 1 cell")]
    [InlineData("s1,s2,b\nl.5,2,3", "line 2: 'l.5'")]
    [InlineData("tap\n\n2\n3", "line 2: in a single column")]
    [InlineData("1\n\n3", "line 2: in a single column")]
    public void Every_cell_needs_a_number(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void A_single_column_may_end_in_empty_lines() => Assert.Equal([[1], [2]], Read("tap\n1\n2\n\n\n"));

    private static double[][] Read(string text)
    {
        using var scratch = new Scratch();
        return NumberTable.Read(scratch.Write("table.csv", text));
    }
}
