using System.Text.Json.Nodes;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

public sealed class CheckedSimulationTests : IDisposable
{
    private const string Secret = "0123456789abcdef-secret";

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("memory")]
    [InlineData("loopback")]
    public void A_token_keys_each_run_anew_and_stays_out_of_its_recording(string frontEnd)
    {
        folder.Write("in.csv", "a,b\n1,2\n3,4\n");
        string[] nonces = [.. Enumerable.Range(0, 2).Select(_ =>
        {
            Outcome outcome = Programs.Run(
                folder, "/usr/bin/env",
                [$"VECCOMP_TOKEN={Secret}", Programs.PathOf("veccomp"), .. Arguments($"--front-end {frontEnd}")]);
            Assert.Contains("2 rows are ok by a keyed check", outcome.AssertCompleted().Error);
            Assert.DoesNotContain(Secret, File.ReadAllText(folder.PathOf("run.sigmf-meta")));
            return Nonce();
        })];
        Assert.Distinct(nonces);
    }

    [Fact]
    public void Without_one_the_nonce_follows_from_the_readings_and_the_report_counts_checked_rows()
    {
        string NonceOf(string readings)
        {
            folder.Write("in.csv", readings);
            Programs.VecComp(folder, string.Join(' ', Arguments("--report report.json"))).AssertCompleted();
            return Nonce();
        }

        string first = NonceOf("a,b\n1,2\n3,4\n");
        Assert.Equal(2, (int)JsonNode.Parse(File.ReadAllText(folder.PathOf("report.json")))!["checked_rows"]!);
        Assert.NotEqual(first, NonceOf("a,b\n1,2\n4,3\n"));
        Assert.Equal(first, NonceOf("a,b\n1,2\n3,4\n"));
    }

    private static string[] Arguments(string more) =>
        $"simulate --input in.csv --functions sum --record run --force {more}".Split(' ');

    private string Nonce() => (string)JsonNode.Parse(File.ReadAllText(folder.PathOf("run.sigmf-meta")))!
        ["global"]!["veccomp:job"]!["check"]!["nonce"]!;
}
