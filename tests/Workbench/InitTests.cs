using System.Text.RegularExpressions;
using VecComp.Radio.Profiles;
using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

public sealed partial class InitTests
{
    [Fact]
    public void The_job_runs_as_written_and_its_commented_keys_are_the_defaults()
    {
        using var folder = new Scratch();
        Programs.VecComp(folder, "init new --profile x310").AssertCompleted();
        Assert.Equal(RadioModel.X310, RadioProfile.Read(ProfileFiles.Load(folder.PathOf("new/radio.toml"))).Model);
        Outcome asWritten = Programs.VecComp(folder, "simulate new/job.toml").AssertCompleted();
        Assert.Equal(96, asWritten.Output.Split('\n').Count(line => line.EndsWith(",4,ok", StringComparison.Ordinal)));

        folder.Write("new/job.toml", CommentedKey().Replace(File.ReadAllText(folder.PathOf("new/job.toml")), ""));
        Assert.Equal(asWritten, Programs.VecComp(folder, "simulate new/job.toml"));
    }

    [Fact]
    public void Nothing_is_written_if_a_file_would_be_lost_or_the_profile_is_unknown()
    {
        using var folder = new Scratch();
        string readings = folder.Write("readings.csv", "mine");
        Programs.VecComp(folder, "init").AssertRefused("readings.csv exists", "--force");
        Programs.VecComp(folder, "init other --profile b999").AssertRefused("b210");
        Programs.VecComp(folder, "init readings.csv").AssertRefused("readings.csv");
        Assert.Equal([readings], Directory.GetFileSystemEntries(folder.Folder));
        Assert.Equal("mine", File.ReadAllText(readings));
    }

    [GeneratedRegex(@"^# (?=\w+ = )", RegexOptions.Multiline)]
    private static partial Regex CommentedKey();
}
