using System.Formats.Tar;
using VecComp.Radio.Sigmf;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Radio.Sigmf;

public sealed class SigmfMutationTests : IDisposable
{
    private readonly TestRecording recording = new(4, 0, 6);

    public void Dispose() => recording.Dispose();

    [Fact]
    public void A_damaged_meta_file_is_read_or_refused() => Check(recording.Meta);

    [Fact]
    public void A_damaged_collection_is_read_or_refused() => Check(recording.Split());

    [Theory]
    [InlineData(TarEntryFormat.Pax)]
    [InlineData(TarEntryFormat.Gnu)]
    public void A_damaged_archive_is_read_or_refused(TarEntryFormat format) => Check(recording.Pack(format));

    private static void Check(string path) => Mutations.Check(path, () =>
    {
        using SigmfReader reader = SigmfReader.Open(path);
        Assert.StartsWith("{", reader.Job.ToJsonString());
        foreach (SigmfSegment segment in reader.Segments().Where(segment => segment.Count < 10_000))
        {
            Assert.StartsWith("{", segment.Round.ToJsonString());
            reader.Read(segment, new SampleBlock(reader.Channels, segment.Count));
        }
    });
}
