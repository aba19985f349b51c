using System.Numerics;
using VecComp.Air;
using VecComp.Dsp.Kernels;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Air;

/// <summary>Measures a world as one would a room: from the samples that a radio receives of known tones.</summary>
internal sealed class Sounder
{
    public const double Rate = 7.68e6;
    public const int Period = 256;

    public static readonly int[] Comb = [.. Enumerable.Range(0, 26).Select(tone => (8 * tone) - 100)];

    public Sounder(string keys, int antennas = 1)
    {
        World = new World(WorldSettings.Read(Jobs.Settings($"snr=100 {keys}")) with { LoadNodes = 16 });
        Cp = World.Attach("cp", antennas, isNode: false);
    }

    public World World { get; }

    public Station Cp { get; }

    public Station Node(int index, int antennas = 1) => World.Attach(World.NodeName(index), antennas, isNode: true);

    /// <summary>
    /// By receive antenna, what comes of tones that one antenna sends without a break around that time.
    /// </summary>
    public Complex[][] Receive(
        Station sender, Station receiver, double seconds, int[] bins, int count, int from = 0, double rms = 0.1)
    {
        const int Margin = 1024;
        long start = receiver.SampleAt(0) + (Period * (long)Math.Round(seconds * Rate / Period)) + (2 * Margin);
        long first = sender.SampleAt(receiver.TimeOf(start)) - Margin;
        Complex[] period = [.. Enumerable.Range(0, Period).Select(n => bins.Aggregate(Complex.Zero, (sum, bin) =>
            sum + Complex.FromPolarCoordinates(rms / Math.Sqrt(bins.Length),
                (Math.Tau * bin * n / Period) + (bin * bin))))];
        var (sent, block) =
            (new ComplexPlanes(1, count + (2 * Margin)), new SampleBlock(sender.Channels, count + (2 * Margin)));
        for (int n = 0; n < sent.Length; n++)
            sent[0, n] = period[(first + n) & (Period - 1)];
        Samples.ToIq16(sent[0].Slice(0, sent.Length), block[from]);
        World.Bursts.Clear();
        sender.Transmit(block, 0, sent.Length, first);

        // A station keeps its latest samples, which another sender may have made.
        var heard = new SampleBlock(receiver.Channels, count);
        receiver.Receive(heard, 0, 1, start - (4 * Margin));
        receiver.Receive(heard, 0, count, start);
        return [.. Enumerable.Range(0, receiver.Channels).Select(antenna =>
        {
            Samples.ToFloat(heard[antenna][..count], sent[0].Slice(0, count));
            return sent[0].ToArray(count);
        })];
    }

    /// <summary>[receive antenna][tone], up to a factor that is the same at any time.</summary>
    public Complex[][] Channel(
        Station sender, Station receiver, double seconds, int[]? bins = null, int from = 0, double rms = 0.1) =>
        [.. Receive(sender, receiver, seconds, bins ?? Comb, Period, from, rms).Select(samples =>
        {
            FftSharp.FFT.Forward(samples);
            return (bins ?? Comb).Select(bin =>
                samples[bin & (Period - 1)] / Complex.FromPolarCoordinates(rms, bin * bin)).ToArray();
        })];
}
