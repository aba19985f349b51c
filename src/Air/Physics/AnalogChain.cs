using System.Numerics;
using System.Numerics.Tensors;
using VecComp.Channels;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>
/// RF impairments of one channel in one direction, between converter and antenna. An ideal chain is only a complex
/// gain. A real one adds 12-bit quantisation and clipping, a DC offset at −30 dBc and an IQ image at −45 dBc.
/// </summary>
internal sealed class AnalogChain
{
    private const float ConverterSteps = 2048;

    private readonly bool ideal;
    private readonly Complex image;
    private readonly Complex offset;

    public AnalogChain(ClockModel clocks, double gain, double nominalAmplitude, SeededRandom random)
    {
        ideal = clocks == ClockModel.Ideal;
        Gain = gain * random.NextPhase();
        image = Decibels.ToAmplitude(-45) * random.NextPhase();
        offset = nominalAmplitude * Decibels.ToAmplitude(-30) * random.NextPhase();
    }

    public Complex Gain { get; }

    /// <summary>From the converter's input to the antenna, in place.</summary>
    public void Transmit(ComplexSpan samples)
    {
        if (!ideal)
        {
            Quantise(samples);
            Imbalance(samples);
        }
        Vectors.Scale(samples, Gain, samples);
    }

    /// <summary>From the antenna to the converter's output, in place.</summary>
    public void Receive(ComplexSpan samples)
    {
        Vectors.Scale(samples, Gain, samples);
        if (!ideal)
        {
            Imbalance(samples);
            Quantise(samples);
        }
    }

    private static void Quantise(ComplexSpan samples)
    {
        Quantise(samples.Re);
        Quantise(samples.Im);
    }

    private static void Quantise(Span<float> values)
    {
        TensorPrimitives.Multiply(values, ConverterSteps, values);
        TensorPrimitives.Round<float>(values, values);
        TensorPrimitives.Clamp(values, -ConverterSteps, ConverterSteps - 1, values);
        TensorPrimitives.Multiply(values, 1 / ConverterSteps, values);
    }

    // x + image·conj(x) + offset. Swapping the parts of x gives j·conj(x).
    private void Imbalance(ComplexSpan samples)
    {
        Vectors.Mix(samples, 1, new ComplexSpan(samples.Im, samples.Re), -Complex.ImaginaryOne * image, samples);
        TensorPrimitives.Add(samples.Re, (float)offset.Real, samples.Re);
        TensorPrimitives.Add(samples.Im, (float)offset.Imaginary, samples.Im);
    }
}
