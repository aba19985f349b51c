using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using VecComp.Common;
using VecComp.Radio.Sigmf;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Radio.Sigmf;

public sealed class SigmfWriterTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_recording_passes_the_schema()
    {
        JsonSchema schema = JsonSchema.FromText(
            File.ReadAllText(Repository.OutsideFile("data/sigmf-schema.json")),
            new BuildOptions { SchemaRegistry = new SchemaRegistry(), Dialect = Dialect.Draft202012 });
        bool Passes(string json) => schema.Evaluate(JsonElement.Parse(json)).IsValid;
        using var empty = new TestRecording();
        using var recording = new TestRecording(5, 0, 0, 7);
        Assert.True(Passes(File.ReadAllText(empty.Meta)));
        Assert.True(Passes(File.ReadAllText(recording.Meta)));
        Assert.False(Passes(File.ReadAllText(recording.Meta).Replace("core:sample_start", "start")));
    }

    [Fact]
    public void Both_files_are_complete_after_every_round()
    {
        var block = new SampleBlock(2, 3);
        (block[0][0], block[1][0], block[0][1], block[1][1]) = (new(1, 2), new(3, 4), new(5, 6), new(7, -2));
        using SigmfWriter writer = Create(overwrite: false);
        long[] Starts() => [.. JsonNode.Parse(File.ReadAllText(writer.MetaPath))!["captures"]!.AsArray()
            .Select(capture => (long)capture!["core:sample_start"]!)];

        Assert.Empty(Starts());
        writer.Append(block, 2, 100, []);
        Assert.Equal([0], Starts());
        Assert.Equal([1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 0, 0xFE, 0xFF], File.ReadAllBytes(writer.DataPath));
        writer.Append(block, 0, 200, []);
        writer.Append(block, 1, 300, []);
        Assert.Equal([0, 2, 3], Starts());
    }

    [Theory]
    [InlineData("run.sigmf-meta")]
    [InlineData("run.sigmf-data")]
    public void A_rerun_destroys_nothing_unasked(string name)
    {
        string old = new('x', 5000), path = scratch.Write(name, old);
        Assert.Contains("--force", Assert.Throws<InputException>(() => Create(overwrite: false)).Message);
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
        Assert.Equal(old, File.ReadAllText(path));
        Create(overwrite: true).Dispose();
        Assert.DoesNotContain("xx", File.ReadAllText(path));
    }

    [Fact]
    public void A_full_disk_is_named_and_leaves_the_meta_file_valid()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /dev/full.");
        File.CreateSymbolicLink(scratch.PathOf("run.sigmf-data"), "/dev/full");
        using SigmfWriter writer = Create(overwrite: false);
        var error = Assert.Throws<RunException>(() => writer.Append(new SampleBlock(2, 8), 8, 0, []));
        Assert.Contains("disk is full", error.Message);
        Assert.Empty(JsonNode.Parse(File.ReadAllText(writer.MetaPath))!["captures"]!.AsArray());
    }

    private SigmfWriter Create(bool overwrite) =>
        SigmfWriter.Create(scratch.PathOf("run"), 2, 1e6, 1e9, "", [], overwrite);
}
