using System.IO.Pipes;
using VecComp.Common;
using VecComp.Files;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files;

public sealed class OutputFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false, "old")]
    [InlineData(true, "new")]
    public void Only_a_commit_replaces_the_file_and_no_draft_remains(bool commit, string expected)
    {
        string path = scratch.Write("out.csv", "old");
        using (OutputFile output = OutputFile.Create(path, "--output"))
        {
            using (var writer = new StreamWriter(output.Stream))
                writer.Write("new");
            if (commit)
                output.Commit();
        }
        Assert.Equal(expected, File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void A_link_stays_a_link()
    {
        string target = scratch.Write("target.csv", "old"), link = scratch.PathOf("link.csv");
        File.CreateSymbolicLink(link, "target.csv");
        using OutputFile output = OutputFile.Create(link, "--output");
        output.Stream.Write("new"u8);
        output.Commit();
        Assert.Equal("target.csv", new FileInfo(link).LinkTarget);
        Assert.Equal("new", File.ReadAllText(target));
    }

    [Theory]
    [InlineData("absent/out.csv", "folder does not exist")]
    [InlineData("", "is a folder")]
    public void A_path_that_cannot_be_written_is_refused_at_once(string name, string expected)
    {
        var error = Assert.Throws<InputException>(() => OutputFile.Create(scratch.PathOf(name), "--report"));
        Assert.StartsWith("--report ", error.Message);
        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void A_live_file_is_readable_at_once_and_not_overwritten_unasked()
    {
        string path = scratch.Write("out.csv", "");
        using (OutputFile output = OutputFile.CreateLive(path, "--output", overwrite: false))
            output.Stream.Write("first"u8);
        var error = Assert.Throws<InputException>(() => OutputFile.CreateLive(path, "--output", overwrite: false));
        Assert.Contains("--force", error.Message);
        Assert.Equal("first", File.ReadAllText(path));

        using OutputFile again = OutputFile.CreateLive(path, "--output", overwrite: true);
        again.Stream.Write("2nd"u8);
        Assert.Equal("2nd", File.ReadAllText(path));
    }

    [Fact]
    public void An_input_is_recognised_under_another_name()
    {
        string input = scratch.Write("in.csv", "1"), link = scratch.PathOf("link.csv");
        File.CreateSymbolicLink(link, input);
        Assert.Throws<InputException>(() => OutputFile.RefuseIfInput(link, "--output", null, input));
        OutputFile.RefuseIfInput(scratch.Write("other.csv", "1"), "--output", input);
    }

    [Fact]
    public void A_full_disk_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /dev/full.");
        using OutputFile output = OutputFile.Create("/dev/full", "--output");
        Assert.Contains("disk is full", Assert.Throws<RunException>(() => output.Stream.Write("1"u8)).Message);
    }

    [Fact]
    public void A_pipe_is_written_until_its_reader_goes_away()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /dev/fd.");
        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        using var writeEnd = pipe.ClientSafePipeHandle;
        using OutputFile output = OutputFile.Create($"/dev/fd/{pipe.GetClientHandleAsString()}", "--output");
        output.Stream.Write("1"u8);
        Assert.Equal('1', pipe.ReadByte());
        pipe.SafePipeHandle.Dispose();

        // A process that another test is starting may hold the read end for a moment.
        var error = Assert.Throws<RunException>(() => output.Stream.Write(new byte[1 << 20]));
        Assert.Contains("closed the pipe", error.Message);
    }
}
