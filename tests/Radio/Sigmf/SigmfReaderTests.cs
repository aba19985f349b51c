using System.Formats.Tar;
using System.Text.Json.Nodes;
using VecComp.Common;
using VecComp.Radio.Sigmf;
using VecComp.Simd;

namespace VecComp.Tests.Radio.Sigmf;

public sealed class SigmfReaderTests : IDisposable
{
    private readonly TestRecording recording = new(40, 0, 23_000, 9);

    public void Dispose() => recording.Dispose();

    [Fact]
    public void A_recording_opens_by_any_of_its_names()
    {
        foreach (string path in new[] { recording.Meta, recording.Data, recording.Base })
            AssertRestored(path);
    }

    [Fact]
    public void Keys_may_come_in_any_order_among_annotations_of_any_length()
    {
        recording.EditMeta(root => root["annotations"] = new JsonArray(
            [.. Enumerable.Range(0, 9000).Select(i => new JsonObject { ["core:sample_start"] = i, ["global"] = 1 })]));
        File.WriteAllText(recording.Meta, "\uFEFF" + File.ReadAllText(recording.Meta).Replace(": 40,", ": 40.0,"));
        AssertRestored(recording.Meta);
    }

    [Theory]
    [InlineData("ci16_be", 1)]
    [InlineData("cf32_le", 1.0 / 32768)]
    [InlineData("cf32_be", 1.0 / 32767)]
    [InlineData("cf32_le", 1)]
    [InlineData("cf64_be", 1.0 / 32768)]
    [InlineData("ci32_le", 65536)]
    [InlineData("ci32_be", 1)]
    public void The_usual_conversions_are_undone_to_the_last_bit(string datatype, double scale)
    {
        Convert(datatype, scale);
        AssertRestored(recording.Meta);
    }

    [Theory]
    [InlineData("cf32_le", 3e-15)]
    [InlineData("cf32_le", 7e20)]
    [InlineData("cf64_le", 1e-200)]
    [InlineData("ci32_le", 777)]
    public void Samples_of_any_scale_fill_sixteen_bits_without_clipping(string datatype, double scale)
    {
        Convert(datatype, scale);
        double[] original = Parts(recording.Blocks[2], 23_000), read = ReadRound(2);
        double gain = read.Zip(original, (a, b) => a * b).Sum() / original.Sum(b => b * b);
        Assert.InRange(read.Max(Math.Abs), 14_336, 28_672);
        Assert.InRange(read.Zip(original, (a, b) => Math.Abs(a - (gain * b))).Max(), 0, 0.52);
    }

    [Theory]
    [InlineData("ci8", 0)]
    [InlineData("cu8", 128)]
    public void Eight_bits_become_the_top_eight(string datatype, int zero)
    {
        recording.Convert(datatype, part => [(byte)((part >> 5) + zero)]);
        Assert.Equal(Parts(recording.Blocks[0], 40).Select(part => Math.Floor(part / 32) * 256), ReadRound(0));
    }

    [Fact]
    public void A_sample_that_is_not_a_number_reads_as_zero_with_a_warning()
    {
        int index = 0;
        recording.Convert("cf32_le", part => BitConverter.GetBytes(index++ == 0 ? float.NaN : part / 32768f));
        using SigmfReader reader = SigmfReader.Open(recording.Meta);
        var block = new SampleBlock(3, 40);
        reader.Read(reader.Segments().First(), block);
        Assert.Equal([0, .. Parts(recording.Blocks[0], 40)[1..]], Parts(block, 40));
        Assert.Contains("NaN", reader.Warning);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_collection_reads_as_one_array_loose_or_packed(bool tuples)
    {
        AssertRestored(recording.Split(tuples));
        AssertRestored(recording.Pack());
    }

    [Fact]
    public void A_member_of_a_collection_may_lie_in_a_folder_of_its_name()
    {
        string collection = recording.Split();
        Directory.CreateDirectory(recording.PathOf("antenna8"));
        foreach (string name in new[] { "antenna8.sigmf-meta", "antenna8.sigmf-data" })
            File.Move(recording.PathOf(name), recording.PathOf("antenna8/" + name));
        AssertRestored(collection);
    }

    [Fact]
    public void Channels_from_different_runs_are_refused()
    {
        string collection = recording.Split(), second = recording.PathOf("antenna8.sigmf-meta");
        File.WriteAllText(second, File.ReadAllText(second).Replace("20000000000", "20000000001"));
        Assert.Contains("segments differ", Assert.Throws<InputException>(() => SigmfReader.Open(collection)).Message);
    }

    [Theory]
    [InlineData(TarEntryFormat.Pax)]
    [InlineData(TarEntryFormat.Gnu)]
    public void An_archive_is_read_in_place_and_as_far_as_it_goes(TarEntryFormat format)
    {
        string archive = recording.Pack(format);
        AssertRestored(archive);
        File.WriteAllBytes(archive, File.ReadAllBytes(archive)[..^20_000]);
        using SigmfReader reader = SigmfReader.Open(archive);
        Assert.Equal([true, true, false, false], reader.Segments().Select(segment => segment.Whole));
    }

    [Fact]
    public void A_short_data_file_gives_its_whole_segments_and_a_warning()
    {
        File.WriteAllBytes(recording.Data, File.ReadAllBytes(recording.Data)[..^1]);
        using SigmfReader reader = SigmfReader.Open(recording.Meta);
        Assert.Equal([true, true, true, false], reader.Segments().Select(segment => segment.Whole));
        Assert.Contains("3 of 4 rounds are whole", reader.Warning);
        Assert.Equal([.. Parts(recording.Blocks[3], 8), 0, 0, 0, 0, 0, 0], ReadRound(3));
    }

    [Fact]
    public void A_meta_file_cut_at_any_byte_gives_the_segments_before_the_cut()
    {
        string text = File.ReadAllText(recording.Meta);
        int captures = text.IndexOf("\"captures\"", StringComparison.Ordinal);
        for (int length = captures; length < text.LastIndexOf(']'); length++)
        {
            File.WriteAllText(recording.Meta, text[..length] + new string('\0', length % 2 * 100));
            using SigmfReader reader = SigmfReader.Open(recording.Meta);
            Assert.Equal(text.AsSpan(captures..length).Count("}}"), reader.Segments().Count());
            Assert.Contains("cut short", reader.Warning);
        }
    }

    [Theory]
    [InlineData("veccomp:job", "other:job", "not a VecComp recording")]
    [InlineData("\"veccomp:format\": 1", "\"veccomp:format\": 2", "Use a newer release")]
    [InlineData("veccomp:round", "round", "veccomp:round is missing")]
    [InlineData("ci16_le", "ri16_le", "'ri16_le' cannot be decoded")]
    [InlineData(":23000", ":2000000000", "veccomp:sample_count must be")]
    [InlineData("\"core:version\":", "\"core:version\"", "line 3: not valid JSON")]
    [InlineData("\"core:recorder\": \"", "\"core:dataset\": \"../", "not a file beside it")]
    public void What_cannot_be_decoded_is_refused_at_opening(string old, string changed, string expected)
    {
        File.WriteAllText(recording.Meta, File.ReadAllText(recording.Meta).Replace(old, changed));
        Assert.Contains(expected, Assert.Throws<InputException>(() => SigmfReader.Open(recording.Meta)).Message);
    }

    [Fact]
    public void Segments_beyond_one_buffer_of_metadata_all_come_in_order()
    {
        using var many = new TestRecording([.. Enumerable.Repeat(1, 3000)]);
        using SigmfReader reader = SigmfReader.Open(many.Base);
        Assert.Equal(Enumerable.Range(0, 3000), reader.Segments().Select(segment => (int)segment.Round["number"]!));
    }

    // Written by release 0.1.0. Every later release must open it.
    [Fact]
    public void The_first_format_still_opens()
    {
        using SigmfReader reader = SigmfReader.Open(Support.Repository.PathOf("tests/Fixtures/0.1.0/format1"));
        SigmfSegment[] segments = [.. reader.Segments()];
        var block = new SampleBlock(2, 2);
        reader.Read(segments[2], block);
        Assert.Equal([(2, -5L), (0, 100L), (2, 200L)], segments.Select(s => (s.Count, s.GlobalIndex)));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, -8], Parts(block, 2));
    }

    private void Convert(string datatype, double scale) => recording.Convert(datatype, part => datatype[..4] switch
    {
        "ci16" => BitConverter.GetBytes(part),
        "ci32" => BitConverter.GetBytes((int)(part * scale)),
        "cf32" => BitConverter.GetBytes((float)(part * scale)),
        _ => BitConverter.GetBytes(part * scale),
    });

    private double[] ReadRound(int round)
    {
        using SigmfReader reader = SigmfReader.Open(recording.Meta);
        var block = new SampleBlock(reader.Channels, recording.Counts[round]);
        reader.Read(reader.Segments().ElementAt(round), block);
        return Parts(block, block.Capacity);
    }

    private void AssertRestored(string path)
    {
        using SigmfReader reader = SigmfReader.Open(path);
        Assert.Equal((3, 7.68e6, 2.45e9), (reader.Channels, reader.SampleRateHz, reader.FrequencyHz));
        Assert.Equal(ulong.MaxValue, (ulong)reader.Job["seed"]!);
        Assert.Equal(recording.Counts, reader.Segments().Select(segment => segment.Count));
        var block = new SampleBlock(3, 23_001);
        foreach ((int round, SigmfSegment segment) in reader.Segments().Index())
        {
            Assert.Equal(round, (int)segment.Round["number"]!);
            Assert.Equal(TestRecording.GlobalIndex(round), segment.GlobalIndex);
            reader.Read(segment, block);
            Assert.True(Parts(recording.Blocks[round], segment.Count).SequenceEqual(Parts(block, segment.Count)));
        }
        Assert.Null(reader.Warning);
    }

    private static double[] Parts(SampleBlock block, int count) =>
    [
        .. Enumerable.Range(0, count * block.Channels)
            .Select(i => block[i % block.Channels][i / block.Channels])
            .SelectMany(sample => new double[] { sample.I, sample.Q }),
    ];
}
