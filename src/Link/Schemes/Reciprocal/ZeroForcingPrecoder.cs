using System.Numerics.Tensors;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Inverts a node's channel toward the seeded combiner, for one spreading. The inverse is found for the frame's start
/// and end, and interpolated between them. A precoder is the combiner of the transposed channel, so the receiver's
/// <see cref="SumSolver"/> finds it, with a lane for each group.
/// </summary>
internal sealed class ZeroForcingPrecoder
{
    /// <summary>
    /// Regularisation, against the mean power of a stream's channel. It tames the rare singular group.
    /// </summary>
    private const double Loading = 1e-3;

    /// <summary>Symbols that share one interpolated precoder.</summary>
    private const int HeldSymbols = 4;

    private readonly int antennas, receiveAntennas;
    private readonly Spreading real;
    private readonly ComplexPlanes directions;
    private readonly SumSolver solver;
    private readonly ComplexPlanes solved;
    private readonly Planes gains, variances;
    private readonly ComplexPlanes channels;
    private readonly ComplexPlanes work = new(3, Ofdm.Subcarriers);

    /// <summary>At the frame's start, at its end, and now. Each is [stream · antennas + antenna][subcarrier].</summary>
    private readonly ComplexPlanes[] weights;

    public ZeroForcingPrecoder(LinkPlan link, Spreading spreading)
    {
        (antennas, receiveAntennas) = (link.TransmitAntennas, link.ReceiveAntennas);
        (real, directions) = (ReciprocalScheme.RealStreams(spreading), ReciprocalScheme.Directions(link, spreading));
        solver = new SumSolver(1, real.Streams, antennas * real.Spread, real.Groups);
        solved = new ComplexPlanes(solver.Channels.Rows, real.Groups);
        (gains, variances) = (new Planes(real.Streams, real.Groups), new Planes(real.Streams, real.Groups));
        channels = new ComplexPlanes(antennas * receiveAntennas, Ofdm.Subcarriers);
        weights = [.. Enumerable.Range(0, 3).Select(_ => new ComplexPlanes(real.Streams * antennas, Ofdm.Subcarriers))];
    }

    /// <summary>Returns the mean power that unit gain takes.</summary>
    /// <param name="end">0 for the frame's start, and 1 for its end.</param>
    /// <param name="coefficients">Of the downlink channels.</param>
    /// <param name="calibration">For each of the node's antennas.</param>
    public double Design(int end, ComplexPlanes coefficients, ComplexPlanes calibration)
    {
        for (int pair = 0; pair < channels.Rows; pair++)
        {
            ExpansionBasis.OfWholeBand.Synthesise(
                coefficients[pair].Slice(0, ExpansionBasis.MostTerms), channels[pair]);
            Vectors.Multiply(channels[pair], calibration[pair / receiveAntennas], channels[pair]);
        }
        double scale = Math.Sqrt(receiveAntennas * Ofdm.Subcarriers / (Loading * Vectors.Energy(channels.All)));
        for (int row = 0; row < weights[end].Rows; row++)
        {
            (int stream, int own) = Math.DivRem(row, antennas);
            work[0].Clear();
            for (int antenna = 0; antenna < receiveAntennas; antenna++)
            {
                Vectors.MultiplyConjugate(
                    channels[(own * receiveAntennas) + antenna], directions[(stream * receiveAntennas) + antenna],
                    work[1]);
                Vectors.AddScaled(work[1], scale, work[0]);
            }
            for (int chip = 0; chip < real.Spread; chip++)
                Chip(work[0], chip).CopyTo(solver.Channels[(row * real.Spread) + chip]);
        }

        solver.SolveMmse([true], solved, gains, variances);
        for (int row = 0; row < solved.Rows; row++)
        {
            Vectors.Scale(
                solved[row].Slice(0, real.Groups), scale, Chip(weights[end][row / real.Spread], row % real.Spread));
        }
        return Vectors.Energy(weights[end].All) / (real.Groups * real.Spread);
    }

    /// <summary>Precodes a grid in place. Each OFDM symbol's first row holds its symbols, stream by stream.</summary>
    public void Apply(ComplexPlanes grid)
    {
        ComplexSpan symbols = work[0];
        Span<float> chips = work.Re[2];
        for (int symbol = 0, count = grid.Rows / antennas; symbol < count; symbol++)
        {
            if (symbol % HeldSymbols == 0)
            {
                double way = (symbol + (Math.Min(HeldSymbols, count - symbol) / 2.0)) / count;
                Vectors.Mix(
                    weights[0].All, Math.Sqrt(2) * (1 - way), weights[1].All, Math.Sqrt(2) * way, weights[2].All);
            }
            grid[symbol * antennas].CopyTo(symbols);
            grid[symbol * antennas].Clear();
            for (int stream = 0; stream < real.Streams; stream++)
            {
                Span<float> values =
                    (stream % 2 == 0 ? symbols.Re : symbols.Im).Slice(stream / 2 * real.Groups, real.Groups);
                for (int chip = 0; chip < real.Spread; chip++)
                    values.CopyTo(chips[(chip * real.Groups)..]);
                for (int own = 0; own < antennas; own++)
                {
                    ComplexSpan weight = weights[2][(stream * antennas) + own], sent = grid[(symbol * antennas) + own];
                    TensorPrimitives.MultiplyAdd(weight.Re, chips, sent.Re, sent.Re);
                    TensorPrimitives.MultiplyAdd(weight.Im, chips, sent.Im, sent.Im);
                }
            }
        }
    }

    private ComplexSpan Chip(ComplexSpan subcarriers, int chip) => subcarriers.Slice(chip * real.Groups, real.Groups);
}
