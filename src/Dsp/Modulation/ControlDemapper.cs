using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Fec;
using VecComp.Dsp.Sync;

namespace VecComp.Dsp.Modulation;

/// <summary>
/// Receives what a <see cref="ControlMapper"/> sent: smoothing of the channel estimate, maximum-ratio combining, a
/// phase-locked loop on the pilots, max-log soft bits and Viterbi decoding.
/// </summary>
internal sealed class ControlDemapper(int antennas)
{
    private const double LoopGain = 0.3;

    /// <summary>The soft values' mean size, which leaves room for the strongest.</summary>
    private const float MeanSoft = 32;

    private readonly ConvolutionalCode code = new();
    private readonly ComplexPlanes channels = new(antennas, Ofdm.Subcarriers);
    private readonly ComplexPlanes terms = new(antennas, ExpansionBasis.AllTerms);
    private readonly ComplexPlanes work = new(2, Ofdm.Subcarriers);
    private readonly Planes gains = new(1, Ofdm.Subcarriers), powers = new(1, ExpansionBasis.AllTerms);
    private (Mcs Mcs, int Symbols) format = (Mcs.All[0], 0);
    private float[] received = [], combined = [];
    private short[] soft = [];
    private double phase;

    /// <summary>Starts a message, and returns the estimate's SNR on a subcarrier, summed over the antennas.</summary>
    /// <param name="estimate">By antenna, from least squares.</param>
    public double Begin(ComplexPlanes estimate, Mcs mcs, int symbols)
    {
        (format, phase) = ((mcs, symbols), 0);
        int bits = mcs.ChannelBits(symbols);
        if (received.Length < bits)
            (received, combined, soft) = (new float[bits], new float[2 * bits], new short[2 * bits]);
        double noise = Smooth(estimate);
        gains.All.Clear();
        for (int antenna = 0; antenna < antennas; antenna++)
            Vectors.AddPower(channels[antenna], gains[0]);
        return TensorPrimitives.Sum<float>(gains[0]) / Ofdm.Subcarriers / (noise + float.Epsilon);
    }

    /// <summary>Symbols must come in the order of their distance from the training.</summary>
    /// <param name="subcarriers">By antenna.</param>
    [MethodImpl(Lanes.Hot)]
    public void Take(int symbol, ComplexPlanes subcarriers)
    {
        ComplexSpan sum = work[0];
        sum.Clear();
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Vectors.MultiplyConjugate(channels[antenna], subcarriers[antenna], work[1]);
            Vectors.AddScaled(work[1], 1, sum);
        }
        Complex pilots = 0;
        for (int k = 0; k < Ofdm.Subcarriers; k++)
            pilots += ControlMapper.IsPilot(k) ? sum[k] : 0;
        phase += LoopGain * (pilots * Vectors.Phasor(-phase)).Phase;
        Vectors.Scale(sum, Vectors.Phasor(-phase), sum);

        (float unit, int half) = (ControlMapper.HalfSpacing(format.Mcs), format.Mcs.Bits / 2);
        for (int k = 0, at = format.Mcs.ChannelBits(symbol); k < Ofdm.Subcarriers; k++)
        {
            if (ControlMapper.IsPilot(k))
                continue;
            Demap(sum.Re[k], unit * gains[0][k], received.AsSpan(at, half));
            Demap(sum.Im[k], unit * gains[0][k], received.AsSpan(at + half, half));
            at += 2 * half;
        }
    }

    /// <summary>The likeliest message. Whether it is the true one is for the caller to check.</summary>
    [MethodImpl(Lanes.Hot)]
    public byte[] Decode()
    {
        byte[] message = new byte[format.Mcs.BytesIn(format.Symbols)];
        Span<float> sums = combined.AsSpan(0, ConvolutionalCode.CodedBits(message.Length));
        sums.Clear();
        for (var place = new BitInterleaver(format.Mcs, format.Symbols); place.MoveNext();)
            sums[place.Coded] += (1 - (2 * place.Flip)) * received[place.Channel];
        float scale = MeanSoft * sums.Length / (TensorPrimitives.SumOfMagnitudes<float>(sums) + 1e-20f);
        for (int bit = 0; bit < sums.Length; bit++)
            soft[bit] = (short)Math.Clamp(scale * sums[bit], -ConvolutionalCode.MostSoft, ConvolutionalCode.MostSoft);
        code.Decode(soft, message);
        return message;
    }

    /// <summary>Each soft bit is the distance from the nearest boundary at which that bit changes.</summary>
    private static void Demap(float value, float unit, Span<float> bits)
    {
        for (int bit = 0; bit < bits.Length; bit++)
            value = Math.Abs(bits[bit] = value) - (unit * (1 << (bits.Length - 1 - bit)));
    }

    /// <summary>A Wiener filter on each term of the basis expansion. Returns the estimate's noise.</summary>
    private double Smooth(ComplexPlanes estimate)
    {
        const int Kept = ExpansionBasis.MostTerms;
        double delay = DelayFit.Centroid(estimate);
        Span<float> weights = powers[0];
        weights.Clear();
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Ofdm.Delay(estimate[antenna], 1, -delay, work[0]);
            ExpansionBasis.OfWholeBand.Analyse(work[0], terms[antenna]);
            Vectors.AddPower(terms[antenna], weights);
        }
        float noise = TensorPrimitives.Sum<float>(weights[Kept..ExpansionBasis.AllTerms]) / ExpansionBasis.NoiseTerms;
        foreach (ref float weight in weights)
            weight = weight > noise ? 1 - (noise / weight) : 0;
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Vectors.Weigh(terms[antenna], weights, 1, terms[antenna]);
            ExpansionBasis.OfWholeBand.Synthesise(terms[antenna].Slice(0, Kept), channels[antenna]);
            Ofdm.Delay(channels[antenna], 1, delay, channels[antenna]);
        }
        return noise / antennas;
    }
}
