using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Sync;

/// <summary>A matched-filter search for a known waveform, with non-coherent combining across antennas.</summary>
internal sealed class Correlator(int templateSamples, int lags)
{
    /// <summary>More antennas than this add cost and hardly improve detection.</summary>
    private const int MostAntennas = 8;

    /// <summary>Less energy than 16-bit quantisation noise.</summary>
    private const double Silence = 1e-8;

    private readonly BlockCorrelation correlation = new(templateSamples, lags);
    private readonly ComplexPlanes input = new(1, templateSamples + lags);
    private readonly Planes power = new(1, lags);
    private readonly Planes inputPower = new(1, templateSamples + lags);
    private double templateEnergy;
    private int antennas;

    /// <summary>How many samples one search reads.</summary>
    public int Reach => templateSamples + lags - 1;

    public void Begin(ComplexSpan waveform)
    {
        correlation.SetTemplate(waveform);
        templateEnergy = Vectors.Energy(waveform.Slice(0, templateSamples));
        power.All.Clear();
        inputPower.All.Clear();
        antennas = 0;
    }

    public void Add(ComplexSpan samples)
    {
        correlation.AddPowers(samples, power[0]);
        Vectors.AddPower(samples.Slice(0, Reach), inputPower[0]);
        antennas++;
    }

    /// <summary>
    /// The lag of the peak, or null if it is below the false-alarm threshold. Each lag is normalised by the input
    /// energy in its window, so that a strong node's burst cannot mask a weak node's.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public int? Peak()
    {
        ReadOnlySpan<float> profile = power[0], energies = inputPower[0];
        double energy = TensorPrimitives.Sum(energies[..templateSamples]), least = energy, best = 0, bestEnergy = 0;
        int bestLag = 0;
        for (int lag = 0; lag < lags; energy += energies[lag + templateSamples] - energies[lag], lag++)
        {
            least = Math.Min(least, energy);
            if (energy > Silence && profile[lag] > best * energy)
                (best, bestEnergy, bestLag) = (profile[lag] / energy, energy, lag);
        }

        // Noise is independent across antennas, but another node's burst is not, so it counts as one antenna.
        double noiseLevel = templateEnergy / templateSamples * Fft.Size / Ofdm.Subcarriers;
        return best > noiseLevel * Significance.Threshold(bestEnergy < 2 * least ? antennas : 1, 5.5) ? bestLag : null;
    }

    /// <summary>A whole search of a capture, with lag 0 at <paramref name="offset"/>.</summary>
    public int? Find(ComplexSpan waveform, SampleBlock capture, int offset)
    {
        Begin(waveform);
        for (int antenna = 0; antenna < Math.Min(capture.Channels, MostAntennas); antenna++)
        {
            Samples.ToFloat(capture[antenna].Slice(offset, Reach), input[0]);
            Add(input[0]);
        }
        return Peak();
    }
}
