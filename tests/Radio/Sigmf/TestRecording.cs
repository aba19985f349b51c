using System.Formats.Tar;
using System.Text.Json.Nodes;
using VecComp.Common;
using VecComp.Radio.Sigmf;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Radio.Sigmf;

/// <summary>A recording of seeded noise, and the things that users do to recordings.</summary>
internal sealed class TestRecording : IDisposable
{
    public const int Channels = 3;

    private readonly Scratch scratch = new();

    public TestRecording(params int[] counts)
    {
        Counts = counts;
        var random = new SeededRandom(1);
        short Draw() => (short)(random.NextInt(8001) - 4000);
        using var writer = SigmfWriter.Create(
            Base, Channels, 7.68e6, 2.45e9, "Zürich", new JsonObject { ["seed"] = ulong.MaxValue }, overwrite: false);
        foreach (int count in counts)
        {
            var block = new SampleBlock(Channels, count + 1);
            for (int i = 0; i < count * Channels; i++)
                block[i % Channels][i / Channels] = new Iq16(Draw(), Draw());
            writer.Append(block, count, GlobalIndex(Blocks.Count), new JsonObject { ["number"] = Blocks.Count });
            Blocks.Add(block);
        }
    }

    public int[] Counts { get; }

    public List<SampleBlock> Blocks { get; } = [];

    public string Base => PathOf("run");

    public string Meta => Base + ".sigmf-meta";

    public string Data => Base + ".sigmf-data";

    public static long GlobalIndex(int round) => (round - 1) * 10_000_000_000;

    public string PathOf(string name) => scratch.PathOf(name);

    /// <summary>Rewrites the meta file as Python's json.dump does with sort_keys and an indent.</summary>
    public void EditMeta(Action<JsonNode> edit, string? target = null)
    {
        JsonNode root = JsonNode.Parse(File.ReadAllText(Meta))!;
        edit(root);
        File.WriteAllText(target ?? Meta, Sorted(root)!.ToString());
    }

    public void Convert(string datatype, Func<short, byte[]> part)
    {
        bool bigEndian = datatype.EndsWith("_be", StringComparison.Ordinal);
        IEnumerable<byte> Encode(byte[] pair) =>
            bigEndian ? Enumerable.Reverse(part(BitConverter.ToInt16(pair))) : part(BitConverter.ToInt16(pair));
        File.WriteAllBytes(Data, [.. File.ReadAllBytes(Data).Chunk(2).SelectMany(Encode)]);
        EditMeta(root => root["global"]!["core:datatype"] = datatype);
    }

    /// <summary>Replaces the recording by one for each channel and their collection, whose path it returns.</summary>
    public string Split(bool tuples = false)
    {
        byte[][] samples = [.. File.ReadAllBytes(Data).Chunk(4)];
        var streams = new JsonArray();
        for (int channel = 0; channel < Channels; channel++)
        {
            // Names in falling order, so that sorting them would show.
            string name = $"antenna{9 - channel}";
            File.WriteAllBytes(
                PathOf(name + ".sigmf-data"), [.. samples.Where((_, i) => i % Channels == channel).SelectMany(s => s)]);
            EditMeta(root => root["global"]!.AsObject().Remove("core:num_channels"), PathOf(name + ".sigmf-meta"));
            streams.Add<JsonNode>(
                tuples ? new JsonArray(name, "0") : new JsonObject { ["name"] = name, ["hash"] = "0" });
        }
        File.Delete(Meta);
        File.Delete(Data);
        var collection = new JsonObject { ["collection"] = new JsonObject { ["core:streams"] = streams } };
        return scratch.Write("run.sigmf-collection", collection.ToJsonString());
    }

    /// <summary>Moves every file into an archive, data last, and returns its path.</summary>
    public string Pack(TarEntryFormat format = TarEntryFormat.Pax)
    {
        string[] paths =
            [.. Directory.GetFiles(scratch.Folder).Order().OrderBy(path => Path.GetExtension(path) == ".sigmf-data")];
        using var tar = new TarWriter(File.Create(Base + ".sigmf"), format);
        foreach (string path in paths)
        {
            string name = "./run/" + Path.GetFileName(path);
            PosixTarEntry entry = format == TarEntryFormat.Pax
                ? new PaxTarEntry(TarEntryType.RegularFile, name)
                : new GnuTarEntry(TarEntryType.RegularFile, name);
            entry.ModificationTime = DateTimeOffset.UnixEpoch;
            entry.DataStream = new MemoryStream(File.ReadAllBytes(path));
            tar.WriteEntry(entry);
            File.Delete(path);
        }
        return Base + ".sigmf";
    }

    public void Dispose() => scratch.Dispose();

    private static JsonNode? Sorted(JsonNode? node) => node switch
    {
        JsonObject pairs => new JsonObject(pairs.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => KeyValuePair.Create(pair.Key, Sorted(pair.Value)))),
        JsonArray items => new JsonArray([.. items.Select(Sorted)]),
        _ => node?.DeepClone(),
    };
}
