using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Combining;

/// <summary>
/// Matched-filter and MMSE combiners for the sum of the nodes' symbols in y = Σ G_k x_k + z, with unit-power symbols
/// and noise. Each lane solves an independent problem. With G = [G_1 … G_K] and e the 0/1 vector that selects one
/// stream of every node, both combiners are u = G·w:
/// <code>
/// paper: w = e / (dimensions · mean power of an entry of G)
/// mmse:  w = (GᴴG + I)⁻¹ e, by Cholesky
/// </code>
/// </summary>
internal sealed class SumSolver(int nodes, int streams, int dimensions, int problems)
{
    /// <summary>Diagonal loading: keeps the Cholesky pivots positive in single precision at 60 dB SNR.</summary>
    private const float Loading = 1 + 2e-6f;

    private readonly ComplexPlanes mixture = new(nodes * streams, Lanes.Widest);

    /// <summary>
    /// [(node · streams + stream) · dimensions + dimension][problem]. Absent nodes' entries are zero.
    /// </summary>
    public ComplexPlanes Channels { get; } = new(nodes * streams * dimensions, problems);

    /// <param name="weights">Takes u/gain, [stream · dimensions + dimension][problem].</param>
    /// <param name="gains">Takes u's mean response to the wanted symbols, [stream][problem].</param>
    /// <param name="variances">Takes the error power of the estimate that u/gain gives.</param>
    public void SolveMmse(ReadOnlySpan<bool> present, ComplexPlanes weights, Planes gains, Planes variances) =>
        Lanes.Run(new Kernel(this, present, 0, weights, gains, variances));

    /// <summary>The paper's matched filter, which is unbiased on average and so has a gain of one.</summary>
    public void SolvePaper(ReadOnlySpan<bool> present, double entryPower, ComplexPlanes weights, Planes gains,
        Planes variances) =>
        Lanes.Run(new Kernel(this, present, (float)(1 / (dimensions * entryPower)), weights, gains, variances));

    /// <summary>Allocated on first use: the matched filter needs none, and on its jobs it would be gigabytes.</summary>
    private ComplexPlanes Factors => field ??= new(Columns * Columns, Lanes.Widest);

    private int Streams => streams;

    private int Dimensions => dimensions;

    private int Columns => nodes * streams;

    private readonly ref struct Kernel(
        SumSolver solver, ReadOnlySpan<bool> present, float paperScale, ComplexPlanes weights, Planes gains,
        Planes variances)
        : IKernel
    {
        private readonly ReadOnlySpan<bool> present = present;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Stride, solver.Channels.Stride);
            ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Rows, solver.Streams * solver.Dimensions);
            for (int lane = 0; lane < weights.Length; lane += T.Count)
            {
                if (paperScale == 0)
                {
                    Gram<T>(lane);
                    Factor<T>();
                }
                for (int stream = 0; stream < solver.Streams; stream++)
                {
                    SolveMixture<T>(stream);
                    Expand<T>(stream, lane);
                    Normalise<T>(stream, lane);
                }
            }
        }

        /// <summary>The lower triangle of GᴴG, two rows and two columns at a time.</summary>
        [MethodImpl(Lanes.Hot)]
        private void Gram<T>(int lane)
            where T : struct, ILanes<T>
        {
            ComplexSpan g = solver.Channels.All, a = solver.Factors.All;
            int columns = solver.Columns, step = solver.Channels.Stride, column = solver.Dimensions * step;
            for (int i = 0; i < columns; i += 2)
            {
                for (int j = 0; j <= i; j += 2)
                {
                    int i1 = Math.Min(i + 1, columns - 1), j1 = Math.Min(j + 1, columns - 1);
                    int p0 = i * column, p1 = i1 * column, q0 = j * column, q1 = j1 * column;
                    ComplexLanes<T> s00 = default, s01 = default, s10 = default, s11 = default;
                    for (int d = lane; d < column; d += step)
                    {
                        ComplexLanes<T> x0 = ComplexLanes<T>.Load(g, p0 + d), x1 = ComplexLanes<T>.Load(g, p1 + d);
                        ComplexLanes<T> y0 = ComplexLanes<T>.Load(g, q0 + d), y1 = ComplexLanes<T>.Load(g, q1 + d);
                        s00 = s00.PlusConjugate(x0, y0);
                        s01 = s01.PlusConjugate(x0, y1);
                        s10 = s10.PlusConjugate(x1, y0);
                        s11 = s11.PlusConjugate(x1, y1);
                    }
                    s00.Store(a, ((i * columns) + j) * T.Count);
                    s01.Store(a, ((i * columns) + j1) * T.Count);
                    s10.Store(a, ((i1 * columns) + j) * T.Count);
                    s11.Store(a, ((i1 * columns) + j1) * T.Count);
                }
            }
        }

        /// <summary>GᴴG + I = LLᴴ in place, with the reciprocals on the diagonal.</summary>
        [MethodImpl(Lanes.Hot)]
        private void Factor<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan a = solver.Factors.All;
            int width = T.Count, row = solver.Columns * width;
            T one = T.Broadcast(1);
            for (int j = 0, jRow = 0; j < row; j += width, jRow += row)
            {
                T pivot = T.MultiplyAdd(T.Load(a.Re, jRow + j), T.Broadcast(Loading), one);
                for (int k = 0; k < j; k += width)
                    pivot -= ComplexLanes<T>.Load(a, jRow + k).Power();
                T reciprocal = one / T.Sqrt(T.Max(pivot, one));
                reciprocal.Store(a.Re, jRow + j);
                for (int i = j + width, iRow = jRow + row; i < row; i += width, iRow += row)
                {
                    ComplexLanes<T> known = default;
                    for (int k = 0; k < j; k += width)
                    {
                        known =
                            known.PlusConjugate(ComplexLanes<T>.Load(a, jRow + k), ComplexLanes<T>.Load(a, iRow + k));
                    }

                    ((ComplexLanes<T>.Load(a, iRow + j) - known) * reciprocal).Store(a, iRow + j);
                }
            }
        }

        /// <summary>Solves for one stream's w, by forward and back substitution in the MMSE case.</summary>
        [MethodImpl(Lanes.Hot)]
        private void SolveMixture<T>(int stream)
            where T : struct, ILanes<T>
        {
            ComplexSpan a = paperScale == 0 ? solver.Factors.All : default, w = solver.mixture.All;
            int width = T.Count, row = solver.Columns * width;
            for (int node = 0, i = 0; node < present.Length; node++)
            {
                for (int other = 0; other < solver.Streams; other++, i += width)
                {
                    ComplexLanes<T>.Broadcast(!present[node] || other != stream ? 0 : paperScale == 0 ? 1 : paperScale,
                        0).Store(w, i);
                }
            }
            if (paperScale != 0)
                return;

            for (int i = 0, iRow = 0; i < row; i += width, iRow += row)
            {
                ComplexLanes<T> known = default;
                for (int k = 0; k < i; k += width)
                    known = known.Plus(ComplexLanes<T>.Load(a, iRow + k), ComplexLanes<T>.Load(w, k));
                ((ComplexLanes<T>.Load(w, i) - known) * T.Load(a.Re, iRow + i)).Store(w, i);
            }
            for (int i = row - width, iRow = (solver.Columns - 1) * row; i >= 0; i -= width, iRow -= row)
            {
                ComplexLanes<T> known = default;
                for (int k = i + width, kRow = iRow + row; k < row; k += width, kRow += row)
                    known = known.PlusConjugate(ComplexLanes<T>.Load(a, kRow + i), ComplexLanes<T>.Load(w, k));
                ((ComplexLanes<T>.Load(w, i) - known) * T.Load(a.Re, iRow + i)).Store(w, i);
            }
        }

        /// <summary>u = G·w.</summary>
        [MethodImpl(Lanes.Hot)]
        private void Expand<T>(int stream, int lane)
            where T : struct, ILanes<T>
        {
            ComplexSpan g = solver.Channels.All, w = solver.mixture.All, u = weights.All;
            int step = weights.Stride, column = solver.Dimensions * step;
            for (int d = lane; d < column; d += step)
            {
                ProductSum<T> sum = default;
                for (int at = d, m = 0; at < g.Length; at += column, m += T.Count)
                    sum = sum.Plus(ComplexLanes<T>.Load(g, at), ComplexLanes<T>.Load(w, m));
                sum.Plain().Store(u, (stream * column) + d);
            }
        }

        /// <summary>Scales u to a mean response of one, and finds its interference plus noise.</summary>
        [MethodImpl(Lanes.Hot)]
        private void Normalise<T>(int stream, int lane)
            where T : struct, ILanes<T>
        {
            int step = weights.Stride, column = solver.Dimensions * step, senders = 0;
            ComplexSpan g = solver.Channels.All, u = weights.All.Slice(stream * column, column);
            T one = T.Broadcast(1), error = default, shortfall = default;
            for (int node = 0, at = 0; node < present.Length; node++)
            {
                for (int other = 0; other < solver.Streams; other++, at += column)
                {
                    ProductSum<T> sum = default;
                    for (int d = lane; d < column; d += step)
                        sum = sum.Plus(ComplexLanes<T>.Load(u, d), ComplexLanes<T>.Load(g, at + d));
                    ComplexLanes<T> response = sum.Conjugated();
                    if (other == stream && present[node])
                    {
                        response = new(response.Re - one, response.Im);
                        shortfall += response.Re;
                        senders++;
                    }
                    error += response.Power();
                }
            }

            // Dividing by the mean response removes the MMSE bias from the error.
            T bias = paperScale == 0 ? shortfall / T.Broadcast(Math.Max(senders, 1)) : default;
            T gain = T.Max(one + bias, T.Broadcast(1e-6f)), scale = one / gain;
            error = T.Max(error - (bias * shortfall), default);
            for (int d = lane; d < column; d += step)
            {
                var weight = ComplexLanes<T>.Load(u, d);
                error += weight.Power();
                (weight * scale).Store(u, d);
            }
            gain.Store(gains[stream], lane);
            (error * scale * scale).Store(variances[stream], lane);
        }
    }
}
