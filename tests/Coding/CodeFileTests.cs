using System.Text.Json.Nodes;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Coding;

public class CodeFileTests
{
    private static readonly string Saved = Repository.PathOf("tests/Fixtures/0.1.0/designed1.json");

    [Theory]
    [InlineData("mean,max,quantile(0.9),windy=count(>3)", 12, 16)]
    [InlineData("mean,variance", 200, 1024)]
    [InlineData("mean,s1*s2-s3", 3, 4)]
    [InlineData("max", 3, 8)]
    public void A_code_comes_back_from_its_text_bit_for_bit(string functions, int nodes, int levels)
    {
        foreach (Code code in Bench.Codes(Bench.Request(functions, nodes, levels)))
        {
            Code copy = CodeFile.FromJson(JsonNode.Parse(CodeFile.ToJson(code).ToJsonString())!.AsObject());

            int[][] rows = Bench.RandomRows(code, 20, 0.1);
            Bench before = new(code, rows), after = new(copy, rows);
            Assert.Equal(CodeFile.ToJson(code).ToJsonString(), CodeFile.ToJson(copy).ToJsonString());
            Assert.Equal(before.Sums.Re.All, after.Sums.Re.All);
            Assert.Equal(before.Sums.Im.All, after.Sums.Im.All);
            after.AssertExact();
        }
    }

    // Points that follow from a layout are not stored, so these pin what a node of any release must send.
    [Fact]
    public void A_layout_of_version_1_gives_the_points_that_its_description_promises()
    {
        Code code = CodeFile.Load(Repository.PathOf("tests/Fixtures/0.1.0/layout1.json"), CodeFile.FromJson);

        // Level 3 is the imaginary part of bin 1: i·exp(iπ(1 + 2t)/2). Node 2's tally 3·3 has digits 1 and 2 in base 4,
        // whose means over its levels are 1.5 and 0.75; the mean energy of the two nodes' digits is 51/32.
        double step = Math.Sqrt(32.0 / 51);
        double[] expected = [-1, 0, 1, 0, -0.5 * step, 1.25 * step];
        Assert.Equal(
            expected,
            Enumerable.Range(0, code.Slots).Select(slot => code.Point(1, 3, slot))
                .SelectMany(point => new[] { point.Real, point.Imaginary }),
            Bench.Agree);
    }

    [Fact]
    public void A_saved_codebook_serves_a_job_with_another_range_and_more_functions()
    {
        Code code =
            Bench.Codes(new CodingRequest(["peak=max,mean"], 3, new Quantiser(-5, 40, 4)) { Codebook = Saved })[0];

        Assert.Equal(("pam+designed", 2), (code.Kind, code.Slots));
        new Bench(code, Bench.EveryRow(3, 4, absences: true)).AssertExact();
    }

    [Theory]
    [InlineData("max", 4, "for 3 nodes at 4 levels")]
    [InlineData("min", 3, "computes max, product")]
    public void A_codebook_that_does_not_fit_the_job_is_refused(string function, int nodes, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() =>
            Bench.Codes(Bench.Request(function, nodes, 4) with { Codebook = Saved })).Message);

    [Fact]
    public void A_codebook_whose_points_collide_is_refused_with_the_inputs()
    {
        JsonObject json = JsonNode.Parse(File.ReadAllText(Saved))!.AsObject();
        foreach (JsonNode? node in json["points"]!.AsArray())
            node![3] = node[2]!.DeepClone();

        Assert.Matches(
            @"max apart: levels \(.*2\) give 2 and \(.*3\) give 3",
            Assert.Throws<InputException>(() => CodeFile.FromJson(json)).Message);
    }

    [Theory]
    [InlineData("designed1.json")]
    [InlineData("layout1.json")]
    public void A_damaged_codebook_is_refused_or_still_exact(string name)
    {
        string[] replacements =
            ["null", "-1", "0", "3", "40", "1e300", "1e999", "true", "\"max\"", "\"\"", "[]", "[null]", "{}"];
        string text = File.ReadAllText(Repository.PathOf($"tests/Fixtures/0.1.0/{name}"));
        var random = SeededRandom.For(1, name);
        int accepted = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            JsonObject json = JsonNode.Parse(text)!.AsObject();
            JsonNode victim = json;
            do
                victim = Children(victim) is var children ? children[random.NextInt(children.Length)] : victim;
            while (Children(victim).Length > 0 && random.NextInt(5) > 0);
            victim.ReplaceWith(JsonNode.Parse(replacements[random.NextInt(replacements.Length)]));

            Code? code = null;
            if (Record.Exception(() => code = CodeFile.FromJson(json)) is { } error)
            {
                Assert.DoesNotContain('\n', Assert.IsType<InputException>(error, exactMatch: true).Message);
                continue;
            }
            new Bench(code!, Bench.RandomRows(code!, 8)).AssertExact();
            accepted++;
        }
        Assert.InRange(accepted, 10, 300);
    }

    [Fact]
    public void A_codebook_with_damaged_text_is_read_or_refused()
    {
        using var folder = new Scratch();
        string path = folder.Write("codebook.json", File.ReadAllText(Saved));
        Mutations.Check(path, () => CodeFile.Load(path, CodeFile.FromJson));
    }

    private static JsonNode[] Children(JsonNode node) => node switch
    {
        JsonObject members => [.. members.Select(member => member.Value!)],
        JsonArray items => [.. items.Select(item => item!)],
        _ => [],
    };
}
