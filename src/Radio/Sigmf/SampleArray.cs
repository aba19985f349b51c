using System.Runtime.InteropServices;

namespace VecComp.Radio.Sigmf;

/// <summary>The data files of a recording as one array of 16-bit channels, read in fixed chunks.</summary>
internal sealed class SampleArray(SampleFile[] files)
{
    private const int ChunkSamples = 1 << 14;

    private readonly byte[] bytes = new byte[ChunkSamples * 2 * sizeof(double)];
    private readonly double[] steps = new double[ChunkSamples * 2];
    private readonly short[] narrowed = new short[ChunkSamples * 2];

    public int Channels { get; } = files.Sum(file => file.Channels);

    /// <summary>The file with the fewest samples, which is where the array ends.</summary>
    public SampleFile Shortest { get; } = files.MinBy(file => file.Instants)!;

    /// <summary>True once a NaN or an infinity has been read, as zero.</summary>
    public bool MetNonFinite { get; private set; }

    public void Read(long start, int count, SampleBlock destination)
    {
        var gain = new SegmentGain();
        if (!files.All(file => file.IsNarrow))
        {
            foreach (Chunk chunk in Chunks(count))
                gain.Observe(chunk.File.ToSteps(Load(chunk, start), steps));
        }
        foreach (Chunk chunk in Chunks(count))
        {
            Span<byte> raw = Load(chunk, start);
            ReadOnlySpan<Iq16> interleaved = chunk.File.IsIq16 && gain.Gain == 1
                ? MemoryMarshal.Cast<byte, Iq16>(raw)
                : Narrow(chunk.File.ToSteps(raw, steps), gain.Gain);
            for (int channel = 0, stride = chunk.File.Channels; channel < stride; channel++)
            {
                Span<Iq16> target = destination[chunk.FirstChannel + channel].Slice(chunk.Offset, chunk.Count);
                for (int i = 0; i < target.Length; i++)
                    target[i] = interleaved[(i * stride) + channel];
            }
        }
    }

    private IEnumerable<Chunk> Chunks(int count)
    {
        int firstChannel = 0;
        foreach (SampleFile file in files)
        {
            for (int done = 0, step = ChunkSamples / file.Channels; done < count; done += step)
                yield return new Chunk(file, firstChannel, done, Math.Min(step, count - done));
            firstChannel += file.Channels;
        }
    }

    private Span<byte> Load(Chunk chunk, long start)
    {
        Span<byte> raw = bytes.AsSpan(0, chunk.Count * chunk.File.InstantBytes);
        chunk.File.Read(start + chunk.Offset, raw);
        return raw;
    }

    private Span<Iq16> Narrow(ReadOnlySpan<double> values, double gain)
    {
        for (int i = 0; i < values.Length; i++)
        {
            bool finite = double.IsFinite(values[i]);
            MetNonFinite |= !finite;
            narrowed[i] = finite ? (short)Math.Round(values[i] * gain) : (short)0;
        }
        return MemoryMarshal.Cast<short, Iq16>(narrowed.AsSpan(0, values.Length));
    }

    private readonly record struct Chunk(SampleFile File, int FirstChannel, int Offset, int Count);
}
