using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Dsp.Estimation;

/// <summary>
/// Estimates every node's channel and each antenna's noise from a frame's two pilot blocks. A node's combs are centred
/// on its mean delay and projected on the <see cref="ExpansionBasis"/>. Between the blocks its phase turns evenly, and
/// whatever else changed by more than noise changes linearly.
/// </summary>
internal sealed class ChannelEstimator
{
    private const int Teeth = PilotPlan.Teeth;
    private const int PresenceTerms = 8;
    private const int TurnTerms = 16;

    /// <summary>
    /// A straight line leaves 1/12 of its swing's power about its middle, and three times that at its ends.
    /// </summary>
    private const double HoldDivisor = 6;

    /// <summary>The noise on a coefficient of one block, once antennas have unit noise.</summary>
    private const double BlockNoise = 1.0 / (PilotPlan.Amplitude * PilotPlan.Amplitude);

    /// <summary>Rounding to 16 bits: the least noise that an antenna can have.</summary>
    private static readonly double NoiseFloor = OfdmModem.NoiseGain / (6.0 * Iq16.FullScale * Iq16.FullScale);

    private readonly PilotPlan pilots;
    private readonly int receiveAntennas;
    private readonly int pairsPerNode;
    private readonly ComplexPlanes references;
    private readonly ComplexPlanes[] blocks;
    private readonly ComplexPlanes ones = new(1, Ofdm.Subcarriers);
    private readonly ComplexPlanes work = new(2, Ofdm.Subcarriers);
    private readonly Planes energies = new(2, Teeth);
    private readonly double[] delays;
    private readonly PilotMeasurement[] soundings;
    private readonly double[] noise;

    // Over the noise: the power of all change from one pilot block to the other, and of what is not linear in it.
    private double motion;
    private double curvature;

    public ChannelEstimator(PilotPlan pilots, int receiveAntennas)
    {
        (this.pilots, this.receiveAntennas) = (pilots, receiveAntennas);
        pairsPerNode = pilots.TransmitAntennas * receiveAntennas;
        blocks = [new(pilots.Nodes * pairsPerNode, Teeth), new(pilots.Nodes * pairsPerNode, Teeth)];
        delays = new double[pilots.Nodes];
        soundings = new PilotMeasurement[pilots.Nodes];
        noise = new double[receiveAntennas];
        ones.Re.All.Fill(1);

        references = new ComplexPlanes(PilotPlan.Blocks * pilots.SymbolsPerBlock, Ofdm.Subcarriers);
        for (int block = 0; block < PilotPlan.Blocks; block++)
        {
            for (int node = 0; node < pilots.Nodes; node++)
            {
                for (int antenna = 0; antenna < pilots.TransmitAntennas; antenna++)
                {
                    pilots.WriteComb(block, node, antenna,
                        references[(block * pilots.SymbolsPerBlock) + pilots.SymbolOf(node, antenna)]);
                }
            }
        }
        Vectors.Scale(references.All, BlockNoise, references.All);
    }

    public ReadOnlySpan<PilotMeasurement> Nodes => soundings;

    /// <summary>Per antenna, the noise power on a subcarrier.</summary>
    public ReadOnlySpan<double> Noise => noise;

    /// <summary>
    /// For what share of the time between the pilot blocks the channels may be taken as constant, if that is to add at
    /// most <paramref name="share"/> to what disturbs them anyway.
    /// </summary>
    public double LongestHold(double share) => Math.Sqrt(HoldDivisor * share * (1 + curvature) / motion);

    /// <summary>Takes one antenna's subcarriers in one pilot symbol.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Observe(int block, int symbol, int receiveAntenna, ComplexSpan subcarriers)
    {
        ComplexSpan raw = work[0];
        Vectors.MultiplyConjugate(references[(block * pilots.SymbolsPerBlock) + symbol], subcarriers, raw);
        (int antenna, int group) = Math.DivRem(symbol, pilots.SymbolsPerAntenna);
        for (int comb = 0, node = group * PilotPlan.Combs; comb < PilotPlan.Combs && node < pilots.Nodes; comb++,
            node++)
        {
            ComplexSpan teeth = blocks[block][(node * pairsPerNode) + (antenna * receiveAntennas) + receiveAntenna];
            for (int tooth = 0; tooth < Teeth; tooth++)
            {
                teeth.Re[tooth] = raw.Re[(tooth * PilotPlan.Combs) + comb];
                teeth.Im[tooth] = raw.Im[(tooth * PilotPlan.Combs) + comb];
            }
        }
    }

    /// <summary>Call once every pilot symbol of every antenna has been observed.</summary>
    public void Estimate()
    {
        for (int node = 0; node < pilots.Nodes; node++)
            Project(node);
        MeasureNoise();
        motion = curvature = 0;
        for (int node = 0; node < pilots.Nodes; node++)
        {
            PilotMeasurement sounding = soundings[node] = Sound(node);
            if (!sounding.Present)
                continue;
            motion += sounding.Snr * ((sounding.TurnRadians * sounding.TurnRadians) + sounding.Change);

            // With Clarke's spectrum, a channel that changes by D bends away from the line by about D²/40.
            curvature += sounding.Snr * sounding.Change * sounding.Change / 40;
        }
    }

    /// <summary>The channels at one time.</summary>
    /// <param name="symbol">The time, in symbols from the start of the first pilot block.</param>
    /// <param name="blockSpacing">Symbols from the start of one pilot block to the start of the other.</param>
    /// <param name="heldSymbols">For how long these channels will be taken as constant.</param>
    public void Evaluate(double symbol, int blockSpacing, int heldSymbols, ChannelState state)
    {
        double held = (double)heldSymbols / blockSpacing, power = 0;
        double unmodelled = curvature + (motion * held * held / HoldDivisor);
        int present = 0;
        state.Disturbance.AsSpan().Clear();
        state.GainError = 0;
        for (int node = 0; node < pilots.Nodes; node++)
        {
            PilotMeasurement sounding = soundings[node];
            state.Present[node] = sounding.Present;
            double position = ((symbol - (pilots.SymbolsPerBlock / 2.0)) / blockSpacing) - 0.5;
            for (int antenna = 0; antenna < pilots.TransmitAntennas; antenna++)
            {
                Interpolate(
                    node, antenna, ((symbol - pilots.SymbolOf(node, antenna) - 0.5) / blockSpacing) - 0.5, state);
            }

            if (!sounding.Present)
                continue;

            double error = BlockNoise * (0.5 + (sounding.Change > 0 ? 2 * position * position : 0));
            TensorPrimitives.MultiplyAdd(
                ExpansionBasis.OfNode(node).NoiseGain(sounding.Terms), (float)error, state.Disturbance,
                state.Disturbance);
            state.GainError += error / (sounding.Snr * Teeth * pairsPerNode);
            power += sounding.Snr;
            present++;
        }

        TensorPrimitives.Add(state.Disturbance, (float)(1 + unmodelled), state.Disturbance);
        state.MeanPower = power / Math.Max(present, 1);
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
            state.AntennaScale[antenna] = (float)(1 / Math.Sqrt(noise[antenna]));
    }

    private ComplexSpan RowsOf(int block, int node) =>
        blocks[block].All.Slice(node * pairsPerNode * blocks[block].Stride, pairsPerNode * blocks[block].Stride);

    /// <summary>Replaces a node's teeth with their coefficients.</summary>
    private void Project(int node)
    {
        // The zeros that pad each row keep its last tooth from the next row's first.
        const double RadiansPerSample = Math.Tau * PilotPlan.Combs / Fft.Size;
        Complex slope = 0;
        for (int block = 0; block < PilotPlan.Blocks; block++)
        {
            ComplexSpan rows = RowsOf(block, node);
            slope += Vectors.Dot(rows.Slice(0, rows.Length - 1), rows.Slice(1, rows.Length - 1));
        }
        delays[node] = Ofdm.WindowAdvanceSamples
            - ((slope * Vectors.Phasor(RadiansPerSample * Ofdm.WindowAdvanceSamples)).Phase / RadiansPerSample);

        ComplexSpan ramp = work[0], centred = work[1];
        Ofdm.Delay(ones[0], 1, -delays[node], ramp);
        for (int tooth = 0; tooth < Teeth; tooth++)
            ramp.Set(tooth, ramp[(tooth * PilotPlan.Combs) + (node % PilotPlan.Combs)]);
        foreach (ComplexPlanes block in blocks)
        {
            for (int row = node * pairsPerNode; row < (node + 1) * pairsPerNode; row++)
            {
                Vectors.Multiply(block[row], ramp, centred);
                ExpansionBasis.OfNode(node).Analyse(centred, block[row]);
            }
        }
    }

    /// <summary>Antennas that could all have the same noise share one estimate of it.</summary>
    private void MeasureNoise()
    {
        int count = PilotPlan.Blocks * pilots.Nodes * pilots.TransmitAntennas * ExpansionBasis.NoiseTerms;
        Array.Clear(noise);
        foreach (ComplexPlanes block in blocks)
        {
            for (int row = 0; row < block.Rows; row++)
            {
                noise[row % receiveAntennas] +=
                    Vectors.Energy(block[row].Slice(ExpansionBasis.MostTerms, ExpansionBasis.NoiseTerms));
            }
        }

        double mean = TensorPrimitives.Sum<double>(noise) / receiveAntennas, alike = Significance.Threshold(count, 4);
        foreach (ref double power in noise.AsSpan())
        {
            power = Math.Max(NoiseFloor,
                (power > mean * alike || power < mean / alike / alike ? power : mean) / (count * BlockNoise));
        }
    }

    /// <summary>
    /// Replaces a node's two blocks with their mean and their difference, at unit noise and turned to meet.
    /// </summary>
    private PilotMeasurement Sound(int node)
    {
        Complex turn = 0;
        for (int pair = 0, row = node * pairsPerNode; pair < pairsPerNode; pair++, row++)
            turn += Vectors.Dot(blocks[0][row].Slice(0, TurnTerms), blocks[1][row]) / noise[pair % receiveAntennas];

        Span<float> mean = energies[0], difference = energies[1];
        energies.All.Clear();
        Complex halfTurn = Vectors.Phasor(turn.Phase / 2);
        for (int pair = 0, row = node * pairsPerNode; pair < pairsPerNode; pair++, row++)
        {
            ComplexSpan first = blocks[0][row], second = blocks[1][row];
            Complex forward = halfTurn / Math.Sqrt(noise[pair % receiveAntennas]), back = Complex.Conjugate(forward);
            Vectors.Mix(first, -forward, second, back, second);
            Vectors.Mix(first, forward, second, 0.5, first);
            Vectors.AddPower(first, mean);
            Vectors.AddPower(second, difference);
        }

        // A term is worth keeping when it brings more signal than noise (Stein's unbiased risk estimate).
        double meanNoise = pairsPerNode * BlockNoise / 2, worth = 0, bestWorth = double.MinValue;
        int terms = 0;
        for (int term = 0; term < ExpansionBasis.MostTerms; term++)
        {
            worth += mean[term] - (2 * meanNoise);
            if (worth > bestWorth)
                (bestWorth, terms) = (worth, term + 1);
        }

        double ownNoise =
            Math.Max(meanNoise, TensorPrimitives.Sum(mean[ExpansionBasis.MostTerms..]) / ExpansionBasis.NoiseTerms);
        bool present = TensorPrimitives.Sum(mean[..PresenceTerms])
            > PresenceTerms * ownNoise * Significance.Threshold(PresenceTerms * pairsPerNode, 6.5);
        double signal = Math.Max(double.Epsilon, TensorPrimitives.Sum(mean[..terms]) - (terms * meanNoise));
        double changed = TensorPrimitives.Sum(difference[..terms]), stillNoise = terms * 4 * ownNoise;
        bool moved = changed > stillNoise * Significance.Threshold(terms * pairsPerNode, 4);
        return new PilotMeasurement(
            present,
            delays[node] - Ofdm.WindowAdvanceSamples,
            signal / (Teeth * pairsPerNode),
            turn.Phase,
            moved ? (changed - stillNoise) / signal : 0,
            terms,
            signal / (signal + (terms * meanNoise)));
    }

    /// <param name="position">−½ at this antenna's first pilot and +½ at its second.</param>
    private void Interpolate(int node, int antenna, double position, ChannelState state)
    {
        PilotMeasurement sounding = soundings[node];
        ComplexSpan ramp = work[0], coefficients = work[1];

        // Noise makes an estimate look stronger than the channel is, and the sum would come out too small.
        Complex gain = sounding.Present ? sounding.Trust * Vectors.Phasor(sounding.TurnRadians * position) : 0;
        Ofdm.Delay(ones[0], gain, delays[node], ramp);
        for (int to = 0, row = (node * pairsPerNode) + (antenna * receiveAntennas); to < receiveAntennas; to++, row++)
        {
            ComplexSpan channel = state[node, antenna, to];
            Vectors.Mix(blocks[0][row], 1, blocks[1][row], sounding.Change > 0 ? position : 0, coefficients);
            ExpansionBasis.OfNode(node).Synthesise(coefficients.Slice(0, sounding.Terms), channel);
            Vectors.Multiply(channel, ramp, channel);
        }
    }
}
