using System.Text;
using VecComp.Common;
using VecComp.ComputationPoint.Commands;
using VecComp.Files.Results;
using VecComp.Tests.Support;

namespace VecComp.Tests.ComputationPoint.Commands;

public sealed class EarlierResultsTests : IDisposable
{
    private const string Csv = "row,sum,max,nodes,status\n1,9,8,2,ok\n2,,,0,lost\n3,0.5,1E-05,2,uncertain\n";
    private const string Json = """
        {"row":1,"sum":9,"max":8,"nodes":2,"status":"ok"}
        {"row":2,"sum":null,"max":null,"nodes":0,"status":"lost"}
        {"row":3,"sum":0.5,"max":1E-05,"nodes":2,"status":"uncertain"}

        """;

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Csv, 1)]
    [InlineData(Json, 0)]
    public void A_file_cut_anywhere_resumes_after_its_last_whole_row(string whole, int headerLines)
    {
        for (int length = whole.IndexOf('\n') + 1; length <= whole.Length; length++)
        {
            string cut = whole[..length];
            Assert.Equal(new EarlierResults(cut.Count('\n') - headerLines, cut.LastIndexOf('\n') + 1), Of(cut));
        }
    }

    [Theory]
    [InlineData("row,mean,max,nodes,status\n1,9,8,2,ok\n")]
    [InlineData("row,sum,max,nodes,status\n1,9,8,2,ok\nmy notes\n")]
    [InlineData("{\"row\":1,\"sum\":9,\"nodes\":2,\"status\":\"ok\"}\n")]
    [InlineData("one line without an end")]
    public void A_file_that_this_job_did_not_write_is_refused(string text) =>
        Assert.Contains("cannot add to", Assert.Throws<InputException>(() => Of(text)).Message);

    [Fact]
    public void An_absent_or_empty_file_starts_from_the_first_row()
    {
        Assert.Equal(EarlierResults.None, EarlierResults.Of(folder.PathOf("absent"), ResultFormat.Csv, ["sum"]));
        Assert.Equal(EarlierResults.None, Of(""));
    }

    [Fact]
    public void A_damaged_file_is_refused_or_kept_to_the_end_of_a_line()
    {
        var random = new SeededRandom(1);
        int kept = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            var text = new StringBuilder(trial % 2 == 0 ? Csv : Json);
            for (int edits = 1 + random.NextInt(3); edits > 0; edits--)
                text[random.NextInt(text.Length)] = "\n\0,9\"{x"[random.NextInt(7)];
            Exception? error = Record.Exception(() => Assert.Equal('\n', text[(int)Of($"{text}").Bytes - 1]));
            Assert.True(error is null or InputException, $"{text}: {error}");
            kept += error is null ? 1 : 0;
        }
        Assert.InRange(kept, 20, 380);
    }

    private EarlierResults Of(string text) => EarlierResults.Of(
        folder.Write("results", text), text.StartsWith('{') ? ResultFormat.JsonLines : ResultFormat.Csv,
        ["sum", "max"]);
}
