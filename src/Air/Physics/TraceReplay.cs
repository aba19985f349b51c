using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using VecComp.Channels.Traces;
using VecComp.Dsp.Kernels;

namespace VecComp.Air.Physics;

/// <summary>
/// One node's share of a measured channel. If the file has a trace for each node, it gets its own as it is. If the file
/// has one link, each node gets it from another start time, around another centre frequency, and with another phase at
/// each of the computation point's antennas. Evenly spaced paths are fitted to the subcarriers by ridge regression.
/// </summary>
internal sealed class TraceReplay
{
    /// <summary>The paths span this share of the delays that the trace's subcarriers can tell apart.</summary>
    private const double DelayShare = 0.6;

    /// <summary>Or so many samples, which the cyclic prefix holds.</summary>
    private const double MostDelaySamples = 24;

    /// <summary>Of that span, the part before the mean delay.</summary>
    private const double EarlyShare = 1.0 / 3;

    private const double PathSpacingSamples = 0.75, Ridge = 1e-5;

    private readonly ChannelTrace trace;
    private readonly int link;
    private readonly double stepsPerSample;
    private readonly double firstStep;
    private readonly int[] subcarriers;
    private readonly Complex[] antennaPhases;

    /// <summary>By subcarrier, the taps that its unit gain stands for.</summary>
    private readonly ComplexPlanes fit;

    public TraceReplay(ChannelTrace trace, WorldSettings settings, Multipath multipath, string node)
    {
        (bool shared, double rate) = (trace.Summary.Nodes is null, settings.SampleRateHz);
        var random = SeededRandom.For(settings.Seed, $"trace {node}");
        (this.trace, link, stepsPerSample) =
            (trace, shared ? 0 : World.NodeIndex(node) ?? 0, 1 / (trace.StepSeconds * rate));
        firstStep = shared ? random.NextUniform(0, 2 * trace.Steps) : 0;
        double centreHz = ((trace.FrequenciesHz.Min() + trace.FrequenciesHz.Max()) / 2)
            + (shared ? random.NextUniform(-0.5, 0.5) * Math.Max(0, trace.Summary.SpareHz(rate) - trace.SpacingHz) : 0);
        antennaPhases =
            [.. Enumerable.Range(0, trace.Summary.ReceiveAntennas).Select(_ => shared ? random.NextPhase() : 1)];

        double OffsetHz(int subcarrier) => trace.FrequenciesHz[subcarrier] - centreHz;
        subcarriers = [.. Enumerable.Range(0, trace.FrequenciesHz.Count).OrderBy(index => Math.Abs(OffsetHz(index)))
            .TakeWhile((index, rank) => rank < 2 || Math.Abs(OffsetHz(index)) <= 0.55 * rate)];
        double firstDelay = trace.MeanDelaysSeconds[link] - (EarlyShare * multipath.Paths[^1].Delay / rate);
        var steering = Matrix<Complex>.Build.Dense(subcarriers.Length, multipath.Paths.Length, (row, path) =>
            Vectors.Phasor(
                -Math.Tau * OffsetHz(subcarriers[row]) * (firstDelay + (multipath.Paths[path].Delay / rate))));
        Matrix<Complex> gram = steering.ConjugateTransposeThisAndMultiply(steering);
        Matrix<Complex> amplitudes =
            (gram + (Ridge * gram.Trace() * Matrix<Complex>.Build.DenseIdentity(gram.RowCount)))
            .Solve(steering.ConjugateTranspose()) * Math.Sqrt(multipath.Paths.Length);
        fit = new ComplexPlanes(subcarriers.Length, multipath.Taps);
        foreach ((int path, int row, Complex amplitude) in amplitudes.EnumerateIndexed())
        {
            for (int tap = 0; tap < multipath.Taps; tap++)
                fit[row, tap] += amplitude * multipath.Pulses[path][tap];
        }
    }

    /// <summary>The paths that are fitted, all of one power, with their delays in samples.</summary>
    public static ProfilePath[] PathsFor(ChannelTrace trace, double sampleRateHz)
    {
        double span = Math.Min(DelayShare * sampleRateHz / trace.SpacingHz, MostDelaySamples);
        int gaps = (int)Math.Ceiling(span / PathSpacingSamples);
        return [.. Enumerable.Range(0, gaps + 1).Select(path => new ProfilePath(span * path / gaps, 0))];
    }

    public IFading Between(int nodeAntenna, int hubAntenna) => new Pair(this, nodeAntenna, hubAntenna);

    /// <summary>Interpolates between the trace's steps with a Catmull-Rom spline.</summary>
    private sealed class Pair(TraceReplay replay, int nodeAntenna, int hubAntenna) : IFading
    {
        private const int Kept = 8;

        private readonly ComplexPlanes steps = new(Kept, replay.fit.Length);
        private readonly long[] stepIndices = [.. Enumerable.Repeat(long.MinValue, Kept)];

        public bool Moves => replay.trace.Steps > 1;

        public void TapsAt(double time, ComplexSpan destination)
        {
            double position = replay.firstStep + (time * replay.stepsPerSample), u = position - Math.Floor(position);
            long step = (long)Math.Floor(position);
            ComplexSpan taps = destination.Slice(0, steps.Length);
            Vectors.Mix(Step(step - 1), -u * (1 - u) * (1 - u) / 2, Step(step), 1 + (u * u * ((1.5 * u) - 2.5)), taps);
            Vectors.AddScaled(Step(step + 1), u * (0.5 + (u * (2 - (1.5 * u)))), taps);
            Vectors.AddScaled(Step(step + 2), -u * u * (1 - u) / 2, taps);
        }

        private ComplexSpan Step(long index)
        {
            int slot = (int)(index & (Kept - 1)), step = TraceFilter.Mirror(index, replay.trace.Steps);
            ComplexSpan taps = steps[slot].Slice(0, steps.Length);
            if (stepIndices[slot] == index)
                return taps;
            stepIndices[slot] = index;
            taps.Clear();
            foreach ((int row, int subcarrier) in replay.subcarriers.Index())
            {
                Complex gain = replay.trace[replay.link, step, subcarrier, hubAntenna, nodeAntenna];
                Vectors.AddScaled(replay.fit[row].Slice(0, taps.Length), gain * replay.antennaPhases[hubAntenna], taps);
            }
            return taps;
        }
    }
}
