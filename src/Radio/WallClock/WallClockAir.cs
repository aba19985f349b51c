using System.Diagnostics;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace VecComp.Radio.WallClock;

/// <param name="NoiseAmplitude">The rms noise, as a share of full scale at a transmitter.</param>
internal readonly record struct WallClockSettings(
    int Nodes, int TransmitAntennas, int ReceiveAntennas, double SampleRateHz, double FrequencyHz,
    double NoiseAmplitude)
{
    /// <summary>The host's monotonic clock at sample 0.</summary>
    public long EpochTicks { get; init; }
}

/// <summary>
/// The air of <see cref="WallClockRadio"/>s: a file that every program maps into memory. After the settings it has a
/// ring of blocks for each antenna, and each block starts with its own number if a burst has written it.
/// </summary>
internal sealed unsafe class WallClockAir : IDisposable
{
    public const int BlockSamples = 512;

    private const int HeaderBytes = 64, TagBytes = 64, BlockBytes = TagBytes + (BlockSamples * 4);

    private readonly MemoryMappedFile file;
    private readonly MemoryMappedViewAccessor view;
    private readonly byte* start;

    public WallClockAir(string path)
    {
        FileStream? stream = null;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            Span<byte> header = stackalloc byte[HeaderBytes];
            stream.ReadExactly(header);
            Settings = MemoryMarshal.Read<WallClockSettings>(header);
            if (Settings is not
                { Nodes: > 0 and <= 4096, TransmitAntennas: > 0 and <= 64, ReceiveAntennas: > 0 and <= 1024 }
                || Settings is not { SampleRateHz: >= 1e4 and <= 1e9, NoiseAmplitude: >= 0 }
                || stream.Length != BytesOf(Settings))
            {
                throw new IOException();
            }
            file = MemoryMappedFile.CreateFromFile(
                stream, null, 0, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            stream?.Dispose();
            throw new InputException(
                $"{Spelling.Quote(path)} is not the air of a wall-clock radio. 'veccomp simulate --front-end " +
                "wallclock' makes one, and starts the programs on it.");
        }
        view = file.CreateViewAccessor();
        start = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle();
    }

    public WallClockSettings Settings { get; }

    public long RingSamples => BlocksOf(Settings) * BlockSamples;

    public long Now => (long)(Stopwatch.GetElapsedTime(Settings.EpochTicks).TotalSeconds * Settings.SampleRateHz);

    public static void Create(string path, WallClockSettings settings)
    {
        using FileStream stream = File.Create(path);
        byte[] bytes = new byte[BlockBytes];
        MemoryMarshal.Write(bytes, settings with { EpochTicks = Stopwatch.GetTimestamp() });
        stream.Write(bytes, 0, HeaderBytes);

        // Written out, so that a full disk shows here and not as a fault in a mapped page.
        Array.Clear(bytes);
        while (stream.Position < BytesOf(settings))
            stream.Write(bytes);
    }

    /// <param name="antenna">The computation point's come first, then each node's.</param>
    /// <returns>Empty if the antenna is silent throughout the block.</returns>
    public ReadOnlySpan<Iq16> Heard(int antenna, long block) =>
        Volatile.Read(ref *(long*)At(antenna, block)) == block + 1 ? SamplesAt(At(antenna, block)) : [];

    public void Send(int antenna, long startSample, ReadOnlySpan<Iq16> samples)
    {
        for (int count; !samples.IsEmpty; samples = samples[count..], startSample += count)
        {
            (long block, long offset) = Math.DivRem(startSample, BlockSamples);
            count = Math.Min(samples.Length, BlockSamples - (int)offset);
            byte* place = At(antenna, block);
            if (*(long*)place != block + 1 && count < BlockSamples)
                SamplesAt(place).Clear();
            samples[..count].CopyTo(SamplesAt(place)[(int)offset..]);
            Volatile.Write(ref *(long*)place, block + 1);
        }
    }

    /// <summary>Has the system map an antenna's pages now, and not during a burst.</summary>
    public void Touch(int antenna)
    {
        for (long block = 0; block < BlocksOf(Settings); block++)
            *(long*)At(antenna, block) = 0;
    }

    public void Dispose()
    {
        view.Dispose();
        file.Dispose();
    }

    /// <summary>A fifth of a second, and room for the longest frames at low rates.</summary>
    private static long BlocksOf(WallClockSettings air) =>
        (long)Math.Max(0.2 * air.SampleRateHz, 1 << 20) / BlockSamples;

    private static long BytesOf(WallClockSettings air) =>
        HeaderBytes + ((air.ReceiveAntennas + (air.Nodes * air.TransmitAntennas)) * BlocksOf(air) * BlockBytes);

    private static Span<Iq16> SamplesAt(byte* block) => new(block + TagBytes, BlockSamples);

    private byte* At(int antenna, long block) =>
        start + HeaderBytes + (((antenna * BlocksOf(Settings)) + (block % BlocksOf(Settings))) * BlockBytes);
}
