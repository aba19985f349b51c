using System.Numerics;

namespace VecComp.Dsp.Sync;

/// <summary>A node's estimates from one beacon. The frequency is the CFO, in cycles per sample.</summary>
/// <param name="StartSample">Its start, to a sample or two; the channel's phase slope holds the remainder.</param>
/// <param name="Channel">Per antenna, with its phase as at <see cref="PhaseSample"/>.</param>
/// <param name="Snr">Per antenna and subcarrier, as a ratio.</param>
internal sealed record BeaconMeasurement(
    ushort Round, long StartSample, double Frequency, double FrequencyVariance, ComplexPlanes Channel, double Snr)
{
    /// <summary>From a beacon's start to the middle of its long training field, the phase reference.</summary>
    public const int PhaseOffset = Beacon.ShortTrainingSamples + (Beacon.LongTrainingSymbols * Ofdm.SymbolSamples / 2);

    /// <summary>
    /// It is known to have no <see cref="DownlinkPilots"/>, whatever other signal lies in their place.
    /// </summary>
    public bool LacksPilots { get; init; }

    public long PhaseSample => StartSample + PhaseOffset;
}

/// <summary>Confirms a detected beacon, and estimates timing, fine CFO and channel from its long training.</summary>
internal sealed class BeaconReader(Beacon beacon, int antennas)
{
    /// <summary>How far the true start may lie from the coarse estimate.</summary>
    public const int Slack = 192;

    /// <summary>What <see cref="Read"/> takes: the beacon from its long training on, with Slack at each end.</summary>
    public const int SpanSamples = Beacon.Samples - Beacon.ShortTrainingSamples + (2 * Slack);

    private const int Half = Beacon.LongTrainingSymbols / 2;

    private readonly ComplexPlanes longTraining = Signatures.Waveform(beacon.Known);
    private readonly Correlator correlator = new(Half * Ofdm.SymbolSamples, 2 * Slack);
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes derotated = new(antennas, SpanSamples);
    private readonly ComplexPlanes symbols = new(Beacon.LongTrainingSymbols + 1, Ofdm.Subcarriers);
    private readonly ComplexPlanes work = new(3, Ofdm.Subcarriers);
    private ComplexPlanes? spare;

    /// <summary>Allocates the next beacon's buffer early, so that a garbage collection cannot delay a burst.</summary>
    public ComplexPlanes Prepare() => spare ??= new ComplexPlanes(antennas, Ofdm.Subcarriers);

    /// <param name="firstSample">The time of the sample at <paramref name="offset"/>.</param>
    public BeaconMeasurement? Read(
        ComplexPlanes history, int offset, long firstSample, double coarseFrequency, ushort? expectedRound)
    {
        correlator.Begin(longTraining[0]);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            ComplexSpan samples = derotated[antenna].Slice(0, SpanSamples);
            history[antenna].Slice(offset, SpanSamples).CopyTo(samples);
            Vectors.RemoveMean(samples);
            Rotator.Apply(samples, 1, -Math.Tau * coarseFrequency, samples);
            correlator.Add(samples);
        }
        return correlator.Peak() is int lag
            ? Measure(lag, firstSample + lag - Beacon.ShortTrainingSamples, coarseFrequency, expectedRound)
            : null;
    }

    /// <summary>A moving sum over five subcarriers, which trades frequency resolution for less noise.</summary>
    private static void Smooth(ComplexSpan channel, ComplexSpan destination)
    {
        const int Reach = 2;
        destination.Clear();
        for (int shift = -Reach; shift <= Reach; shift++)
        {
            int length = Ofdm.Subcarriers - Math.Abs(shift);
            Vectors.AddScaled(
                channel.Slice(Math.Max(shift, 0), length), 1, destination.Slice(Math.Max(-shift, 0), length));
        }
    }

    private BeaconMeasurement? Measure(int lag, long startSample, double coarseFrequency, ushort? expectedRound)
    {
        ComplexPlanes channel = Prepare();
        spare = null;
        ComplexSpan early = work[0], late = work[1], payload = work[2];
        Complex restore = Vectors.Phasor(
            Math.Tau * coarseFrequency * (lag + BeaconMeasurement.PhaseOffset - Beacon.ShortTrainingSamples));
        Complex rotation = 0;
        double noise = 0;
        payload.Clear();
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            for (int symbol = 0; symbol < symbols.Rows; symbol++)
            {
                int window = lag + (symbol * Ofdm.SymbolSamples) + Ofdm.PrefixSamples - Ofdm.WindowAdvanceSamples;
                modem.Demodulate(derotated[antenna].Slice(window, Fft.Size), symbols[symbol]);
                Vectors.MultiplyConjugate(beacon.Known[symbol], symbols[symbol], symbols[symbol]);
                Ofdm.Delay(symbols[symbol], restore, -Ofdm.WindowAdvanceSamples, symbols[symbol]);
            }

            Vectors.Mix(symbols[0], 0.5, symbols[1], 0.5, early);
            Vectors.Mix(symbols[2], 0.5, symbols[3], 0.5, late);
            Vectors.Mix(early, 0.5, late, 0.5, channel[antenna]);
            rotation += Vectors.Dot(early, late);

            Smooth(channel[antenna], late);
            Vectors.MultiplyConjugate(late, symbols[Beacon.LongTrainingSymbols], late);
            Vectors.AddScaled(late, 1, payload);
            Vectors.Mix(symbols[0], 1, symbols[1], -1, early);
            noise += Vectors.Energy(early) / 2;
        }

        if (beacon.ReadRound(payload, expectedRound) is not ushort round)
            return null;
        const double Apart = Math.Tau * Half * Ofdm.SymbolSamples;
        double snr = rotation.Magnitude / Math.Max(noise, double.Epsilon), perHalf = Half * snr;
        double phaseVariance = ((1 / perHalf) + (1 / (2 * perHalf * perHalf))) / (antennas * Ofdm.Subcarriers);
        double frequency = coarseFrequency + (rotation.Phase / Apart);
        return new BeaconMeasurement(round, startSample, frequency, phaseVariance / (Apart * Apart), channel, snr);
    }
}
