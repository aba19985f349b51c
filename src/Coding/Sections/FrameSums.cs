using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Coding.Functions;

namespace VecComp.Coding.Sections;

/// <summary>The whole numbers decided for each row of a frame, from which functions read their values.</summary>
internal sealed class FrameSums(Alphabet alphabet, int capacity)
{
    private readonly Planes scratch = new(4, capacity);
    private readonly Dictionary<Tally, double[]> totals = [];
    private readonly Dictionary<Function, double[]> decoded = [];
    private readonly double[]?[] nodeLevels = new double[alphabet.Nodes][];
    private readonly int[] levels = new int[alphabet.Nodes];

    public int Capacity { get; } = capacity;

    public int Rows { get; private set; }

    public int Senders { get; private set; }

    /// <summary>The nodes in each row: all the senders, until a section has counted them.</summary>
    public Span<float> Counts => scratch[0];

    /// <summary>[level][row], if the code has a histogram.</summary>
    public Planes? Histogram { get; set; }

    private int Top => alphabet.Levels - 1;

    /// <summary>total += weight · plane, in double precision, where whole numbers stay exact.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Accumulate(ReadOnlySpan<float> plane, double weight, Span<double> total)
    {
        for (int row = 0; row < total.Length; row += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(plane[row..]), out Vector<double> first, out Vector<double> second);
            Span<double> low = total[row..], high = total[(row + Vector<double>.Count)..];
            (new Vector<double>(low) + (first * weight)).CopyTo(low);
            (new Vector<double>(high) + (second * weight)).CopyTo(high);
        }
    }

    /// <summary>A tally's sums from the histogram, in single precision for as many levels as stay exact.</summary>
    public void TallyHistogram(Tally tally, Span<double> total)
    {
        const long MostExact = 1 << 24;
        Span<float> small = scratch[1][..Lanes.Pad(Rows)];
        total = total[..small.Length];
        total.Clear();
        small.Clear();
        for (int level = 0; level < alphabet.Levels; level++)
        {
            long weight = tally.Of(0, level);
            if (Math.Abs(weight) > MostExact / alphabet.Nodes)
                Accumulate(Histogram![level], weight, total);
            else if (weight != 0)
                TensorPrimitives.MultiplyAdd(Histogram![level][..small.Length], (float)weight, small, small);
        }
        Accumulate(small, 1, total);
    }

    public void Begin(int rows, int senders)
    {
        (Rows, Senders) = (rows, senders);
        Counts.Fill(senders);
    }

    /// <summary>Makes room for a tally's sums, which the section that calls this fills for every frame.</summary>
    public double[] Provide(Tally tally)
    {
        double[] total = totals[tally] = new double[Lanes.Pad(Capacity)];
        if (tally is NodeTally single)
            nodeLevels[single.Node] = total;
        return total;
    }

    /// <summary>Makes room for the values of a function that a section decodes directly.</summary>
    public double[] Provide(Function function) => decoded[function] = new double[Capacity];

    public void Read(Function function, Span<double> values)
    {
        if (decoded.TryGetValue(function, out double[]? ready))
            ready.AsSpan(0, values.Length).CopyTo(values);
        else
            function.Read(this, values);
    }

    public ReadOnlySpan<double> Of(Tally tally) => totals[tally].AsSpan(0, Rows);

    /// <summary>A row's levels, valid until the next call. A node that no function uses reads as zero.</summary>
    public ReadOnlySpan<int> Levels(int row, bool inAnyOrder)
    {
        int count = 0;
        if (inAnyOrder && Histogram is { } histogram)
        {
            for (int level = 0; level < alphabet.Levels; level++)
            {
                for (int left = (int)histogram[level][row]; left > 0; left--)
                    levels[count++] = level;
            }
        }
        else
        {
            for (; count < levels.Length; count++)
                levels[count] = Math.Clamp((int)(nodeLevels[count]?[row] ?? 0), 0, Top);
        }
        return levels.AsSpan(0, count);
    }

    /// <summary>The level at rank share·(n − 1) in each row's histogram, interpolated between neighbours.</summary>
    [MethodImpl(Lanes.Hot)]
    public void LevelsAtShare(double share, Span<double> destination)
    {
        // Single precision holds these ranks exactly, and they are the common ones: minimum, quartiles, maximum.
        if (double.IsInteger(share * 256))
        {
            Lanes.Run(new RankKernel(this, (float)share));
            TensorPrimitives.ConvertTruncating<float, double>(scratch[1][..Rows], destination);
            return;
        }
        Span<float> counts = Counts, ranks = scratch[1], below = scratch[2], above = scratch[3];
        for (int row = 0; row < Rows; row++)
            ranks[row] = (float)Math.Floor(share * (counts[row] - 1));
        Lanes.Run(new RankKernel(this, share: null));
        for (int row = 0; row < Rows; row++)
        {
            double rank = share * (counts[row] - 1);
            destination[row] = below[row] + ((rank - Math.Floor(rank)) * (above[row] - below[row]));
        }
    }

    // The level at rank r is the number of levels whose running count is at most r. Takes the ranks from the share, or
    // else from scratch plane 1; leaves the interpolated level there, and its two neighbours in planes 2 and 3.
    private readonly struct RankKernel(FrameSums sums, float? share) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            Planes histogram = sums.Histogram!, scratch = sums.scratch;
            ReadOnlySpan<float> bins = histogram.All;
            T one = T.Broadcast(1);
            for (int row = 0, stride = histogram.Stride, top = sums.Top; row < sums.Rows; row += T.Count)
            {
                T exact = share is { } given
                    ? (T.Load(sums.Counts, row) - one) * T.Broadcast(given)
                    : T.Load(scratch[1], row);
                T rank = T.IfLess(exact, T.Round(exact), T.Round(exact) - one, T.Round(exact)), next = rank + one;
                T running = default, below = default, above = default;
                for (int level = 0; level < top; level++)
                {
                    running += T.Load(bins, (level * stride) + row);
                    below += T.IfLess(rank, running, default, one);
                    above += T.IfLess(next, running, default, one);
                }
                T.MultiplyAdd(exact - rank, above - below, below).Store(scratch[1], row);
                below.Store(scratch[2], row);
                above.Store(scratch[3], row);
            }
        }
    }
}
