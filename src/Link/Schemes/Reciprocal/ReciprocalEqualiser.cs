using System.Numerics;
using System.Numerics.Tensors;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Applies the calibrated, seeded combiner, follows the common gain and phase, and keeps the real parts.
/// </summary>
internal sealed class ReciprocalEqualiser : ISumEqualiser
{
    /// <summary>Groups to either side whose pilots count in a group's variance.</summary>
    private const int SmoothingGroups = 4;

    /// <summary>
    /// A node's gain error is the same in every slot, so it falls in the few dimensions where readings agree. This is
    /// how much more that weighs than its share of the residual, unless only the mean square error matters.
    /// </summary>
    private const float GainErrorWeight = 4;

    private readonly Demodulator demodulator;
    private readonly Spreading real;

    /// <summary>The real values in a symbol.</summary>
    private readonly int parts;

    private readonly float gainErrorWeight;
    private readonly ComplexPlanes directions;
    private readonly Combiner combiner;
    private readonly PilotFit fit;
    private readonly ComplexPlanes output;
    private readonly Planes byGroup;
    private Combiner? calibration;
    private Complex correction;

    public ReciprocalEqualiser(ReceiverFrontEnd frontEnd, Spreading spreading)
    {
        LinkPlan link = frontEnd.Link;
        (demodulator, real) = (frontEnd.Demodulator, ReciprocalScheme.RealStreams(spreading));
        (parts, gainErrorWeight) = (link.Code.IsReal ? 1 : 2, link.Code.IsTolerant ? 0 : GainErrorWeight);
        directions = ReciprocalScheme.Directions(link, spreading);
        combiner = new Combiner(link.ReceiveAntennas, real);
        fit = new PilotFit(
            [.. Enumerable.Range(0, link.Nodes).Select(node => ReciprocalScheme.Pilots(link, node, spreading))]);
        (output, byGroup) = (new ComplexPlanes(1, real.Groups), new Planes(3, real.Groups));
    }

    private Span<float> Noise => byGroup[0][..real.Groups];

    private Span<float> Variances => byGroup[1][..real.Groups];

    public void Equalise(Capture capture, DataRound round, SymbolEstimates estimates, Span<bool> heard)
    {
        FramePlan frame = estimates.Frame;
        if (round.Combiner != calibration)
            Calibrate(calibration = round.Combiner!);
        demodulator.Assume(capture);
        for (int symbol = 0, at = 0; symbol < PilotPlan.Blocks * frame.BlockSymbols; symbol++)
        {
            ComplexPlanes subcarriers =
                demodulator.Symbol(frame.PilotSymbol(symbol / frame.BlockSymbols, symbol % frame.BlockSymbols));
            for (int stream = 0; stream < real.Streams; stream++, at += real.Groups)
            {
                combiner.Apply(subcarriers, stream, output[0]);
                output[0].Slice(0, real.Groups).CopyTo(fit.Observed.Slice(at, real.Groups));
            }
        }
        if (!fit.Estimate(round.Senders))
            return;
        fit.Present.CopyTo(heard);
        PredictVariances();

        (Complex first, Complex last) = (fit.BlockGains[0], fit.BlockGains[1]);
        for (int symbol = 0; symbol < frame.DataSymbols; symbol++)
        {
            double way = (symbol + ((frame.BlockSymbols + 1) / 2.0)) / frame.BlockSpacing;
            correction = Vectors.Phasor(-first.Phase - (way * (last / first).Phase))
                / (Math.Sqrt(parts) * double.Lerp(first.Magnitude, last.Magnitude, way));
            Combine(symbol, demodulator.Symbol(frame.FirstDataSymbol + symbol), estimates);
        }
    }

    public void Combine(int dataSymbol, ComplexPlanes subcarriers, SymbolEstimates estimates)
    {
        for (int stream = 0, groups = real.Groups; stream < real.Streams; stream++)
        {
            (int place, int part) = Math.DivRem((dataSymbol * real.Streams) + stream, parts);
            int at = place * groups;
            combiner.Apply(subcarriers, stream, output[0]);
            Vectors.Scale(output[0], correction, output[0]);
            output.Re[0][..groups].CopyTo((part == 0 ? estimates.Sums.Re : estimates.Sums.Im)[at..]);
            if (parts == 1)
                estimates.Sums.Im.Slice(at, groups).Clear();
            TensorPrimitives.Multiply(Variances, 2f / parts, estimates.Variances[at..]);
            estimates.Gains.Slice(at, groups).Fill(1);
        }
    }

    /// <summary>
    /// With the common gain in it. Against the others alone, what all nodes' loops do together would go unmeasured, and
    /// their extrapolation would make it grow without bound.
    /// </summary>
    public NodeMeasurement Measure(int node)
    {
        Complex gain = fit.NodeGains[node] * (fit.BlockGains[0] + fit.BlockGains[1]) / 2;
        return new NodeMeasurement(Heard: true, PhaseErrorRadians: gain.Phase, Amplitude: gain.Magnitude);
    }

    private void Calibrate(Combiner antennas)
    {
        Noise.Clear();
        for (int row = 0; row < combiner.Weights.Rows; row++)
        {
            (int direction, int chip) = Math.DivRem(row, real.Spread);
            Vectors.Multiply(
                directions[direction].Slice(chip * real.Groups, real.Groups),
                antennas.Weights[direction % antennas.Dimensions].Slice(chip * real.Groups, real.Groups),
                combiner.Weights[row].Slice(0, real.Groups));
        }
        for (int chip = 0; chip < real.Spread; chip++)
        {
            TensorPrimitives.MultiplyAdd(
                antennas.Variance[0].Slice(chip * real.Groups, real.Groups), 1f / real.Spread, Noise, Noise);
        }
    }

    /// <summary>A symbol is two real values, each divided by √2, so its variance is that of one.</summary>
    private void PredictVariances()
    {
        double gainErrors = 0;
        for (int node = 0; node < fit.Present.Length; node++)
            gainErrors += fit.Present[node] ? Math.Pow(fit.NodeGains[node].Real - 1, 2) : 0;

        Span<float> squares = byGroup[2][..real.Groups];
        squares.Clear();
        for (int at = 0; at < fit.Errors.Length; at += real.Groups)
        {
            TensorPrimitives.MultiplyAdd(
                fit.Errors.AsSpan(at, real.Groups), fit.Errors.AsSpan(at, real.Groups), squares, squares);
        }
        float perNoise = (float)(0.5 / (fit.BlockGains[0] * fit.BlockGains[1]).Magnitude);
        float samples = fit.Errors.Length / real.Groups, mean = TensorPrimitives.Sum(squares) / fit.Errors.Length;
        for (int group = 0; group < real.Groups; group++)
        {
            Span<float> near =
                squares[Math.Max(0, group - SmoothingGroups)..Math.Min(real.Groups, group + SmoothingGroups + 1)];
            float measured = Math.Max(mean, TensorPrimitives.Sum(near) / (near.Length * samples));
            Variances[group] = Math.Max(measured, Noise[group] * perNoise) + (gainErrorWeight * (float)gainErrors);
        }
    }
}
