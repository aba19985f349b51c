using System.Numerics;
using System.Numerics.Tensors;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Sync;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// Measures the residual precoding error from an aligned frame's <see cref="SharedPilots"/>: the common phase and
/// timing errors, which the combiner can correct, and each node's own gain error, which it cannot.
/// </summary>
internal sealed class AlignmentMonitor(ulong seed, int nodes, int receiveAntennas, Spreading spreading)
{
    private const int SmoothingSubcarriers = 6;

    private readonly int streams = spreading.Streams;
    private readonly ComplexPlanes[] pilots =
        [.. Enumerable.Range(0, nodes).Select(node => SharedPilots.OfNode(seed, node, spreading))];
    private readonly ComplexPlanes observed = new(SharedPilots.Symbols * spreading.Streams, Ofdm.Subcarriers);
    private readonly ComplexPlanes expected = new(SharedPilots.Symbols * spreading.Streams, Ofdm.Subcarriers);
    private readonly ComplexPlanes errors = new(SharedPilots.Symbols * spreading.Streams, Ofdm.Subcarriers);
    private readonly ComplexPlanes work = new(2, Ofdm.Subcarriers);
    private readonly Planes errorPower = new(1, Ofdm.Subcarriers);
    private readonly Planes noisePower = new(1, Ofdm.Subcarriers);
    private readonly Combiner corrected = new(receiveAntennas, spreading with { Spread = 1 });
    private readonly Complex[] blockGains = new Complex[PilotPlan.Blocks];
    private double delaySamples;

    public bool[] Present { get; } = new bool[nodes];

    /// <summary>Each node's gain against the common one: 1 when it is aligned, 0 when it is silent.</summary>
    public Complex[] NodeGains { get; } = new Complex[nodes];

    /// <summary>The common phase rotation from the first pilot block to the second.</summary>
    public double TurnRadians => (blockGains[1] / blockGains[0]).Phase;

    /// <summary>Takes every antenna's subcarriers in one pilot symbol.</summary>
    public void Observe(int symbol, ComplexPlanes subcarriers, Combiner combiner)
    {
        for (int stream = 0; stream < streams; stream++)
            combiner.Apply(subcarriers, stream, observed[(symbol * streams) + stream]);
    }

    /// <summary>
    /// Activity detection: starting from the granted senders, correlates each node's pilots with the residual of the
    /// common fit. Call once all pilot symbols have been observed. False if no node is detected.
    /// </summary>
    public bool Estimate(ReadOnlySpan<bool> senders, Combiner combiner)
    {
        senders.CopyTo(Present);
        for (bool settled = false; !settled;)
        {
            if (!FitCommon())
                return false;
            settled = true;
            double standardError = Math.Sqrt(Vectors.Energy(errors.All)) / errors.All.Length;
            for (int node = 0; node < nodes; node++)
            {
                Complex gain =
                    (Present[node] ? 1 : 0) + (Vectors.Dot(pilots[node].All, errors.All) / errors.All.Length);

                // A node's decision flips at most once, so the loop ends.
                bool contradicted = senders[node]
                    ? gain.Magnitude < 0.5 && standardError < 0.2
                    : gain.Magnitude > Math.Max(0.5, 4 * standardError);
                if (contradicted && Present[node] == senders[node])
                    (Present[node], settled) = (!senders[node], false);
                NodeGains[node] = Present[node] ? gain : 0;
            }
        }
        PredictVariance(combiner);
        return true;
    }

    /// <summary>The combiner corrected for the common gain and delay, at a position from 0 to 1 in the frame.</summary>
    public Combiner Follow(Combiner combiner, double position)
    {
        double magnitude = double.Lerp(blockGains[0].Magnitude, blockGains[1].Magnitude, position);
        Complex correction = Vectors.Phasor(blockGains[0].Phase + (TurnRadians * position)) / magnitude;
        for (int row = 0; row < combiner.Weights.Rows; row++)
            Ofdm.Delay(combiner.Weights[row], correction, delaySamples, corrected.Weights[row]);
        return corrected;
    }

    private bool FitCommon()
    {
        expected.All.Clear();
        for (int node = 0; node < nodes; node++)
        {
            if (Present[node])
                Vectors.AddScaled(pilots[node].All, 1, expected.All);
        }

        int rows = SharedPilots.SymbolsPerBlock * streams, length = rows * Ofdm.Subcarriers;
        delaySamples = 0;
        for (int block = 0; block < PilotPlan.Blocks; block++)
        {
            work[0].Clear();
            for (int row = block * rows; row < (block + 1) * rows; row++)
            {
                Vectors.MultiplyConjugate(expected[row], observed[row], work[1]);
                Vectors.AddScaled(work[1], 1, work[0]);
            }
            delaySamples += DelayFit.Of(work[0]).DelaySamples / PilotPlan.Blocks;
        }

        for (int row = 0; row < observed.Rows; row++)
            Ofdm.Delay(observed[row], 1, -delaySamples, errors[row]);
        for (int block = 0; block < PilotPlan.Blocks; block++)
        {
            ComplexSpan wanted = expected.All.Slice(block * length, length),
                error = errors.All.Slice(block * length, length);
            Complex overlap = Vectors.Dot(wanted, error);
            double energy = Vectors.Energy(wanted);
            if (!(overlap.Power() > energy * Vectors.Energy(error) / length * Significance.Threshold(1, 5)))
                return false;
            blockGains[block] = overlap / energy;
            Vectors.Mix(error, 1 / blockGains[block], wanted, -1, error);
        }
        return true;
    }

    private void PredictVariance(Combiner combiner)
    {
        corrected.Gain.All.Fill(1);
        if (spreading.Spread == RealSignalling.Spread)
            RealSignalling.Keep(errors.All);
        for (int stream = 0; stream < streams; stream++)
        {
            errorPower.All.Clear();
            for (int symbol = 0; symbol < SharedPilots.Symbols; symbol++)
                Vectors.AddPower(errors[(symbol * streams) + stream], errorPower[0]);

            Span<float> noise = noisePower[0];
            TensorPrimitives.Multiply(
                combiner.Variance[stream], (float)(1 / (blockGains[0] * blockGains[1]).Magnitude), noise);
            for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
            {
                int first = Math.Max(0, subcarrier - SmoothingSubcarriers);
                Range near = first..Math.Min(Ofdm.Subcarriers, subcarrier + SmoothingSubcarriers + 1);
                float excess = (TensorPrimitives.Sum(errorPower[0][near]) / SharedPilots.Symbols)
                    - TensorPrimitives.Sum(noise[near]);
                corrected.Variance[stream][subcarrier] =
                    noise[subcarrier] + (Combiner.ErrorConcentration * Math.Max(0, excess) / noise[near].Length);
            }
        }
    }
}
