using System.Runtime.CompilerServices;
using VecComp.Coding.Functions;

namespace VecComp.Coding.Sections;

/// <summary>Minimum-distance decoder: finds the nearest histogram that the senders could have made.</summary>
internal sealed partial class HistogramDecoder : ISectionDecoder
{
    private readonly HistogramSection section;
    private readonly FrameSums sums;
    private readonly int firstSlot, slots, levels;
    private readonly ComplexPlanes spreading;
    private readonly (Tally Tally, double[] Total)[] tallies;

    // [level][row], in nodes. An odd number of levels leaves a last plane that holds only noise.
    private readonly Planes counts, errors;

    public HistogramDecoder(HistogramSection section, int firstSlot, FrameSums sums)
    {
        (this.section, this.firstSlot, this.sums) = (section, firstSlot, sums);
        (slots, levels) = (section.Slots, section.Alphabet.Levels);
        sums.Histogram = counts = new Planes(2 * slots, sums.Capacity);
        errors = new Planes(2 * slots, sums.Capacity);
        tallies = [.. section.Tallies.Select(tally => (tally, sums.Provide(tally)))];
        spreading = new ComplexPlanes(slots, slots);
        for (int bin = 0; bin < slots; bin++)
        {
            for (int slot = 0; slot < slots; slot++)
                spreading[bin, slot] = section.Spreading(bin, slot);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void HardDecide(ComplexPlanes estimates, ReadOnlySpan<bool> senders, Planes residuals)
    {
        Lanes.Run(new RoundKernel(this, estimates));
        Lanes.Run(new BalanceKernel(this));
        Lanes.Run(new ResidualKernel(this, residuals));
        FindTallies();
    }

    public void AssessReliability(Planes noiseVariances, Span<float> odds) =>
        Lanes.Run(new ReliabilityKernel(this, noiseVariances, odds));

    private void FindTallies()
    {
        foreach ((Tally tally, double[] total) in tallies)
            sums.TallyHistogram(tally, total);
    }

    // Wagner's rule: corrects an impossible total by moving the counts that were nearest to rounding the other way.
    private readonly struct BalanceKernel(HistogramDecoder decoder) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            HistogramDecoder d = decoder;
            Span<float> counts = d.counts.All, errors = d.errors.All, totals = d.sums.Counts;
            int stride = d.counts.Stride, end = d.levels * stride;
            T one = T.Broadcast(1), senders = T.Broadcast(d.sums.Senders),
                least = d.section.Absences ? default : senders;
            for (int row = 0; row < d.sums.Rows; row += T.Count)
            {
                T total = T.Load(totals, row),
                    sign = T.IfLess(senders, total, -one, T.IfLess(total, least, one, default));
                for (T off = sign * (senders - total); off.Sum() > 0; off = sign * (senders - total))
                {
                    T best = default, bestLean = T.Broadcast(float.NegativeInfinity), level = default;
                    for (int at = row; at < end; at += stride, level += one)
                    {
                        T lean = T.IfLess(T.Load(counts, at) + sign, default, bestLean, sign * T.Load(errors, at));
                        (best, bestLean) = (T.IfLess(bestLean, lean, level, best), T.Max(lean, bestLean));
                    }

                    // A row far out is only noise, so it takes coarse steps: a sixteenth of the excess, rounded down.
                    T step = sign * T.Min(off, T.Max(one, T.Round((off - T.Broadcast(7.5f)) * T.Broadcast(1f / 16))));
                    for (int at = row; at < end; at += stride, best -= one)
                    {
                        T move = T.IfLess(best * best, one, T.Max(step, -T.Load(counts, at)), default);
                        (T.Load(counts, at) + move).Store(counts, at);
                        (T.Load(errors, at) - move).Store(errors, at);
                        total += move;
                    }
                }
                total.Store(totals, row);
            }
        }
    }

    private readonly struct RoundKernel(HistogramDecoder decoder, ComplexPlanes estimates) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            HistogramDecoder d = decoder;
            ComplexSpan received = estimates.All, weights = d.spreading.All;
            Span<float> counts = d.counts.All, errors = d.errors.All;
            int slots = d.slots, stride = d.counts.Stride, apart = estimates.Stride;
            int first = d.firstSlot * apart, line = d.spreading.Stride;
            T scale = T.Broadcast((float)(1 / d.section.Step)), senders = T.Broadcast(d.sums.Senders);
            T centre = T.Broadcast((float)(d.section.Centre * d.sums.Senders));
            for (int row = 0; row < d.sums.Rows; row += T.Count)
            {
                T total = default;
                for (int bin = 0; bin < slots; bin++)
                {
                    ProductSum<T> products = default;
                    for (int entry = bin * line, end = entry + slots, at = first + row; entry < end; entry++,
                        at += apart)
                    {
                        products = products.Plus(
                            ComplexLanes<T>.Broadcast(weights, entry), ComplexLanes<T>.Load(received, at));
                    }

                    ComplexLanes<T> sum = products.Conjugated();
                    bool paired = (2 * bin) + 1 < d.levels;
                    int even = (2 * bin * stride) + row;
                    total += Round(T.MultiplyAdd(sum.Re, scale, centre), senders, counts, errors, even);
                    total += Round(
                        T.MultiplyAdd(sum.Im, scale, paired ? centre : default),
                        paired ? senders : default,
                        counts,
                        errors,
                        even + stride);
                }
                total.Store(d.sums.Counts, row);
            }
        }

        [MethodImpl(Lanes.Inline)]
        private static T Round<T>(T estimate, T most, Span<float> counts, Span<float> errors, int at)
            where T : struct, ILanes<T>
        {
            estimate = Evidence.Finite(estimate);
            T count = T.Min(T.Max(T.Round(estimate), default), most);
            count.Store(counts, at);
            (estimate - count).Store(errors, at);
            return count;
        }
    }

    private readonly struct ResidualKernel(HistogramDecoder decoder, Planes residuals) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            HistogramDecoder d = decoder;
            ComplexSpan weights = d.spreading.All;
            ReadOnlySpan<float> errors = d.errors.All;
            int slots = d.slots, stride = d.errors.Stride, apart = d.spreading.Stride;
            T scale = T.Broadcast((float)(d.section.Step * d.section.Step));
            for (int row = 0; row < d.sums.Rows; row += T.Count)
            {
                for (int slot = 0; slot < slots; slot++)
                {
                    ProductSum<T> sum = default;
                    for (int bin = 0, at = row, entry = slot; bin < slots; bin++, at += 2 * stride, entry += apart)
                    {
                        sum = sum.Plus(
                            ComplexLanes<T>.Broadcast(weights, entry),
                            new ComplexLanes<T>(T.Load(errors, at), T.Load(errors, at + stride)));
                    }
                    (sum.Plain().Power() * scale).Store(residuals[d.firstSlot + slot], row);
                }
            }
        }
    }

    private readonly ref struct ReliabilityKernel(HistogramDecoder decoder, Planes noiseVariances, Span<float> odds)
        : IKernel
    {
        private readonly Span<float> odds = odds;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            HistogramDecoder d = decoder;
            ReadOnlySpan<float> counts = d.counts.All, errors = d.errors.All;
            int stride = d.counts.Stride, dimensions = 2 * d.slots;
            float limit = Evidence.ChiSquaredLimit(dimensions);
            T half = T.Broadcast(0.5f), senders = T.Broadcast(d.sums.Senders);
            T scale = T.Broadcast((float)(1 / (dimensions * d.section.Step * d.section.Step)));
            for (int row = 0; row < d.sums.Rows; row += T.Count)
            {
                T noise = default, squares = default, worst = default;
                for (int slot = 0; slot < d.slots; slot++)
                    noise += T.Load(noiseVariances[d.firstSlot + slot], row);
                for (int level = 0; level < dimensions; level++)
                {
                    T error = T.Load(errors, (level * stride) + row);
                    squares = T.MultiplyAdd(error, error, squares);
                    worst = T.Max(worst, error * error);
                }
                T precision = T.Broadcast(1) / T.MultiplyAdd(noise, scale, T.Broadcast(1e-9f));
                precision /= Evidence.Inflation(squares * precision, dimensions, limit);

                // Most rows are settled by a bound that gives every level the largest error.
                T margin = (half - T.Sqrt(worst)) * precision;
                if (T.IfLess(T.Broadcast(Evidence.Decisive), margin, default, half).Sum() == 0)
                {
                    T each = Evidence.Odds(margin) * T.Broadcast(2 * dimensions);
                    Evidence.Either(T.Load(odds, row), T.MultiplyAdd(each, each, each)).Store(odds, row);
                    continue;
                }

                // The odds of a node more, a node fewer, and a node at another level.
                T more = default, fewer = default, moved = default;
                for (int level = 0, at = row; level < d.levels; level++, at += stride)
                {
                    T error = T.Load(errors, at), up = Evidence.Odds((half - error) * precision);
                    T down = T.IfLess(T.Load(counts, at), half, default, Evidence.Odds((half + error) * precision));
                    moved = T.MultiplyAdd(up, fewer, T.MultiplyAdd(down, more, moved));
                    more += up;
                    fewer += down;
                }
                if (d.section.Absences)
                    moved += fewer + T.IfLess(T.Load(d.sums.Counts, row), senders, more, default);
                Evidence.Either(T.Load(odds, row), moved).Store(odds, row);
            }
        }
    }
}
