using System.Numerics;

namespace VecComp.Dsp.Sync;

/// <summary>
/// Schmidl-Cox style detection of the short training field: each 64-sample block is correlated with the one before it.
/// The peak gives coarse timing and CFO, which the <see cref="BeaconReader"/> confirms and refines. The CFO range is
/// ±1/128 of the sample rate: 60 kHz at 7.68 MS/s.
/// </summary>
/// <param name="leadSamples">How many samples before a beacon are kept for <see cref="TryCopy"/>.</param>
internal sealed class BeaconDetector(Beacon beacon, int antennas, int leadSamples = 0)
{
    public const int MostSamplesPerPush = 4096;

    private const int Block = Beacon.ShortTrainingPeriod;
    private const int Window = (Beacon.ShortTrainingSamples / Block) - 1;
    private const int HistorySamples = Beacon.ShortTrainingSamples + BeaconReader.SpanSamples + (4 * Block);

    private readonly BeaconReader reader = new(beacon, antennas);
    private readonly ComplexPlanes history = new(antennas, leadSamples + HistorySamples + (4 * MostSamplesPerPush));
    private readonly ComplexPlanes blocks = new(2, antennas * Block);
    private readonly Complex[] products = new Complex[Window];
    private readonly double[] energies = new double[Window];

    // Noise alone gives a normalised correlation of 1/√(samples), with a Rayleigh tail.
    private readonly double threshold = 3 / Math.Sqrt(Window * Block * antennas);

    private long firstSample;
    private int filled;
    private int scanned;
    private long blocksSeen;
    private Complex best;
    private int bestEnd;

    /// <summary>The round whose beacon is awaited, which helps to decode it at low SNR.</summary>
    public ushort? ExpectedRound { get; set; }

    /// <summary>Takes the next samples, and returns the beacon that they complete, if any.</summary>
    public BeaconMeasurement? Push(SampleBlock samples, int count, long startSample)
    {
        reader.Prepare();
        if (startSample != firstSample + filled)
            Restart(startSample);
        else if (filled + count > history.Length)
            Slide(filled - HistorySamples - leadSamples);
        for (int antenna = 0; antenna < antennas; antenna++)
            Samples.ToFloat(samples[antenna][..count], history[antenna].Slice(filled, count));
        filled += count;

        BeaconMeasurement? beacon = null;
        for (; scanned + Block <= filled; scanned += Block)
        {
            Scan();
            int from = bestEnd - BeaconReader.Slack;
            if (best != 0 && scanned + Block >= from + BeaconReader.SpanSamples)
            {
                double frequency = best.Phase / (Math.Tau * Block);
                beacon = reader.Read(history, from, firstSample + from, frequency, ExpectedRound) ?? beacon;
                best = 0;
            }
        }
        return beacon;
    }

    /// <summary>One antenna's recent samples, from this one on. False if they are no longer held.</summary>
    public bool TryCopy(int antenna, long sample, ComplexSpan destination)
    {
        bool held = sample >= firstSample && sample + destination.Length <= firstSample + filled;
        if (held)
            history[antenna].Slice((int)(sample - firstSample), destination.Length).CopyTo(destination);
        return held;
    }

    private void Scan()
    {
        ComplexSpan current = blocks[(int)(blocksSeen & 1)], previous = blocks[(int)(~blocksSeen & 1)];
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            history[antenna].Slice(scanned, Block).CopyTo(current.Slice(antenna * Block, Block));
            Vectors.RemoveMean(current.Slice(antenna * Block, Block));
        }
        products[blocksSeen % Window] = Vectors.Dot(previous, current);
        energies[blocksSeen % Window] = Vectors.Energy(current);
        if (++blocksSeen <= Window)
            return;

        Complex product = 0;
        double energy = 0;
        for (int i = 0; i < Window; i++)
        {
            product += products[i];
            energy += energies[i];
        }
        if (product.Power() > Math.Max(best.Power(), threshold * threshold * energy * energy))
            (best, bestEnd) = (product, scanned + Block);
    }

    private void Restart(long startSample) =>
        (firstSample, filled, scanned, blocksSeen, best) = (startSample, 0, 0, 0, 0);

    private void Slide(int by)
    {
        for (int antenna = 0; antenna < antennas; antenna++)
            history[antenna].Slice(by, filled - by).CopyTo(history[antenna]);
        firstSample += by;
        filled -= by;
        scanned -= by;
        bestEnd -= by;
    }
}
