using VecComp.Coding;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link;

public class JobTests
{
    [Theory]
    [InlineData("", 0, 15, 16)]
    [InlineData("levels = 4", 0, 3, 4)]
    [InlineData("range = \"-10:30\"", -10, 30, 16)]
    [InlineData("range = -10:30", -10, 30, 16)]
    [InlineData("Range = [-1.5, 2e1]", -1.5, 20, 16)]
    public void The_range_is_read_in_any_form_and_defaults_to_the_levels(string line, double low, double high,
        int levels) =>
        Assert.Equal(new Quantiser(low, high, levels), Read(line).Coding.Quantiser);

    [Theory]
    [InlineData("streams = 3", "line 3", "--streams 2")]
    [InlineData("range = \"5:5\"", "line 3", "LO below HI")]
    [InlineData("levels = 1", "line 3", "from 2")]
    [InlineData("mdoe = \"mmse\"", "line 3", "'mode'")]
    [InlineData("channel = \"tdl-f\"", "line 3", "tdl-e")]
    [InlineData("mode = \"aligned\"\nspread = 3", "line 4", "--mode auto")]
    [InlineData("path_loss = [1, 2, 3, 4, 5]", "line 3", "4 nodes")]
    [InlineData("turnaround = 0.5 ms", "line 3", "1 ms")]
    public void A_wrong_key_is_refused_with_its_line_and_the_way_out(string lines, string place, string wayOut)
    {
        string message = Assert.Throws<InputException>(() => Read(lines)).Message;
        Assert.StartsWith($"job.toml {place}:", message);
        Assert.Contains(wayOut, message);
    }

    [Fact]
    public void Nodes_are_counted_named_or_taken_from_the_input()
    {
        Assert.Equal(["node1", "node2"], Job.Read(Jobs.Settings("nodes=2")).NodeNames);
        Assert.Equal(["roof", "yard"], Job.Read(Jobs.Settings("nodes=roof,yard")).NodeNames);
        Assert.Equal(["a", "b"], Job.Read(Jobs.Settings("nodes=2"), ["a", "b"]).NodeNames);
        Assert.Throws<InputException>(() => Job.Read(Jobs.Settings("nodes=3"), ["a", "b"]));
        Assert.Throws<InputException>(() => Job.Read(Jobs.Settings("nodes=roof,Roof")));
    }

    private static Job Read(string lines) =>
        Job.Read(SettingsFile.Parse($"functions = mean\nnodes = 4\n{lines}", "job.toml"));
}
