namespace VecComp.Common.Simd;

/// <summary>16-bit samples of several channels, each channel contiguous: what a radio reads and writes.</summary>
internal sealed class SampleBlock(int channels, int capacity)
{
    private readonly Iq16[] samples = GC.AllocateArray<Iq16>(checked(channels * capacity), pinned: true);

    public int Channels { get; } = channels;

    public int Capacity { get; } = capacity;

    /// <summary>One channel. The memory never moves, so a driver may be given its address.</summary>
    public Span<Iq16> this[int channel] => samples.AsSpan(channel * Capacity, Capacity);

    public void Clear() => Array.Clear(samples);
}
