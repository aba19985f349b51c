using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VecComp.Radio.Agc;

/// <summary>
/// Keeps the peak and the clipping of each recent read. A burst is known to be one only after its samples have gone by,
/// so the AGC asks for its level by its time.
/// </summary>
internal sealed class PeakDetector
{
    /// <summary>Within 1% of full scale, since a radio's filters round off its converter's rail.</summary>
    public const short ClippedFrom = 32440;

    private readonly Reading[] readings = new Reading[4096];
    private long added;

    public void Add(SampleBlock block, int offset, Received read)
    {
        (int peak, int clipped) = (0, 0);
        for (int channel = 0; channel < block.Channels; channel++)
        {
            ReadOnlySpan<short> values = MemoryMarshal.Cast<Iq16, short>(block[channel].Slice(offset, read.Count));
            int own = Peak(values);
            (peak, clipped) = (Math.Max(peak, own), Math.Max(clipped, own >= ClippedFrom ? Clipped(values) : 0));
        }
        readings[added++ % readings.Length] = new Reading(read, peak, clipped);
    }

    /// <summary>Over the reads that hold any of these samples; null if none does.</summary>
    public BurstLevel? Level(long startSample, long endSample)
    {
        (int peak, long clipped, long samples) = (1, 0, 0);
        for (long n = added - 1; n >= Math.Max(0, added - readings.Length); n--)
        {
            Reading reading = readings[n % readings.Length];
            if (reading.Read.EndSample <= startSample)
                break;
            if (reading.Read.StartSample >= endSample)
                continue;
            peak = Math.Max(peak, reading.Peak);
            (clipped, samples) = (clipped + reading.Clipped, samples + reading.Read.Count);
        }
        return samples == 0 ? null : new BurstLevel(20 * Math.Log10(peak / Iq16.FullScale), clipped / (2.0 * samples));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Peak(ReadOnlySpan<short> values)
    {
        (Vector<short> least, Vector<short> most) = (default, default);
        int n = 0, peak = 0;
        for (; n <= values.Length - Vector<short>.Count; n += Vector<short>.Count)
        {
            var next = new Vector<short>(values[n..]);
            (least, most) = (Vector.Min(least, next), Vector.Max(most, next));
        }
        for (int lane = 0; lane < Vector<short>.Count; lane++)
            peak = Math.Max(peak, Math.Max(-least[lane], most[lane]));
        foreach (int value in values[n..])
            peak = Math.Max(peak, Math.Abs(value));
        return peak;
    }

    private static int Clipped(ReadOnlySpan<short> values)
    {
        int count = 0;
        foreach (int value in values)
            count += Math.Abs(value) >= ClippedFrom ? 1 : 0;
        return count;
    }

    private readonly record struct Reading(Received Read, int Peak, int Clipped);
}
