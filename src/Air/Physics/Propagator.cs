using System.Numerics.Tensors;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>
/// Adds a burst to one tile of a receiver's samples: resamples it to the receiver's clock (timing offset and SFO),
/// rotates it by the carriers' difference (CFO and phase noise), and filters it with each antenna pair's multipath.
/// </summary>
internal sealed class Propagator
{
    /// <summary>Two clocks 4 ppm apart slide by 0.002 samples in a tile, so one fractional delay serves it.</summary>
    public const int TileSamples = 512;

    private const int PulseTaps = 2 * Interpolator.HalfWidth;

    private static readonly float[] Ramp = [.. Enumerable.Range(0, TileSamples).Select(n => (float)n / TileSamples)];

    private readonly Multipath multipath;
    private readonly int arrivingSamples;
    private readonly ComplexPlanes excerpt;
    private readonly ComplexPlanes arriving;
    private readonly ComplexPlanes pulse = new(1, PulseTaps);
    private readonly ComplexPlanes taps;
    private readonly ComplexPlanes change = new(1, TileSamples);

    public Propagator(Multipath multipath)
    {
        this.multipath = multipath;
        arrivingSamples = (TileSamples + multipath.Taps + 62) / 64 * 64;
        excerpt = new ComplexPlanes(1, arrivingSamples + PulseTaps);
        arriving = new ComplexPlanes(1, arrivingSamples);
        taps = new ComplexPlanes(2, multipath.Taps);
    }

    /// <param name="firstLocal">The receiver's clock when the tile's first sample was at its antennas.</param>
    public void Add(Burst burst, Link link, Oscillator receiver, double firstLocal, ComplexPlanes tile)
    {
        Oscillator sender = burst.Sender.Oscillator;
        double start = receiver.True(firstLocal - multipath.LatestDelay);
        double end = receiver.True(firstLocal - multipath.LatestDelay + arrivingSamples);
        double position = sender.Local((start + end) / 2) - (arrivingSamples / 2) - burst.FirstLocalSample;
        double startPhase = sender.Phase(start) - receiver.Phase(start);
        double phaseStep = (sender.Phase(end) - receiver.Phase(end) - startPhase) / arrivingSamples;

        for (int from = 0; from < burst.Samples.Rows; from++)
        {
            Resample(burst.Samples[from].Slice(0, burst.Samples.Length), position);
            Rotator.Apply(arriving[0], link.Amplitude * Vectors.Phasor(startPhase), phaseStep, arriving[0]);
            for (int to = 0; to < tile.Rows; to++)
                Filter(link.Between(burst.Sender, from, to), receiver.True(firstLocal), tile[to]);
        }
    }

    private void Resample(ComplexSpan samples, double position)
    {
        int whole = (int)Math.Floor(position);
        double fraction = position - whole;
        if (fraction == 0)
        {
            CopyPadded(samples, whole, arriving[0]);
            return;
        }

        CopyPadded(samples, whole - Interpolator.HalfWidth + 1, excerpt[0]);
        for (int tap = 0; tap < PulseTaps; tap++)
            pulse.Re[0][tap] = Interpolator.Pulse(tap - Interpolator.HalfWidth + 1 - fraction);
        arriving[0].Clear();
        SlidingProduct.Accumulate(excerpt[0], pulse[0].Slice(0, PulseTaps), arriving[0]);
    }

    // A time-varying channel's taps are interpolated linearly across the tile.
    private void Filter(IFading fading, double time, ComplexSpan destination)
    {
        ComplexSpan before = taps[0].Slice(0, multipath.Taps), after = taps[1].Slice(0, multipath.Taps);
        fading.TapsAt(time, before);
        SlidingProduct.Accumulate(arriving[0], before, destination);
        if (!fading.Moves)
            return;

        fading.TapsAt(time + TileSamples, after);
        Vectors.AddScaled(before, -1, after);
        change[0].Clear();
        SlidingProduct.Accumulate(arriving[0], after, change[0]);
        TensorPrimitives.MultiplyAdd(change.Re[0], Ramp, destination.Re, destination.Re);
        TensorPrimitives.MultiplyAdd(change.Im[0], Ramp, destination.Im, destination.Im);
    }

    private static void CopyPadded(ComplexSpan source, int first, ComplexSpan destination)
    {
        destination.Clear();
        int from = Math.Max(first, 0), to = Math.Min(first + destination.Length, source.Length);
        if (from < to)
            source.Slice(from, to - from).CopyTo(destination.Slice(from - first, to - from));
    }
}
