using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Win32.SafeHandles;
using VecComp.Files;

namespace VecComp.Radio.Sigmf;

/// <summary>
/// Records rounds as SigMF: ci16_le, channels interleaved, a captures segment a round. The captures come last in the
/// meta file, and each is written over the closing brackets together with new ones, after its samples. So both files
/// are complete between appends, and a killed run needs no repair.
/// </summary>
internal sealed class SigmfWriter : IDisposable
{
    private const string Flag = "--record";
    private const string Closing = "\n]}\n";
    private const int ChunkSamples = 1 << 16;

    private readonly Iq16[] chunk = new Iq16[ChunkSamples];
    private readonly SafeFileHandle meta;
    private readonly OutputFile data;
    private readonly int channels;
    private readonly double frequencyHz;
    private long closingOffset;
    private long nextSample;
    private RunException? failure;

    private SigmfWriter(string basePath, SafeFileHandle meta, OutputFile data, int channels, double frequencyHz)
    {
        (MetaPath, DataPath) = PathsOf(basePath);
        (this.meta, this.data, this.channels, this.frequencyHz) = (meta, data, channels, frequencyHz);
    }

    public string MetaPath { get; }

    public string DataPath { get; }

    public static (string Meta, string Data) PathsOf(string basePath) =>
        (SigmfFormat.BaseOf(basePath) + SigmfFormat.Meta, SigmfFormat.BaseOf(basePath) + SigmfFormat.Data);

    public static SigmfWriter Create(
        string basePath, int channels, double sampleRateHz, double frequencyHz, string description, JsonObject job,
        bool overwrite)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channels);
        if (Path.GetFileName(SigmfFormat.BaseOf(basePath)) is "" or "-" or "." or "..")
            throw new InputException($"{Flag} {basePath}: give a base name for the two files, such as runs/first.");
        string opening = $"{{\"global\": {Global(channels, sampleRateHz, description, job)},\n" +
            "\"annotations\": [],\n\"captures\": [";
        if (channels > SigmfFormat.MaximumChannels || opening.Length > SigmfFormat.MaximumObjectBytes)
            throw new InputException($"{Flag}: this job is too large to record. Use fewer antennas or levels.");

        SigmfWriter writer = OpenFiles(basePath, channels, frequencyHz, overwrite);
        try
        {
            writer.Extend(opening);
            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    /// <summary>Adds the first count samples of each channel; 0 keeps the place of a lost round.</summary>
    public void Append(SampleBlock samples, int count, long globalIndex, JsonObject round)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(samples.Channels, channels);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)samples.Capacity, nameof(count));
        if ((long)count * channels > SigmfFormat.MaximumSegmentSamples)
            throw new RunException($"Cannot write {DataPath}: a round of {count} samples a channel is too long.");
        if (failure is not null)
            throw new RunException(failure.Message, failure);

        var segment = new JsonObject
        {
            ["core:sample_start"] = nextSample,
            [globalIndex < 0 ? SigmfFormat.NegativeIndexKey : "core:global_index"] = globalIndex,
            ["core:frequency"] = frequencyHz,
            [SigmfFormat.CountKey] = count,
            [SigmfFormat.RoundKey] = round.DeepClone(),
        };
        try
        {
            long written = WriteSamples(samples, count);
            Extend((nextSample == 0 ? "\n" : ",\n") + segment.ToJsonString());
            nextSample += written;
        }
        catch (RunException error)
        {
            // The data file may hold part of this round, so no later round could be placed.
            failure = error;
            throw;
        }
    }

    public void Dispose()
    {
        data.Dispose();
        meta.Dispose();
    }

    private static string Global(int channels, double sampleRateHz, string description, JsonObject job)
    {
        var global = new JsonObject
        {
            ["core:datatype"] = "ci16_le",
            ["core:version"] = "1.2.5",
            ["core:num_channels"] = channels,
            ["core:sample_rate"] = sampleRateHz,
            ["core:description"] = description,
            ["core:recorder"] = "VecComp Radio",
            ["core:extensions"] = new JsonArray(new JsonObject
            {
                ["name"] = "veccomp",
                ["version"] = $"{SigmfFormat.Version}.0.0",
                ["optional"] = true,
            }),
            [SigmfFormat.VersionKey] = SigmfFormat.Version,
            [SigmfFormat.JobKey] = job.DeepClone(),
        };

        // A key a line, for people; indenting further would put each number of a codebook on a line of its own.
        var lines = global.Select(pair => $"  {JsonSerializer.Serialize(pair.Key)}: {pair.Value!.ToJsonString()}");
        return $"{{\n{string.Join(",\n", lines)}\n}}";
    }

    // Neither file is emptied until both are known to be writable.
    private static SigmfWriter OpenFiles(string basePath, int channels, double frequencyHz, bool overwrite)
    {
        (string metaPath, string dataPath) = PathsOf(basePath);
        bool existed = File.Exists(metaPath);
        SafeFileHandle? meta = null;
        OutputFile? data = null;
        try
        {
            if (!overwrite)
                OutputFile.RefuseExisting(metaPath, Flag);
            meta = File.OpenHandle(metaPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            data = OutputFile.CreateLive(dataPath, Flag, overwrite);
            RandomAccess.SetLength(meta, 0);
            return new SigmfWriter(basePath, meta, data, channels, frequencyHz);
        }
        catch (Exception error)
        {
            data?.Dispose();
            meta?.Dispose();
            if (meta is not null && !existed)
                File.Delete(metaPath);
            if (FileStatus.IsFailure(error))
                throw OutputFile.Unwritable(metaPath, Flag, error);
            throw;
        }
    }

    private int WriteSamples(SampleBlock samples, int count)
    {
        if (count == 0)
        {
            // One zero a channel keeps core:sample_start strictly ascending and inside the file.
            data.Stream.Write(MemoryMarshal.AsBytes(new Iq16[channels].AsSpan()));
            return 1;
        }
        for (int done = 0, step = ChunkSamples / channels; done < count; done += step)
        {
            int instants = Math.Min(step, count - done);
            Span<Iq16> interleaved = chunk.AsSpan(0, instants * channels);
            for (int channel = 0; channel < channels; channel++)
            {
                ReadOnlySpan<Iq16> source = samples[channel].Slice(done, instants);
                for (int i = 0; i < source.Length; i++)
                    interleaved[(i * channels) + channel] = source[i];
            }
            data.Stream.Write(MemoryMarshal.AsBytes(interleaved));
        }
        return count;
    }

    private void Extend(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text + Closing);
        try
        {
            RandomAccess.Write(meta, bytes, closingOffset);
            closingOffset += bytes.Length - Closing.Length;
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            CloseAgain();
            throw OutputStream.Failure(MetaPath, error);
        }
    }

    private void CloseAgain()
    {
        try
        {
            RandomAccess.SetLength(meta, closingOffset);
            RandomAccess.Write(meta, Encoding.UTF8.GetBytes(Closing), closingOffset);
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            // The reader takes a meta file that is cut short.
        }
    }
}
