using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Estimation;

/// <summary>
/// Pilot-aided estimation of every node's channel and each antenna's noise, by basis expansion. A node's mean delay is
/// removed, and its pilots are projected on the <see cref="ExpansionBasis"/>. Between the frame's two pilot blocks, its
/// common phase (residual CFO) and any other significant change are interpolated linearly.
/// </summary>
internal sealed class ChannelEstimator
{
    private const int PilotsPerComb = PilotPlan.PilotsPerComb;
    private const int PresenceTerms = 8;
    private const int PhaseTerms = 16;

    /// <summary>
    /// Ignoring a linear change of power D leaves an error of D/12 on average and D/4 at the ends; this lies between.
    /// </summary>
    private const double HoldDivisor = 6;

    /// <summary>The noise variance of one block's coefficient, once antennas are scaled to unit noise.</summary>
    private const double BlockNoise = 1.0 / (PilotPlan.Amplitude * PilotPlan.Amplitude);

    /// <summary>16-bit quantisation noise: the least that an antenna can have.</summary>
    private static readonly double NoiseFloor = OfdmModem.NoiseGain / (6.0 * Iq16.FullScale * Iq16.FullScale);

    private readonly PilotPlan pilots;
    private readonly int receiveAntennas;
    private readonly int pairsPerNode;
    private readonly ComplexPlanes references;
    private readonly ComplexPlanes[] blocks;
    private readonly ComplexPlanes ones = new(1, Ofdm.Subcarriers);
    private readonly ComplexPlanes work = new(2, Ofdm.Subcarriers);
    private readonly Planes energies = new(2, PilotsPerComb);
    private readonly double[] delays;
    private readonly PilotMeasurement[] measurements;
    private readonly double[] noise;

    // Relative to the noise: the power of the channels' change between the pilot blocks, and of its nonlinear part.
    private double motion;
    private double curvature;

    public ChannelEstimator(PilotPlan pilots, int receiveAntennas)
    {
        (this.pilots, this.receiveAntennas) = (pilots, receiveAntennas);
        pairsPerNode = pilots.TransmitAntennas * receiveAntennas;
        blocks = [new(pilots.Nodes * pairsPerNode, PilotsPerComb), new(pilots.Nodes * pairsPerNode, PilotsPerComb)];
        delays = new double[pilots.Nodes];
        measurements = new PilotMeasurement[pilots.Nodes];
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

    public ReadOnlySpan<PilotMeasurement> Nodes => measurements;

    /// <summary>Per antenna, the noise power on a subcarrier.</summary>
    public ReadOnlySpan<double> Noise => noise;

    /// <summary>
    /// Coherence time, as a fraction of the pilot blocks' spacing: how long the channels may be taken as constant if
    /// that is to add at most <paramref name="share"/> to the noise and interpolation error.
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
            ComplexSpan received = blocks[block][(node * pairsPerNode) + (antenna * receiveAntennas) + receiveAntenna];
            for (int pilot = 0; pilot < PilotsPerComb; pilot++)
            {
                received.Re[pilot] = raw.Re[(pilot * PilotPlan.Combs) + comb];
                received.Im[pilot] = raw.Im[(pilot * PilotPlan.Combs) + comb];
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
            PilotMeasurement measured = measurements[node] = Measure(node);
            if (!measured.Present)
                continue;
            motion += measured.Snr * ((measured.TurnRadians * measured.TurnRadians) + measured.Change);

            // With Clarke's Doppler spectrum, a change of power D leaves an interpolation error of about D²/40.
            curvature += measured.Snr * measured.Change * measured.Change / 40;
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
            PilotMeasurement measured = measurements[node];
            state.Present[node] = measured.Present;
            double position = ((symbol - (pilots.SymbolsPerBlock / 2.0)) / blockSpacing) - 0.5;
            for (int antenna = 0; antenna < pilots.TransmitAntennas; antenna++)
            {
                Interpolate(
                    node, antenna, ((symbol - pilots.SymbolOf(node, antenna) - 0.5) / blockSpacing) - 0.5, state);
            }

            if (!measured.Present)
                continue;

            double error = BlockNoise * (0.5 + (measured.Change > 0 ? 2 * position * position : 0));
            TensorPrimitives.MultiplyAdd(
                ExpansionBasis.OfNode(node).NoiseGain(measured.Terms), (float)error, state.Disturbance,
                state.Disturbance);
            state.GainError += error / (measured.Snr * PilotsPerComb * pairsPerNode);
            power += measured.Snr;
            present++;
        }

        TensorPrimitives.Add(state.Disturbance, (float)(1 + unmodelled), state.Disturbance);
        state.MeanPower = power / Math.Max(present, 1);
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
            state.AntennaScale[antenna] = (float)(1 / Math.Sqrt(noise[antenna]));
    }

    private ComplexSpan RowsOf(int block, int node) =>
        blocks[block].All.Slice(node * pairsPerNode * blocks[block].Stride, pairsPerNode * blocks[block].Stride);

    /// <summary>Removes a node's mean delay, and replaces its pilots with their basis coefficients.</summary>
    private void Project(int node)
    {
        // Delay is the phase slope between adjacent pilots. Zero padding keeps the rows from mixing.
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
        for (int pilot = 0; pilot < PilotsPerComb; pilot++)
            ramp.Set(pilot, ramp[(pilot * PilotPlan.Combs) + (node % PilotPlan.Combs)]);
        foreach (ComplexPlanes block in blocks)
        {
            for (int row = node * pairsPerNode; row < (node + 1) * pairsPerNode; row++)
            {
                Vectors.Multiply(block[row], ramp, centred);
                ExpansionBasis.OfNode(node).Analyse(centred, block[row]);
            }
        }
    }

    /// <summary>Noise from the terms that hold no signal, pooled over antennas with similar noise.</summary>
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

        double mean = TensorPrimitives.Sum<double>(noise) / receiveAntennas, limit = Significance.Threshold(count, 4);
        foreach (ref double power in noise.AsSpan())
        {
            power = Math.Max(NoiseFloor,
                (power > mean * limit || power < mean / limit / limit ? power : mean) / (count * BlockNoise));
        }
    }

    /// <summary>
    /// Detects a node and chooses its model order. Its two blocks are whitened, rotated to a common phase, and replaced
    /// with their mean and their difference.
    /// </summary>
    private PilotMeasurement Measure(int node)
    {
        Complex product = 0;
        for (int pair = 0, row = node * pairsPerNode; pair < pairsPerNode; pair++, row++)
            product += Vectors.Dot(blocks[0][row].Slice(0, PhaseTerms), blocks[1][row]) / noise[pair % receiveAntennas];

        Span<float> mean = energies[0], difference = energies[1];
        energies.All.Clear();
        Complex halfway = Vectors.Phasor(product.Phase / 2);
        for (int pair = 0, row = node * pairsPerNode; pair < pairsPerNode; pair++, row++)
        {
            ComplexSpan first = blocks[0][row], second = blocks[1][row];
            Complex forward = halfway / Math.Sqrt(noise[pair % receiveAntennas]), back = Complex.Conjugate(forward);
            Vectors.Mix(first, -forward, second, back, second);
            Vectors.Mix(first, forward, second, 0.5, first);
            Vectors.AddPower(first, mean);
            Vectors.AddPower(second, difference);
        }

        // Model order by Stein's unbiased risk estimate: a term is kept if it brings more signal than noise.
        double meanNoise = pairsPerNode * BlockNoise / 2, benefit = 0, bestBenefit = double.MinValue;
        int terms = 0;
        for (int term = 0; term < ExpansionBasis.MostTerms; term++)
        {
            benefit += mean[term] - (2 * meanNoise);
            if (benefit > bestBenefit)
                (bestBenefit, terms) = (benefit, term + 1);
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
            signal / (PilotsPerComb * pairsPerNode),
            product.Phase,
            moved ? (changed - stillNoise) / signal : 0,
            terms,
            signal / (signal + (terms * meanNoise)));
    }

    /// <param name="position">−½ at this antenna's first pilot and +½ at its second.</param>
    private void Interpolate(int node, int antenna, double position, ChannelState state)
    {
        PilotMeasurement measured = measurements[node];
        ComplexSpan ramp = work[0], coefficients = work[1];

        // Wiener shrinkage: noise inflates an estimate's power, which would bias the combined sum low.
        Complex gain = measured.Present ? measured.Trust * Vectors.Phasor(measured.TurnRadians * position) : 0;
        Ofdm.Delay(ones[0], gain, delays[node], ramp);
        for (int to = 0, row = (node * pairsPerNode) + (antenna * receiveAntennas); to < receiveAntennas; to++, row++)
        {
            ComplexSpan channel = state[node, antenna, to];
            Vectors.Mix(blocks[0][row], 1, blocks[1][row], measured.Change > 0 ? position : 0, coefficients);
            ExpansionBasis.OfNode(node).Synthesise(coefficients.Slice(0, measured.Terms), channel);
            Vectors.Multiply(channel, ramp, channel);
        }
    }
}
