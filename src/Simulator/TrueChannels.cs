using VecComp.Air;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Transceiver.Node;

namespace VecComp.Simulator;

internal enum ChannelKnowledge
{
    Pilots,
    Perfect,
}

/// <summary>Perfect CSI: the simulated channels, with the gain, delay and phase of each node's burst.</summary>
internal sealed class TrueChannels : IChannelOracle
{
    private readonly MemoryTestbed testbed;

    /// <summary>By node, oldest first. Rounds overlap, so a frame may be received after later ones were sent.</summary>
    private readonly Queue<SentBurst>[] bursts;

    public TrueChannels(MemoryTestbed testbed)
    {
        (this.testbed, bursts) = (testbed, [.. testbed.Nodes.Select(_ => new Queue<SentBurst>())]);
        testbed.Sent += (node, burst) =>
        {
            bursts[node].Enqueue(burst);
            if (bursts[node].Count > RoundTiming.MostRoundsAhead)
                bursts[node].Dequeue();
        };
    }

    public void Tell(long windowSample, ChannelState state)
    {
        Station receiver = testbed.Radio.Station;
        double scale = 1 / Math.Sqrt(receiver.SubcarrierNoisePower), power = 0;
        state.AntennaScale.AsSpan().Fill((float)scale);
        state.Disturbance.AsSpan().Fill(1);
        state.GainError = 0;
        SentBurst?[] begun = [.. testbed.Nodes.Select((node, index) => bursts[index].LastOrDefault(burst =>
            burst.Timing.StartSample <= receiver.Origin(node.Radio.Station, windowSample)))];
        long round = begun.Max(burst => burst?.Round ?? 0);
        for (int node = 0; node < state.Nodes; node++)
        {
            state.Present[node] = begun[node]?.Round == round;
            power += Tell(node, state.Present[node] ? begun[node] : null, windowSample, scale, state);
        }
        state.MeanPower = power / Math.Max(1, state.Present.Count(true));
    }

    /// <summary>Returns the node's mean power over the noise.</summary>
    private double Tell(int node, SentBurst? burst, long windowSample, double scale, ChannelState state)
    {
        Station receiver = testbed.Radio.Station, sender = testbed.Nodes[node].Radio.Station;
        BurstTiming timing = burst?.Timing ?? default;
        double amplitude = scale * (burst?.Amplitude ?? 0);
        double position = receiver.Origin(sender, windowSample) - timing.StartSample;
        double symbolStart = Math.Floor(position / Ofdm.SymbolSamples) * Ofdm.SymbolSamples;
        double lag =
            position - symbolStart - Ofdm.PrefixSamples - timing.DelayAt(symbolStart + (Ofdm.SymbolSamples / 2));
        double middle = (Fft.Size - 1) / 2.0;
        for (int pair = 0; pair < state.TransmitAntennas * state.ReceiveAntennas; pair++)
        {
            (int from, int to) = Math.DivRem(pair, state.ReceiveAntennas);
            receiver.TrueChannel(sender, from, to, windowSample + middle, state[node, from, to]);
            Ofdm.Delay(state[node, from, to], amplitude * Vectors.Phasor(timing.PhaseAt(position + middle)), -lag,
                state[node, from, to]);
        }
        return amplitude * amplitude * receiver.MeanPowerGain(sender);
    }
}
