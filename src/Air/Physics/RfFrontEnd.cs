using System.Numerics;
using System.Runtime.InteropServices;
using VecComp.Channels;
using VecComp.Dsp.Modulation;

namespace VecComp.Air.Physics;

/// <summary>
/// One direction of a radio, between its <see cref="AnalogChain"/>s and its antennas. A stage that the world's
/// impairments leave out costs nothing.
/// <code>
/// transmit: power amplifier → chain response → jitter        receive: chain response → jitter
/// </code>
/// </summary>
internal sealed class RfFrontEnd
{
    private readonly ChainResponse[] chains = [];
    private readonly Synthesiser? synthesiser;
    private readonly double? saturation;

    /// <param name="gain">The amplitude gain that transmitted samples have had since the converter.</param>
    public RfFrontEnd(WorldSettings settings, int channels, double gain, SeededRandom random)
    {
        Impairments radio = settings.Impairments;
        synthesiser = radio.PhaseJitterDegrees > 0 ? new Synthesiser(settings, random.NextBits()) : null;
        if (ChainResponse.IsNeeded(radio))
            chains = [.. Enumerable.Range(0, channels).Select(_ => new ChainResponse(settings, random))];
        saturation =
            radio.SaturationDb is double aboveDb ? gain * Ofdm.NominalAmplitude * Decibels.ToAmplitude(aboveDb) : null;
    }

    /// <inheritdoc cref="ChainResponse.Lookahead"/>
    public int Lookahead => chains is [var first, ..] ? first.Lookahead : 0;

    /// <summary>How much longer than its output the chains' input is.</summary>
    public int Overlap => chains is [var first, ..] ? first.Lookahead + first.Lookback : 0;

    /// <summary>What leaves the antennas. It starts <see cref="Lookahead"/> samples before the given ones.</summary>
    public ComplexPlanes Transmit(ComplexPlanes samples, long firstSample, double time)
    {
        for (int channel = 0; saturation is double level && channel < samples.Rows; channel++)
            Amplify(samples[channel], (float)(1 / (level * level)));
        if (chains is not [])
        {
            var padded = new ComplexPlanes(1, samples.Length + (2 * Overlap));
            var filtered = new ComplexPlanes(samples.Rows, samples.Length + Overlap);
            for (int channel = 0; channel < samples.Rows; channel++)
            {
                samples[channel].Slice(0, samples.Length).CopyTo(padded[0].Slice(Overlap, samples.Length));
                chains[channel].Apply(padded[0], time, filtered[channel].Slice(0, filtered.Length));
            }
            samples = filtered;
        }
        synthesiser?.Apply(samples, firstSample - Lookahead);
        return samples;
    }

    /// <summary>Passes a tile from the antennas, in place. The result lags by <see cref="Lookahead"/>.</summary>
    /// <param name="history">
    /// Starts with the <see cref="Overlap"/> samples before the tile, and then with its last.
    /// </param>
    public void Receive(ComplexPlanes tile, ComplexPlanes history, long firstSample, double time)
    {
        for (int channel = 0; channel < chains.Length; channel++)
        {
            tile[channel].CopyTo(history[channel].Slice(Overlap, tile.Length));
            chains[channel].Apply(history[channel], time, tile[channel]);
            history[channel].Slice(tile.Length, Overlap).CopyTo(history[channel]);
        }
        synthesiser?.Apply(tile, firstSample);
    }

    /// <inheritdoc cref="ChainResponse.At"/>
    public Complex Response(int channel, double radiansPerSample, double time) =>
        chains is [] ? 1 : chains[channel].At(radiansPerSample, time);

    /// <summary>Rapp's model with p = 2: x / (1 + |x/A|⁴)^¼.</summary>
    private static void Amplify(ComplexSpan samples, float perSaturatedPower)
    {
        Span<Vector<float>> re = MemoryMarshal.Cast<float, Vector<float>>(samples.Re);
        Span<Vector<float>> im = MemoryMarshal.Cast<float, Vector<float>>(samples.Im);
        for (int i = 0; i < re.Length; i++)
        {
            Vector<float> drive = ((re[i] * re[i]) + (im[i] * im[i])) * perSaturatedPower;
            Vector<float> loss = Vector.SquareRoot(Vector.SquareRoot(Vector<float>.One + (drive * drive)));
            (re[i], im[i]) = (re[i] / loss, im[i] / loss);
        }
    }
}
