using System.Text.RegularExpressions;
using VecComp.Tests.Support;

namespace VecComp.Tests.Hosting;

public class HelpTests
{
    [Theory]
    [InlineData("veccomp", "simulate", "What to compute", "--functions", "The channel", "--doppler")]
    [InlineData("veccomp-cp", "run", "The radio", "--tx-gain", "The network", "--listen")]
    [InlineData("veccomp-node", "run", "Readings", "--input", "The network", "--cp")]
    public void Flags_are_listed_once_under_their_topics(string program, string command, params string[] topicsAndFlags)
    {
        using var folder = new Scratch();
        string help = Programs.Run(folder, Programs.PathOf(program), command, "--help").AssertCompleted().Output;
        foreach (string[] pair in topicsAndFlags.Chunk(2))
        {
            string section = Assert.Single(help.Split("\n\n"), section => section.Contains($"\n  {pair[1]} "));
            Assert.StartsWith($"{pair[0]}:\n", section);
        }
        Assert.Distinct(Regex.Matches(help, "^  (--[a-z-]+)", RegexOptions.Multiline).Select(flag => flag.Value));
        Assert.All(help.Split('\n'), line => Assert.InRange(line.Length, 0, 120));
    }

    [Fact]
    public void A_program_without_arguments_lists_its_commands()
    {
        using var folder = new Scratch();
        string help = Programs.VecComp(folder, "").AssertCompleted().Output;
        Assert.Matches("(?s)Commands:\n  demo .*\n  simulate .*--version", help);
    }
}
