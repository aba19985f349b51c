using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace VecComp.Simd;

/// <summary>16-bit samples of several channels, each channel contiguous: what a radio reads and writes.</summary>
internal sealed class SampleBlock(int channels, int capacity)
{
    private readonly Iq16[] samples = GC.AllocateArray<Iq16>(checked(channels * capacity), pinned: true);

    public int Channels { get; } = channels;

    public int Capacity { get; } = capacity;

    /// <summary>One channel. The memory never moves, so a driver may be given its address.</summary>
    public Span<Iq16> this[int channel] => samples.AsSpan(channel * Capacity, Capacity);

    /// <summary>
    /// Asks the processor to fetch samples that will soon be read. Any beyond the block are harmless.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public unsafe void Prefetch(int channel, int start, int count)
    {
        const int SamplesPerLine = 16;
        var first = (Iq16*)Unsafe.AsPointer(ref samples[channel * Capacity]) + start;
        for (int i = 0; Sse.IsSupported && i < count + SamplesPerLine; i += SamplesPerLine)
            Sse.Prefetch0(first + i);
    }

    public void Clear() => Array.Clear(samples);
}
