using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VecComp.Dsp;

namespace VecComp.Link.Receiver;

/// <summary>
/// A sliding-window energy detector on the residuals, for interference that is both narrowband and short, such as a
/// Bluetooth packet. Means over a whole symbol or group would hide it. Some estimates that it hits land near a wrong
/// sum by chance, so their variance is raised with their neighbours'.
/// </summary>
internal sealed class InterferenceDetector
{
    /// <summary>A frame has tens of thousands of boxes.</summary>
    private const double Sigmas = 5;

    /// <summary>How many symbols and groups around a box are raised with it.</summary>
    private const int Margin = 2;

    /// <summary>How far the last vectors reach beyond the frame.</summary>
    private const int Slack = 2 * Lanes.Widest;

    private static readonly Box[] Boxes = [new(1, 1), new(4, 1), new(8, 1), new(1, 8), new(4, 8)];

    private Planes work = new(2, 0);

    /// <summary>Raises the factors in and around each box whose residuals are too large for them.</summary>
    /// <param name="ratios">Residuals over predicted variances, in the order sent.</param>
    /// <param name="width">Estimates in one OFDM symbol.</param>
    /// <param name="overall">The factor of the frame as a whole.</param>
    public void Raise(ReadOnlySpan<float> ratios, int width, float overall, Span<float> factors)
    {
        if (work.Length < ratios.Length + Slack)
            work = new Planes(2, ratios.Length + Slack);
        Span<float> singles = work[0];
        TensorPrimitives.Divide(ratios, factors, singles);
        singles.Slice(ratios.Length, Slack).Clear();
        Lanes.Run(new Screen(singles, ratios.Length, width, work[1]));

        ReadOnlySpan<int> suspect = MemoryMarshal.Cast<float, int>(work[1][..ratios.Length]);
        for (int at = 0; suspect[at..].IndexOfAnyExcept(0) is >= 0 and int further; at++)
        {
            at += further;
            foreach (Box box in Boxes)
            {
                if (box.Sum(singles, at, width) is var sum && sum > box.LimitAt(width))
                    box.RaiseAround(factors, at, width, overall * sum / (box.Symbols * box.Groups));
            }
        }
    }

    /// <summary>Placed by the estimate in its last symbol and first group.</summary>
    private readonly record struct Box(int Symbols, int Groups)
    {
        private readonly float limit = (float)(Symbols * Groups * Significance.Threshold(Symbols * Groups, Sigmas));

        /// <summary>A box wider than a symbol runs on into the next, so a taller one would overlap itself.</summary>
        public float LimitAt(int width) => Symbols > 1 && Groups > width ? float.MaxValue : limit;

        public float Sum(ReadOnlySpan<float> singles, int at, int width)
        {
            float sum = 0;
            for (int back = 0; back < Symbols && at >= back * width; back++)
            {
                foreach (float single in singles.Slice(at - (back * width), Groups))
                    sum += single;
            }
            return sum;
        }

        public void RaiseAround(Span<float> factors, int at, int width, float least)
        {
            for (int back = -Margin; back < Symbols + Margin; back++)
            {
                int first = at - (back * width), end = Math.Min(first + Groups + Margin, factors.Length);
                for (int near = Math.Max(first - Margin, 0); near < end; near++)
                    factors[near] = Math.Max(factors[near], least);
            }
        }
    }

    /// <summary>
    /// Leaves zero wherever no box passes its limit. It goes down the symbols with every box's sum in registers.
    /// </summary>
    private readonly ref struct Screen(ReadOnlySpan<float> singles, int count, int width, Span<float> suspect) : IKernel
    {
        private readonly ReadOnlySpan<float> singles = singles[..(count + Slack)];
        private readonly Span<float> suspect = suspect[..(count + Slack)];

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<float> s = singles;
            T limit1 = T.Broadcast(Boxes[0].LimitAt(width)), limit4 = T.Broadcast(Boxes[1].LimitAt(width));
            T limit8 = T.Broadcast(Boxes[2].LimitAt(width)), limit32 = T.Broadcast(Boxes[4].LimitAt(width));

            // The last groups' vector spills into the next symbol's first groups, so those are written after it.
            for (int group = (width - 1) / T.Count * T.Count; group >= 0; group -= T.Count)
            {
                // A suffix counts the symbols back.
                T one1 = default, two1 = default, two2 = default, line1 = default, lines1 = default, lines2 = default;
                T four1 = default, four2 = default, four3 = default, four4 = default;
                for (int at = group; at < count; at += width)
                {
                    T one = T.Load(s, at), two = one + one1, four = two + two2;
                    T line = one + T.Load(s, at + 1) + (T.Load(s, at + 2) + T.Load(s, at + 3))
                        + (T.Load(s, at + 4) + T.Load(s, at + 5) + (T.Load(s, at + 6) + T.Load(s, at + 7)));
                    T lines = line + line1;
                    T excess = T.Max(
                        T.Max(one - limit1, four - limit4),
                        T.Max(T.Max(four + four4, line) - limit8, lines + lines2 - limit32));
                    T.Max(excess, default).Store(suspect, at);
                    (one1, two2, two1, line1, lines2, lines1) = (one, two1, two, line, lines1, lines);
                    (four4, four3, four2, four1) = (four3, four2, four1, four);
                }
            }
        }
    }
}
