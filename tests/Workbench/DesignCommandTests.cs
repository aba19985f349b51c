using System.Numerics;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using VecComp.Coding.Sections;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

public sealed class DesignCommandTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_design_is_saved_drawn_and_verified()
    {
        const string Job = "--function max --nodes 2 --levels 4 --range -10:20";
        Programs.VecComp(folder, $"design {Job} --output max.json --svg max.svg").AssertCompleted();

        JsonNode saved = JsonNode.Parse(File.ReadAllText(folder.PathOf("max.json")))!;
        Assert.Equal(4.0 / 3, (double)saved["margin"]!, 1e-3);
        Assert.Equal(8.0 / 3, (double)saved["bound"]!, 1e-3);
        Assert.Equal(2, saved["points"]![1]![3]![0]!.AsArray().Count);
        Assert.InRange(XDocument.Load(folder.PathOf("max.svg")).Descendants()
            .Count(element => element.Name.LocalName == "polygon"), 9, 10);
        Assert.Contains(
            "No inputs collide", Programs.VecComp(folder, "design --verify max.json").AssertCompleted().Output);
    }

    [Fact]
    public void Points_from_elsewhere_are_checked_for_collisions()
    {
        const string Qpsk = "[[[1,0]],[[0,1]],[[-1,0]],[[0,-1]]]";
        folder.Write("qpsk.json", $"{{\"points\": [{Qpsk}, {Qpsk}]}}");

        Outcome outcome = Programs.VecComp(folder, "design --verify qpsk.json --function product");

        Assert.Equal((1, "collision: levels (0, 2) give 0 and (1, 3) give 3\n"), (outcome.Status, outcome.Output));
    }

    [Theory]
    [InlineData("--function max --nodes 12 --levels 16 --output kept.csv", "--coding histogram")]
    [InlineData("--function max --levels 4", "--nodes")]
    [InlineData("--function max --nodes 2 --levels 4 --range 5", "--range")]
    [InlineData("--function affine(kept.csv) --nodes 2 --levels 4 --output kept.csv", "overwrite")]
    [InlineData("--function max --nodes 2 --levels 4 --output both --svg both", "overwrite")]
    [InlineData("--verify kept.csv", "not JSON")]
    public void A_refused_design_leaves_the_files_as_they_were(string arguments, string words)
    {
        string kept = folder.Write("kept.csv", "1,2\n");

        Programs.VecComp(folder, $"design {arguments}").AssertRefused(words);

        Assert.Equal([kept], Directory.GetFiles(folder.Folder));
        Assert.Equal("1,2\n", File.ReadAllText(kept));
    }

    [Fact]
    public void The_cells_drawn_tile_the_square_and_their_corners_have_no_nearer_site()
    {
        var random = SeededRandom.For(1, "sites");
        Complex[] sites = [.. Enumerable.Range(0, 100).Select(_ => random.NextComplexGaussian())];
        double area = 0;
        foreach (Complex site in sites)
        {
            List<Complex> cell = VoronoiCells.Of(site, sites, 0, 4);
            area += cell.Select(
                (corner, index) => (Complex.Conjugate(corner) * cell[(index + 1) % cell.Count]).Imaginary / 2).Sum();
            Assert.All(cell, corner => Assert.Equal(
                sites.Min(other => (other - corner).Magnitude), (site - corner).Magnitude, 1e-9));
        }
        Assert.Equal(64, area, 1e-9);
    }
}
