using System.Runtime.CompilerServices;

namespace VecComp.Coding.Sections;

/// <summary>PAM slicer: rounds each dimension to a sum that the nodes present can reach, then joins digits.</summary>
internal sealed partial class DigitDecoder : ISectionDecoder
{
    private readonly DigitSection section;
    private readonly FrameSums sums;
    private readonly int firstSlot;
    private readonly Axis[] axes;
    private readonly double[][] totals;

    // [dimension][row], in the dimension's own steps.
    private readonly Planes wholes, errors;

    public DigitDecoder(DigitSection section, int firstSlot, FrameSums sums)
    {
        (this.section, this.firstSlot, this.sums) = (section, firstSlot, sums);
        wholes = new Planes(2 * section.Slots, sums.Capacity);
        errors = new Planes(2 * section.Slots, sums.Capacity);
        axes = new Axis[2 * section.Slots];
        axes.AsSpan().Fill(new Axis { Step = (float)section.Step });
        totals = new double[section.Digits.Count][];
        for (int index = 0; index < totals.Length; index++)
        {
            totals[index] = section.Digits[index] is { Place: 1 } lowest
                ? sums.Provide(lowest.Tally)
                : totals[index - 1];
        }
    }

    public void HardDecide(ComplexPlanes estimates, ReadOnlySpan<bool> senders, Planes residuals)
    {
        if (section.CountsNodes)
            axes[0] = new Axis { Step = (float)(section.Step * section.CountGain), Most = sums.Senders };
        for (int index = 0; index < totals.Length; index++)
            axes[section.FirstDigit + index] = AxisOf(section.Digits[index], senders);
        Lanes.Run(new RoundKernel(this, estimates, residuals));
        JoinDigits();
    }

    public void AssessReliability(Planes noiseVariances, Span<float> odds) =>
        Lanes.Run(new ReliabilityKernel(this, noiseVariances, odds));

    private void JoinDigits()
    {
        for (int index = 0; index < totals.Length; index++)
        {
            Span<double> total = totals[index].AsSpan(0, Lanes.Pad(sums.Rows));
            if (section.Digits[index].Place == 1)
                total.Clear();
            FrameSums.Accumulate(wholes[section.FirstDigit + index], section.Digits[index].Place, total);
        }
    }

    private Axis AxisOf(Digit digit, ReadOnlySpan<bool> senders)
    {
        var axis = new Axis { Step = (float)section.Step, Rounding = (float)DigitSection.RoundingVariance(digit) };
        if (digit.Tally.IsShared)
            return axis with { CentreEach = (float)digit.Centre(0), MostEach = digit.Largest(0) };
        double centre = 0, most = 0;
        for (int node = 0; node < senders.Length; node++)
        {
            if (senders[node])
                (centre, most) = (centre + digit.Centre(node), most + digit.Largest(node));
        }
        return axis with { Centre = (float)centre, Most = (float)most, NodesNeeded = sums.Senders };
    }

    // With n nodes in a row, estimate/Step + Centre + n·CentreEach is a whole number from 0 to Most + n·MostEach.
    // With fewer than NodesNeeded the centre is unknown, and so is the number, unless absent nodes sent their fillers.
    private readonly record struct Axis(
        float Step, float Centre, float CentreEach, float Most, float MostEach, float NodesNeeded, float Rounding);

    private readonly struct RoundKernel(DigitDecoder decoder, ComplexPlanes estimates, Planes residuals) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            DigitDecoder d = decoder;
            Span<float> counts = d.sums.Counts;
            for (int dimension = 0; dimension < d.axes.Length; dimension++)
            {
                Axis axis = d.axes[dimension];
                int slot = d.firstSlot + (dimension / 2);
                bool real = dimension % 2 == 0;
                Span<float> received = (real ? estimates.Re : estimates.Im)[slot], residual = residuals[slot];
                Span<float> wholes = d.wholes[dimension], errors = d.errors[dimension];
                T step = T.Broadcast(axis.Step), scale = T.Broadcast(1 / axis.Step);
                for (int row = 0; row < d.sums.Rows; row += T.Count)
                {
                    T count = T.Load(counts, row);
                    T centre = T.MultiplyAdd(count, T.Broadcast(axis.CentreEach), T.Broadcast(axis.Centre));
                    T most = T.MultiplyAdd(count, T.Broadcast(axis.MostEach), T.Broadcast(axis.Most));
                    T estimate = Evidence.Finite(T.MultiplyAdd(T.Load(received, row), scale, centre));
                    T whole = T.Min(T.Max(T.Round(estimate), default), most);
                    whole.Store(wholes, row);
                    (estimate - whole).Store(errors, row);

                    // Where the number is unknown, the first slot's residual stands in as a sample of the noise.
                    T miss = (estimate - whole) * step;
                    T standIn = T.Load(residuals[0], row) * T.Broadcast(slot == 0 ? 1 : 0.5f);
                    T square = T.IfLess(count, T.Broadcast(axis.NodesNeeded), standIn, miss * miss);
                    (real ? square : square + T.Load(residual, row)).Store(residual, row);
                }
                if (dimension < d.section.FirstDigit)
                    wholes.CopyTo(counts);
            }
        }
    }

    private readonly ref struct ReliabilityKernel(DigitDecoder decoder, Planes noiseVariances, Span<float> odds)
        : IKernel
    {
        private readonly Span<float> odds = odds;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            DigitDecoder d = decoder;
            float limit = Evidence.ChiSquaredLimit(d.axes.Length);
            T half = T.Broadcast(0.5f);
            for (int row = 0; row < d.sums.Rows; row += T.Count)
            {
                T count = T.Load(d.sums.Counts, row), chiSquared = default, total = T.Load(odds, row);
                for (int dimension = 0; dimension < d.axes.Length; dimension++)
                {
                    T error = T.Load(d.errors[dimension], row), needed = T.Broadcast(d.axes[dimension].NodesNeeded);
                    chiSquared += T.IfLess(count, needed, default, error * error / Variance<T>(dimension, row));
                }
                T inflation = Evidence.Inflation(chiSquared, d.axes.Length, limit);
                for (int dimension = 0; dimension < d.axes.Length; dimension++)
                {
                    ref readonly Axis axis = ref d.axes[dimension];
                    T precision = T.Broadcast(1) / (Variance<T>(dimension, row) * inflation);
                    T error = T.Load(d.errors[dimension], row), whole = T.Load(d.wholes[dimension], row);
                    T most = T.MultiplyAdd(count, T.Broadcast(axis.MostEach), T.Broadcast(axis.Most));
                    T neighbours = T.IfLess(whole, most, Evidence.Odds((half - error) * precision), default)
                        + T.IfLess(half, whole, Evidence.Odds((half + error) * precision), default);
                    total = Evidence.Either(total, T.IfLess(count, T.Broadcast(axis.NodesNeeded), default, neighbours));
                }
                total.Store(odds, row);
            }
        }

        [MethodImpl(Lanes.Inline)]
        private T Variance<T>(int dimension, int row)
            where T : struct, ILanes<T>
        {
            ref readonly Axis axis = ref decoder.axes[dimension];
            return T.MultiplyAdd(
                T.Load(noiseVariances[decoder.firstSlot + (dimension / 2)], row),
                T.Broadcast(0.5f / (axis.Step * axis.Step)),
                T.Broadcast(axis.Rounding + 1e-9f));
        }
    }
}
