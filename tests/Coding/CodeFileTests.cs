using System.Text.Json.Nodes;
using VecComp.Coding;

namespace VecComp.Tests.Coding;

public class CodeFileTests
{
    [Theory]
    [InlineData("mean,max,quantile(0.9),windy=count(>3)", 12, 16)]
    [InlineData("mean,variance", 200, 1024)]
    public void A_code_comes_back_from_its_text_bit_for_bit(string functions, int nodes, int levels)
    {
        foreach (Code code in Bench.Codes(Bench.Request(functions, nodes, levels)))
        {
            Code copy = CodeFile.FromJson(JsonNode.Parse(CodeFile.ToJson(code).ToJsonString())!.AsObject());

            int[][] rows = Bench.RandomRows(code, 20, 0.1);
            Bench before = new(code, rows), after = new(copy, rows);
            Assert.Equal(code.Columns, copy.Columns);
            Assert.Equal(before.Sums.Re.All, after.Sums.Re.All);
            Assert.Equal(before.Sums.Im.All, after.Sums.Im.All);
            after.AssertExact();
        }
    }
}
