using System.Text.Json.Nodes;

namespace VecComp.Radio.Sigmf;

/// <summary>
/// Reads what <see cref="SigmfWriter"/> wrote, also after other tools have converted, split or packed it. Opening
/// makes one pass over the metadata, so that every fault in it is known before a result is written.
/// </summary>
internal sealed class SigmfReader : IDisposable
{
    private const long LatestSample = 1L << 60;

    private readonly RecordingFiles files;
    private readonly SigmfMeta lead;
    private readonly SampleArray samples;
    private readonly List<string> warnings = [];

    private SigmfReader(RecordingFiles files, string path)
    {
        this.files = files;
        string[] metaPaths = MetaPaths(files.Locate(path));
        SigmfMeta[] metas = Array.ConvertAll(metaPaths, metaPath => new SigmfMeta(files.Open(metaPath)));
        lead = metas.FirstOrDefault(meta => meta.Global[SigmfFormat.JobKey] is JsonObject) ?? throw metas[0].Error(
            $"this is not a VecComp recording: it has no {SigmfFormat.JobKey}. Name one made with --record, " +
            "and keep its veccomp keys if you convert it.");
        long version = lead.Integer(lead.Global, SigmfFormat.VersionKey, 1, int.MaxValue)
            ?? throw Lacks(lead, SigmfFormat.VersionKey);
        if (version > SigmfFormat.Version)
        {
            throw lead.Error(
                $"its format is version {version}, and this release reads up to {SigmfFormat.Version}. " +
                "Use a newer release.");
        }

        Job = lead.Global[SigmfFormat.JobKey]!.DeepClone().AsObject();
        SampleRateHz = lead.Number(lead.Global, "core:sample_rate") is { } rate and > 0
            ? rate
            : throw Lacks(lead, "a positive core:sample_rate");
        samples = new SampleArray([.. metas.Zip(metaPaths, OpenData)]);
        if (Channels > SigmfFormat.MaximumChannels)
            throw lead.Error($"more than the limit of {SigmfFormat.MaximumChannels} channels. Use fewer.");
        FrequencyHz = lead.Captures().Select(capture => lead.Number(capture, "core:frequency"))
            .FirstOrDefault(frequency => frequency is not null) ?? 0;
        Survey(metas);
    }

    public int Channels => samples.Channels;

    public double SampleRateHz { get; }

    /// <summary>The carrier of the first segment that states one, or 0.</summary>
    public double FrequencyHz { get; }

    public JsonObject Job { get; }

    /// <summary>How many segments <see cref="Segments"/> gives.</summary>
    public int SegmentCount { get; private set; }

    /// <summary>The files on disk that the recording consists of.</summary>
    public IReadOnlyList<string> Paths => files.Paths;

    /// <summary>
    /// What is amiss with the recording, in one line, or null. Truncation is known from the start, and samples that
    /// are not numbers once they have been read.
    /// </summary>
    public string? Warning
    {
        get
        {
            string[] all = samples.MetNonFinite
                ? [.. warnings, "Some samples are NaN or infinite, and were read as zero."]
                : [.. warnings];
            return all.Length == 0 ? null : string.Join(' ', all);
        }
    }

    /// <summary>Opens a .sigmf-meta, .sigmf-data, .sigmf-collection or .sigmf file, or the base name of one.</summary>
    public static SigmfReader Open(string path)
    {
        var files = new RecordingFiles();
        try
        {
            return new SigmfReader(files, path);
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    /// <summary>The rounds that there were at opening, even if the run is still adding to them.</summary>
    public IEnumerable<SigmfSegment> Segments() => Rounds(lead).OfType<SigmfSegment>().Take(SegmentCount);

    /// <summary>Fills the start of each channel; what a segment that is not whole lacks is zero.</summary>
    public void Read(SigmfSegment segment, SampleBlock destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Channels, Channels);
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Capacity, segment.Count);
        samples.Read(segment.Start, segment.Count, destination);
    }

    public void Dispose() => files.Dispose();

    private string[] MetaPaths(string path)
    {
        if (!SigmfFormat.HasEnding(path, SigmfFormat.Collection))
            return [path];
        FilePart collection = files.Open(path);
        return [.. SigmfMeta.StreamsOf(collection).Select(SigmfFormat.BaseOf)
            .Select(name => files.MemberOf(collection, path, name))];
    }

    private SampleFile OpenData(SigmfMeta meta, string metaPath)
    {
        if (meta.Number(meta.Global, "core:sample_rate") is { } rate && rate != SampleRateHz)
            throw meta.Error($"its sample rate is {rate}, but the collection's is {SampleRateHz}. Use one recording.");
        string path = SigmfMeta.TextOf(meta.Global["core:dataset"]) is { Length: > 0 } dataset and not "-"
            ? RecordingFiles.Beside(metaPath, dataset, metaPath)
            : SigmfFormat.BaseOf(metaPath) + SigmfFormat.Data;
        return new SampleFile(files.Open(path), meta);
    }

    // One entry for each of the captures: null where it holds no round.
    private IEnumerable<SigmfSegment?> Rounds(SigmfMeta meta)
    {
        long offset = meta.Integer(meta.Global, "core:offset", 0, LatestSample) ?? 0;
        foreach (JsonObject capture in meta.Captures())
        {
            if (meta.Integer(capture, "core:header_bytes", 0, long.MaxValue) > 0)
                throw meta.Error("core:header_bytes is not supported. Save the samples without headers.");
            if (capture[SigmfFormat.RoundKey] is not JsonObject round)
            {
                yield return null;
                continue;
            }
            long start = meta.Integer(capture, "core:sample_start", offset, LatestSample) - offset
                ?? throw Lacks(meta, "a segment's core:sample_start");
            long count = meta.Integer(capture, SigmfFormat.CountKey, 0, SigmfFormat.MaximumSegmentSamples / Channels)
                ?? throw Lacks(meta, $"a segment's {SigmfFormat.CountKey}");
            long index = meta.Integer(capture, "core:global_index", 0, long.MaxValue)
                ?? meta.Integer(capture, SigmfFormat.NegativeIndexKey, long.MinValue, -1) ?? start;
            capture.Remove(SigmfFormat.RoundKey);
            yield return new SigmfSegment(round, (int)count, index, start, start + count <= samples.Shortest.Instants);
        }
    }

    private void Survey(SigmfMeta[] metas)
    {
        long whole = 0, strangers = 0;
        foreach (SigmfSegment? segment in Rounds(lead))
        {
            strangers += segment is null ? 1 : 0;
            SegmentCount += segment is null ? 0 : 1;
            whole += segment is { Whole: true } ? 1 : 0;
        }
        if (strangers > 0 && SegmentCount == 0)
            throw Lacks(lead, $"every segment's {SigmfFormat.RoundKey}");
        if (strangers > 0)
            warnings.Add($"{lead.Name}: {strangers} of its segments have no {SigmfFormat.RoundKey} and are left out.");
        if (lead.IsCutShort)
            warnings.Add($"{lead.Name} is cut short after {SegmentCount} rounds.");
        else if (SegmentCount == 0)
            warnings.Add($"{lead.Name} lists no rounds.");
        if (whole < SegmentCount)
            warnings.Add($"{samples.Shortest.Name} is cut short: {whole} of {SegmentCount} rounds are whole.");

        foreach (SigmfMeta other in metas.Where(meta => meta != lead))
        {
            if (Rounds(other).OfType<SigmfSegment>().Zip(Segments()).Any(pair =>
                (pair.First.Start, pair.First.GlobalIndex) != (pair.Second.Start, pair.Second.GlobalIndex)))
            {
                throw other.Error($"its segments differ from those of {lead.Name}. Take all channels from one run.");
            }
        }
    }

    private static InputException Lacks(SigmfMeta meta, string what) =>
        meta.Error($"{what} is missing. Restore it from the original recording.");
}
