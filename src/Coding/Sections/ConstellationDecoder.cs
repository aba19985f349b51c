using System.Runtime.CompilerServices;

namespace VecComp.Coding.Sections;

/// <summary>Minimum-distance (Voronoi) decoder: each row takes the value of the nearest possible sum.</summary>
internal sealed class ConstellationDecoder : ISectionDecoder
{
    private readonly SumTable?[] tables;
    private readonly VoronoiGrid?[] grids;
    private readonly FrameSums sums;
    private readonly int firstSlot, dimensions;
    private readonly int[] decisions;
    private readonly double[] values;

    // [dimension][row]: the estimate less the decided sum.
    private readonly Planes errors;
    private readonly float[] clearances, lanes = new float[2 * Lanes.Widest], point, precisions;

    public ConstellationDecoder(ConstellationSection section, int firstSlot, FrameSums sums)
    {
        (tables, this.firstSlot, this.sums, dimensions) = (section.Tables, firstSlot, sums, 2 * section.Slots);
        grids = [.. tables.Select(table => table?.Grid)];
        (decisions, clearances) = (new int[sums.Capacity], new float[Lanes.Pad(sums.Capacity)]);
        (errors, point, precisions) =
            (new Planes(dimensions, sums.Capacity), new float[dimensions], new float[dimensions]);
        values = sums.Provide(section.Constellation.Function);
    }

    public void HardDecide(ComplexPlanes estimates, ReadOnlySpan<bool> senders, Planes residuals) =>
        Lanes.Run(new HardDecisionKernel(this, estimates, residuals));

    public void AssessReliability(Planes noiseVariances, Span<float> odds) =>
        Lanes.Run(new ReliabilityKernel(this, noiseVariances, odds));

    private readonly struct HardDecisionKernel(ConstellationDecoder decoder, ComplexPlanes estimates, Planes residuals)
        : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ConstellationDecoder d = decoder;
            int rows = d.sums.Rows, stride = d.errors.Stride;
            Span<float> errors = d.errors.All, counts = d.sums.Counts;
            for (int dimension = 0; dimension < d.dimensions; dimension++)
            {
                Span<float> received =
                    (dimension % 2 == 0 ? estimates.Re : estimates.Im)[d.firstSlot + (dimension / 2)];
                for (int row = 0; row < rows; row += T.Count)
                    Evidence.Finite(T.Load(received, row)).Store(errors, (dimension * stride) + row);
            }

            bool undecided = false;
            for (int row = 0; row < rows; row++)
            {
                int count = float.ConvertToIntegerNative<int>(counts[row]);
                if (d.tables[count] is not { } table)
                {
                    (d.values[row], d.clearances[row], undecided) = (double.NaN, Evidence.Far, true);
                    continue;
                }
                int decided = d.grids[count] is { } grid
                    ? grid.Nearest(errors[row], errors[stride + row])
                    : table.Nearest<T>(d.ErrorsOf(row), d.lanes);
                (d.decisions[row], d.values[row], d.clearances[row]) =
                    (decided, table.Values[decided], table.Clearances[decided]);
                for (int dimension = 0; dimension < d.dimensions; dimension++)
                    errors[(dimension * stride) + row] -= (float)table.Sums[dimension][decided];
            }

            for (int slot = 0; slot < d.dimensions / 2; slot++)
            {
                Span<float> residual = residuals[d.firstSlot + slot];
                var error = new ComplexSpan(d.errors[2 * slot], d.errors[(2 * slot) + 1]);
                for (int row = 0; row < rows; row += T.Count)
                    ComplexLanes<T>.Load(error, row).Power().Store(residual, row);

                // Where there is no table, the first slot's residual stands in as a sample of the noise.
                for (int row = 0; undecided && row < rows; row++)
                {
                    if (counts[row] > 0 && d.tables[(int)counts[row]] is null)
                        residual[row] = d.firstSlot > 0 ? residuals[0][row] : 0;
                }
            }
        }
    }

    private readonly ref struct ReliabilityKernel(ConstellationDecoder decoder, Planes noiseVariances, Span<float> odds)
        : IKernel
    {
        private const float LeastVariance = 1e-12f;

        private readonly Span<float> odds = odds;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ConstellationDecoder d = decoder;
            Span<float> inflations = stackalloc float[T.Count], own = stackalloc float[T.Count];
            float limit = Evidence.ChiSquaredLimit(d.dimensions);
            for (int row = 0; row < d.sums.Rows; row += T.Count)
            {
                T squares = default, chiSquared = default, worst = default;
                for (int dimension = 0; dimension < d.dimensions; dimension++)
                {
                    T error = T.Load(d.errors[dimension], row);
                    T variance =
                        T.Load(noiseVariances[d.firstSlot + (dimension / 2)], row) + T.Broadcast(LeastVariance);
                    squares = T.MultiplyAdd(error, error, squares);
                    chiSquared += error * (error + error) / variance;
                    worst = T.Max(worst, variance);
                }
                T inflation = Evidence.Inflation(chiSquared, d.dimensions, limit);
                inflation.Store(inflations, 0);

                // Triangle inequality: no competing sum is nearer than clearance − |error|. That settles most rows.
                T clearance = T.Load(d.clearances, row), beyond = T.Max(clearance - T.Sqrt(squares), default);
                T excess = ((beyond * beyond / worst) - (chiSquared * T.Broadcast(0.5f))) / inflation;
                T open = T.IfLess(T.Broadcast(Evidence.Decisive), excess, default, T.Broadcast(1));
                T.IfLess(default, open, T.Broadcast(-1), Evidence.Odds(excess)).Store(own, 0);
                if (open.Sum() > 0)
                {
                    for (int lane = 0; lane < own.Length; lane++)
                        own[lane] = own[lane] < 0 ? SumOdds<T>(row + lane, inflations[lane]) : own[lane];
                }
                Evidence.Either(T.Load(odds, row), T.Load(own, 0)).Store(odds, row);
            }
        }

        [MethodImpl(Lanes.Hot)]
        private float SumOdds<T>(int row, float inflation)
            where T : struct, ILanes<T>
        {
            ConstellationDecoder d = decoder;
            if (row >= d.sums.Rows || d.tables[(int)d.sums.Counts[row]] is not { } table)
                return 0;
            for (int dimension = 0; dimension < d.dimensions; dimension++)
            {
                d.precisions[dimension] =
                    1 / (inflation * (noiseVariances[d.firstSlot + (dimension / 2)][row] + LeastVariance));
            }
            return table.Odds<T>(d.decisions[row], d.ErrorsOf(row), d.precisions);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private float[] ErrorsOf(int row)
    {
        for (int dimension = 0; dimension < point.Length; dimension++)
            point[dimension] = errors[dimension][row];
        return point;
    }
}
