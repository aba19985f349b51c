using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace VecComp.Link.Receiver;

/// <summary>
/// The samples of one round's answer, from a guard before its nominal start to a guard after its end.
/// </summary>
/// <param name="StartSample">The radio's number for the first of them.</param>
internal readonly record struct Capture(SampleBlock Samples, int Count, long StartSample)
{
    private const short NearFullScale = 32000;

    /// <summary>One that outlives the buffer that this was read into.</summary>
    public Capture Copy()
    {
        var copy = new SampleBlock(Samples.Channels, Count);
        for (int antenna = 0; antenna < copy.Channels; antenna++)
            Samples[antenna][..Count].CopyTo(copy[antenna]);
        return this with { Samples = copy };
    }

    /// <summary>The worst of all antennas.</summary>
    public ReceiveLevel Level()
    {
        ReceiveLevel[] levels = [.. Enumerable.Range(0, Samples.Channels).Select(Level)];
        return new ReceiveLevel(levels.Max(level => level.Peak), levels.Max(level => level.ClippedShare));
    }

    public ReceiveLevel Level(int antenna)
    {
        ReadOnlySpan<short> values = MemoryMarshal.Cast<Iq16, short>(Samples[antenna][..Count]);
        int peak = Math.Max(TensorPrimitives.Max(values), -TensorPrimitives.Min(values)), clipped = 0;
        for (int i = 0; peak >= NearFullScale && i < values.Length; i++)
            clipped += values[i] is >= NearFullScale or <= -NearFullScale ? 1 : 0;
        return new ReceiveLevel(peak / Iq16.FullScale, (double)clipped / Count);
    }
}
