using System.Numerics;

namespace VecComp.Dsp.Sync;

/// <summary>
/// The downlink synchronisation burst with which the computation point opens a round.
/// <code>
/// | short training field: period 64, 3 symbols | long training field: 4 symbols | round number: 1 symbol |
/// </code>
/// The short field gives detection and coarse CFO; the long field gives timing, fine CFO and the channel. The last
/// symbol repeats the round's low 16 bits and 8 check bits across the band, in BPSK.
/// </summary>
internal sealed class Beacon
{
    public const int Symbols = 8;
    public const int Samples = Symbols * Ofdm.SymbolSamples;
    public const int ShortTrainingPeriod = 64;
    public const int ShortTrainingSamples = 3 * Ofdm.SymbolSamples;
    public const int LongTrainingSymbols = 4;

    private const int Bits = 24;
    private const int MostBitErrors = 3;

    private readonly ulong seed;
    private readonly ComplexPlanes shortTraining;
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes subcarriers = new(2, Ofdm.Subcarriers);
    private readonly ComplexPlanes samples = new(1, Samples);

    public Beacon(ulong seed)
    {
        this.seed = seed;
        Known = Signatures.Draw(SeededRandom.For(seed, "beacon"), LongTrainingSymbols + 1);
        shortTraining = Signatures.Draw(SeededRandom.For(seed, "hail"), 1);
        for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
            shortTraining[0, subcarrier] *= Ofdm.BinOf(subcarrier) % (Fft.Size / ShortTrainingPeriod) == 0 ? 2 : 0;
    }

    /// <summary>The long training symbols, then the scrambling sequence of the round number.</summary>
    public ComplexPlanes Known { get; }

    /// <param name="amplitude">Relative to nominal.</param>
    public void Write(long round, SampleBlock destination, double amplitude = 1)
    {
        int word = Word((ushort)round);
        for (int k = 0; k < Ofdm.Subcarriers; k++)
            subcarriers[1, k] = Known[LongTrainingSymbols, k] * (((word >> (k % Bits)) & 1) == 0 ? 1 : -1);

        for (int antenna = 0; antenna < destination.Channels; antenna++)
        {
            Signatures.Broadcast(shortTraining[0], antenna, destination.Channels, subcarriers[0]);
            modem.Modulate(subcarriers[0], samples[0]);
            for (int n = Ofdm.SymbolSamples; n < ShortTrainingSamples; n++)
                samples[0, n] = samples[0, n - ShortTrainingPeriod];
            for (int symbol = 0; symbol <= LongTrainingSymbols; symbol++)
            {
                ComplexSpan sent = symbol < LongTrainingSymbols ? Known[symbol] : subcarriers[1];
                Signatures.Broadcast(sent, antenna, destination.Channels, subcarriers[0]);
                int start = ShortTrainingSamples + (symbol * Ofdm.SymbolSamples);
                modem.Modulate(subcarriers[0], samples[0].Slice(start, Ofdm.SymbolSamples));
            }
            Vectors.Scale(samples[0], amplitude, samples[0]);
            Kernels.Samples.ToIq16(samples[0], destination[antenna]);
        }
    }

    /// <summary>
    /// The round's low bits from the last symbol, equalised and unscrambled; null if the check fails.
    /// </summary>
    /// <param name="expected">A round that is accepted in spite of a few bit errors.</param>
    public ushort? ReadRound(ComplexSpan equalised, ushort? expected)
    {
        int word = 0;
        for (int bit = 0; bit < Bits; bit++)
        {
            Complex vote = 0;
            for (int subcarrier = bit; subcarrier < Ofdm.Subcarriers; subcarrier += Bits)
                vote += equalised[subcarrier];
            word |= vote.Real < 0 ? 1 << bit : 0;
        }
        return word == Word((ushort)word) ? (ushort)word
            : expected is ushort round && int.PopCount(word ^ Word(round)) <= MostBitErrors ? round
            : null;
    }

    private int Word(ushort round) => round | ((int)(SeededRandom.For(seed, "check", round).NextBits() >> 56) << 16);
}
