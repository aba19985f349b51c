using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files.Settings;

public class SettingsFileTests
{
    [Fact]
    public void Values_read_the_same_quoted_or_bare()
    {
        SettingsFile job = Parse("""
            Frequency = 2.45 GHz  # the carrier
            sample-rate = "7.68 MS/s"
            levels = "16"
            seed = 9007199254740993
            range = -10:30
            mode = “mmse”
            functions = mean, max(a, b)
            gains = [1, 2.5, "3 dB"]
            tls = True
            [radio]
            clock.source = 'external'
            """);
        Assert.Equal(2.45e9, job.Number("frequency", "Hz"));
        Assert.Equal(7.68e6, job.Number("sample_rate", "Hz"));
        Assert.Equal(16, job.Integer("levels"));
        Assert.Equal(9007199254740993, job.Integer("seed"));
        Assert.Equal("-10:30", job.Text("range"));
        Assert.Equal("mmse", job.Text("mode"));
        Assert.Equal(["mean", "max(a, b)"], job.List("functions"));
        Assert.Equal(["1", "2.5", "3 dB"], job.List("gains"));
        Assert.True(job.Flag("tls"));
        Assert.Equal("job.toml line 11", job.Table("radio")!.Table("clock")!.Where("source"));
        Assert.Null(job.Number("absent"));
    }

    [Theory]
    [InlineData("a = 1\nb = \"open\nc = 2", "job.toml line 2: ")]
    [InlineData("a = 1\n\nb: 2", "job.toml line 3: ")]
    [InlineData("a = 1\nb =\n", "job.toml line 2: ")]
    [InlineData("a = \"b\\", "job.toml line 1: ")]
    [InlineData("a = 1 b = 2", "job.toml line 1: ")]
    [InlineData("a_b = 1\nA-B = 2", "line 2: 'A-B' is already set at job.toml line 1")]
    [InlineData("a = \"C:\\data\"", "single quotes")]
    public void A_syntax_error_is_one_line_with_its_number(string text, string expected)
    {
        string message = Assert.Throws<InputException>(() => Parse(text)).Message;
        Assert.Contains(expected, message);
        Assert.DoesNotContain('\n', message);
    }

    [Theory]
    [InlineData("a = ", "[", "")]
    [InlineData("a = ", "{a=", "")]
    [InlineData("", "a.", "a = 1")]
    [InlineData("", "# padding\n", "")]
    public void Size_and_nesting_are_bounded(string start, string repeated, string end)
    {
        string text = start + string.Concat(Enumerable.Repeat(repeated, 50_000)) + end;
        Assert.Contains("limit", Assert.Throws<InputException>(() => Parse(text)).Message);
    }

    [Fact]
    public void A_misspelt_key_names_the_nearest_right_one()
    {
        var error = Assert.Throws<InputException>(() => Parse("snr = 1\nlevles = 4").RejectUnknown(["snr", "levels"]));
        Assert.Equal("job.toml line 2: unknown key 'levles'. Did you mean 'levels'?", error.Message);
    }

    [Fact]
    public void An_override_replaces_the_value_and_takes_the_blame()
    {
        SettingsFile job = Parse("levels = 4\n[radio]\ngain = 1")
            .Override("Levels", "4.5", "--levels")
            .Override("radio.gain", "30 dB", "--set")
            .Override("columns", "[\"a,b\", \"c\"]", "--set");
        Assert.StartsWith("--levels: ", Assert.Throws<InputException>(() => job.Integer("levels")).Message);
        Assert.Equal(30, job.Table("radio")!.Number("gain", "dB"));
        Assert.Equal(["a,b", "c"], job.List("columns"));
    }

    [Fact]
    public void Paths_are_relative_to_the_file_unless_a_flag_gave_them()
    {
        using var scratch = new Scratch();
        SettingsFile job = SettingsFile.Load(scratch.Write("job.toml", "input = 'a.csv'\r\noutput = 'b.csv'\r\n"));
        job.Override("output", "c.csv", "--output");
        Assert.Equal(scratch.PathOf("a.csv"), job.ResolvePath("input"));
        Assert.Equal("c.csv", job.ResolvePath("output"));
    }

    private static SettingsFile Parse(string text) => SettingsFile.Parse(text, "job.toml");
}
