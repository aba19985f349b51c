using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Dsp.Estimation;

namespace VecComp.Dsp.Combining;

/// <summary>Designs the matched-filter or MMSE combiner for open-loop nodes with random beamformers.</summary>
internal sealed class OpenLoopCombinerDesign(
    IReadOnlyList<ComplexPlanes> beamformers, int receiveAntennas, Spreading spreading)
{
    private readonly SumSolver solver =
        new(beamformers.Count, spreading.Streams, receiveAntennas * spreading.Spread, spreading.Groups);
    private readonly ComplexPlanes effective = new(1, Combiner.SubcarrierRowLength);
    private readonly Planes whitening = new(1, Combiner.SubcarrierRowLength);

    public void Design(bool asInPaper, ChannelState channels, Combiner combiner)
    {
        if (asInPaper)
            Paper(channels, combiner);
        else
            Mmse(channels, combiner);
        Unwhiten(channels, combiner);
        TensorPrimitives.Add(
            combiner.Variance.All, Combiner.ErrorConcentration * (float)channels.GainError, combiner.Variance.All);
    }

    private void Mmse(ChannelState channels, Combiner combiner)
    {
        Span<float> scale = whitening[0][..Ofdm.Subcarriers];
        TensorPrimitives.Sqrt(channels.Disturbance, scale);
        TensorPrimitives.Divide(1, scale, scale);
        LoadEffectiveChannels(channels);
        solver.SolveMmse(channels.Present, combiner.Weights, combiner.Gain, combiner.Variance);
    }

    /// <summary>The paper's matched filter weights all subcarriers alike, so it uses their mean noise.</summary>
    private void Paper(ChannelState channels, Combiner combiner)
    {
        double disturbance = TensorPrimitives.Sum<float>(channels.Disturbance) / Ofdm.Subcarriers;
        whitening[0].Fill((float)(1 / Math.Sqrt(disturbance)));
        LoadEffectiveChannels(channels);
        double entryPower = channels.MeanPower / (disturbance * spreading.Streams);
        solver.SolvePaper(channels.Present, entryPower, combiner.Weights, combiner.Gain, combiner.Variance);
    }

    /// <summary>The effective channels G_k = H_k V_k on every subcarrier, whitened and cut into chips.</summary>
    [MethodImpl(Lanes.Hot)]
    private void LoadEffectiveChannels(ChannelState channels)
    {
        ComplexSpan product = effective[0];
        for (int node = 0, row = 0; node < channels.Nodes; node++)
        {
            for (int stream = 0; stream < spreading.Streams; stream++)
            {
                for (int to = 0; to < receiveAntennas; to++)
                {
                    int first = stream * channels.TransmitAntennas;
                    Vectors.Multiply(channels[node, 0, to], beamformers[node][first], product);
                    for (int from = 1; from < channels.TransmitAntennas; from++)
                        Vectors.MultiplyAdd(channels[node, from, to], beamformers[node][first + from], product);
                    for (int chip = 0; chip < spreading.Spread; chip++, row++)
                    {
                        Whiten(product.Slice(chip * spreading.Groups, solver.Channels.Stride), chip, 1,
                            solver.Channels[row]);
                    }
                }
            }
        }
    }

    private void Unwhiten(ChannelState channels, Combiner combiner)
    {
        for (int row = 0; row < combiner.Weights.Rows; row++)
        {
            (int antenna, int chip) = Math.DivRem(row % combiner.Dimensions, spreading.Spread);
            Whiten(combiner.Weights[row], chip, channels.AntennaScale[antenna], combiner.Weights[row]);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void Whiten(ComplexSpan source, int chip, float factor, ComplexSpan destination) =>
        Vectors.Weigh(source, whitening[0][(chip * spreading.Groups)..], factor, destination);
}
