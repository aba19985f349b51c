using System.Numerics.Tensors;
using VecComp.Common.Simd;

namespace VecComp.Dsp;

/// <summary>Looks for a known waveform at a range of lags, adding the powers from several antennas.</summary>
internal sealed class Correlator(int templateSamples, int lags)
{
    /// <summary>More antennas than this add cost and no useful certainty.</summary>
    private const int MostAntennas = 8;

    private const int EchoLags = 12;

    private readonly ComplexPlanes template = new(1, templateSamples);
    private readonly ComplexPlanes input = new(1, templateSamples + lags);
    private readonly ComplexPlanes correlation = new(1, lags);
    private readonly Planes power = new(1, lags);
    private int antennas;

    /// <summary>How many samples one search reads.</summary>
    public int Reach => templateSamples + lags - 1;

    public void Begin(ComplexSpan waveform)
    {
        waveform.Re[..templateSamples].CopyTo(template.Re[0]);
        TensorPrimitives.Negate(waveform.Im[..templateSamples], template.Im[0]);
        power.All.Clear();
        antennas = 0;
    }

    public void Add(ComplexSpan samples)
    {
        correlation[0].Clear();
        SlidingProduct.Accumulate(samples, template[0].Slice(0, templateSamples), correlation[0].Slice(0, lags));
        Vectors.AddPower(correlation[0], power[0]);
        antennas++;
    }

    /// <summary>The lag of the peak, unless noise could have made it.</summary>
    public int? Peak()
    {
        ReadOnlySpan<float> profile = power[0][..lags];
        int lag = TensorPrimitives.IndexOfMax(profile);

        // The peak's echoes are not noise.
        ReadOnlySpan<float> before = profile[..Math.Max(0, lag - EchoLags)], after = profile[Math.Min(lags, lag + EchoLags)..];
        double mean = (TensorPrimitives.Sum(before) + TensorPrimitives.Sum(after)) / (before.Length + after.Length);
        return profile[lag] > mean * Significance.Threshold(antennas, 5.5) ? lag : null;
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
